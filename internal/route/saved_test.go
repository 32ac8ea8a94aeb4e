package route

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func TestLogsAndArchivesAsTheyAreSaved(t *testing.T) {
	for name, warning := range map[string]string{
		"no-quality.nmea": "", "walk.kmz": "", "last-line-cut.nmea": "last-line-cut.nmea:4: a sentence is cut short",
	} {
		r, err := Load(filepath.Join("testdata", name))
		if err != nil || len(r.Points) != 3 || (r.Warning == "") != (warning == "") || !strings.Contains(r.Warning, warning) {
			t.Errorf("%s: got %s, %q, %v", name, show(r.Points), r.Warning, err)
		}
	}
}

const (
	first  = "$GPGGA,1,0100.0,N,00100.0,E,1,08,0.9,,M,,M,,"
	second = "$GPGGA,3,0200.0,N,00100.0,E,1,08,0.9,,M,,M,,"
	both   = "1.0000,1.0000 2.0000,1.0000"
)

func TestSentenceCutAnywhere(t *testing.T) {
	const whole = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47"
	for n := len("$GPGGA,"); n < len(whole); n++ {
		for _, end := range []string{"\r\n", ""} {
			r, err := Parse("r", []byte(first+"\n"+whole[:n]+end+second))
			skipped := show(r.Points) == both && strings.HasPrefix(r.Warning, "r:2: ")
			intact := show(r.Points) == "1.0000,1.0000 48.1173,11.5167,592.3 2.0000,1.0000"
			if err != nil || !skipped && !intact {
				t.Errorf("%s: got %s, %q, %v", whole[:n], show(r.Points), r.Warning, err)
			}
		}
	}
	r, err := Parse("r", []byte(first+"\n"+whole[:40]+whole[10:]+"\n"+whole[:20]+whole[50:]+"\n"+second))
	if err != nil || show(r.Points) != both || !strings.Contains(r.Warning, "1 more, up to line 3") {
		t.Errorf("bytes lost in the middle: got %s, %q, %v", show(r.Points), r.Warning, err)
	}
}

func TestPositionsWithoutAFix(t *testing.T) {
	for _, text := range []string{
		first + "\n$GPGGA,2,0900.0,N,00900.0,E,,08,0.9,,M,,M,,\n" + second,
		"\x00\xb5\x62\x00" + first + "\n" + second + "\x00\x00",
		"$GPRMC,1,A,0100.0,N,00100.0,E,,,230394\n$GPRMC,2,,0900.0,N,00900.0,E,,,230394\n" +
			"$GPRMC,2,A,0800.0,N,00900.0,E,,,230394,,,N\n$GPRMC,3,A,0200.0,N,00100.0,E,,,230394,,,A",
		"$GPGLL,0100.0,N,00100.0,E,1,A\n$GPGLL,0900.0,N,00900.0,E,1,\n$GPGLL,0800.0,N,00900.0,E,1,A,N\n" +
			"$GPGLL,0200.0,N,00100.0,E,1,A,D",
		`<gpx><wpt lat="1" lon="1"><fix>2d</fix></wpt><wpt lat="0" lon="0"><ele>9</ele><fix>none</fix></wpt>` +
			`<wpt lat="2" lon="1"/></gpx>`,
	} {
		if r, err := Parse("r", []byte(text)); err != nil || show(r.Points) != both || r.Warning != "" {
			t.Errorf("%q: got %s, %q, %v", text, show(r.Points), r.Warning, err)
		}
	}
}

// zipped takes names and contents by turns.
func zipped(t testing.TB, members ...string) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for member := range slices.Chunk(members, 2) {
		w, err := archive.Create(member[0])
		testenv.Check(t, err)
		_, _ = io.WriteString(w, member[1])
	}
	testenv.Check(t, archive.Close())
	return out.Bytes()
}

func TestArchives(t *testing.T) {
	const kml = "<kml><LineString><coordinates>1,1 1,2</coordinates></LineString></kml>"
	var gzipped bytes.Buffer
	w := gzip.NewWriter(&gzipped)
	_, _ = io.WriteString(w, kml)
	testenv.Check(t, w.Close())
	for i, data := range [][]byte{
		zipped(t, "files/icon.png", "", "files/legend.kml", "<kml/>", "doc.kml", kml),
		zipped(t, "__MACOSX/._Walk.KML", "x", "walk/Walk.KML", "\ufeff"+kml),
		zipped(t, "log.nmea", first+"\r\n"+second),
		gzipped.Bytes(),
	} {
		if r, err := Parse("r", data); err != nil || show(r.Points) != both {
			t.Errorf("archive %d: got %s, %v", i, show(r.Points), err)
		}
	}
	for want, data := range map[string][]byte{
		"holds no KML":                zipped(t, "a.png", ""),
		`holds "a.kml" and "b.gpx"`:   zipped(t, "a.kml", kml, "b.gpx", ""),
		"unpacked, the file is over":  zipped(t, "doc.kml", strings.Repeat(" ", MaxSize+1)),
		`r: "doc.kml":2: the XML`:     zipped(t, "doc.kml", "<kml>\n</gpx>"),
		"cannot unpack this KMZ, ZIP": gzipped.Bytes()[:30],
	} {
		_, err := Parse("r", data)
		testenv.Fails(t, err, want)
	}
}
