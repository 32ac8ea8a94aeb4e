package route

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"mcxbench/internal/testenv"
)

func show(points []Point) string {
	var texts []string
	for _, p := range points {
		text := fmt.Sprintf("%.4f,%.4f", p.Latitude, p.Longitude)
		if p.HasAltitude {
			text += fmt.Sprintf(",%.1f", p.Altitude)
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, " ")
}

var samples = map[string]string{
	`<?xml version="1.0" encoding="ISO-8859-1"?>
<gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="1" lon="1"><ele>9</ele><name>Café</name></wpt><wpt lat="2" lon="2"/>
<trk><trkseg><trkpt lat="48.1" lon=" -11.5 "><ele>500</ele><geoidheight>47</geoidheight></trkpt><trkpt lat="48.1" lon="-11.5"/></trkseg>
<trkseg><trkpt lon="11.6" lat="-48.2"/></trkseg></trk></gpx>`: "48.1000,-11.5000,547.0 -48.2000,11.6000",
	`<gpx><rte><rtept lat="1" lon="2"/><rtept lat="3" lon="4"><ele/></rtept></rte></gpx>`: "1.0000,2.0000 3.0000,4.0000",
	`
<kml><Placemark><name>Café</name><Point><coordinates>9,9</coordinates></Point></Placemark>
<Polygon><altitudeMode>absolute</altitudeMode><LinearRing><coordinates>7,7 8,8</coordinates></LinearRing></Polygon>
<LineString><coordinates>
	2,1,0 4, 3, 0
</coordinates></LineString><LineString><coordinates>6,5,70</coordinates><altitudeMode>absolute</altitudeMode></LineString></kml>`: "1.0000,2.0000 3.0000,4.0000 5.0000,6.0000,70.0",
	`<kml xmlns:gx="http://www.google.com/kml/ext/2.2"><gx:Track><gx:coord>2 1 5</gx:coord><gx:coord/><gx:coord>4 3 5</gx:coord></gx:Track></kml>`: "1.0000,2.0000 3.0000,4.0000",
	`# Café
$GPGGA,123518,,,,,0,00,,,M,,M,,
$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47
$GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W*6A
NMEA,$GNGGA,123520,3330.000,S,07015.000,W,1,08,0.9,,M,,M,,
`: "48.1173,11.5167,592.3 -33.5000,-70.2500",
	"$PGRMC,A,218.8,100\n$GPRMC,1,V,0100.0,N,00100.0,E,,,230394\n$GPRMC,2,A,0230.0,N,00100.0,E,,,230394\n$GPRMC,3,A,0330.0,N,00100.0,E,,,230394": "2.5000,1.0000 3.5000,1.0000",
	"$GPGLL,4916.45,N,12311.12,W,225444,A,*1d\n$GPGLL,4930.00,N,12330.00,W,225445,A\n":                                                           "49.2742,-123.1853 49.5000,-123.5000",
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for sample, want := range samples {
		for _, form := range []encoding.Encoding{
			unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
			unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		} {
			for _, end := range []string{"\n", "\r\n", "\r", " \n"} {
				data, err := form.NewEncoder().Bytes([]byte(strings.ReplaceAll(sample, "\n", end)))
				testenv.Check(t, err)
				if r, err := Parse("r", data); err != nil || show(r.Points) != want {
					t.Errorf("%v with %q: got %s, %v; want %s", form, end, show(r.Points), err, want)
				}
			}
		}
	}
}

func TestErrorsNameTheLine(t *testing.T) {
	var long strings.Builder
	for i := range MaxPoints + 1 {
		fmt.Fprintf(&long, "%d,0\n", i%2)
	}
	line := func(coordinates string) string {
		return "<kml><LineString><coordinates>" + coordinates + "</coordinates></LineString></kml>"
	}
	for _, c := range [][2]string{
		{"", "r: no route found"},
		{`<gpx><wpt lat="1" lon="1"/><wpt lat="1" lon="1"/></gpx>`, "r: no route found"},
		{"PK\x03\x04", "KMZ"},
		{strings.Repeat(" ", MaxSize+1), "over the limit of 8388608 bytes"},
		{"\n<html/>", `r:2: the root element is "html"`},
		{"<gpx>\r\n<trk>\r\n</gpx>", "r:3: the XML is not well-formed"},
		{"<gpx>" + strings.Repeat("<a>", MaxDepth), "r:1: elements nest deeper than 32"},
		{"<gpx>\n<wpt lat=\"48,1\" lon=\"1\"/></gpx>", `r:2: wpt: latitude: "48,1" has a comma`},
		{"<gpx>\n<wpt lat=\"48\"/></gpx>", `r:2: wpt: longitude: "" is not a number`},
		{"<gpx><wpt>\n\n<ele>NaN</ele></wpt></gpx>", `r:3: ele: altitude: "NaN" is not a number`},
		{line("1,\n1\n35.7,139.6"), "r:3: latitude 139.6 is outside -90 to 90; in KML the longitude comes first"},
		{line("\n11,5,48,1"), `r:2: "11,5,48,1" is not a longitude`},
		{line(long.String()), "r:10001: the route is over the limit of 10000 points"},
		{"\n$GPGGA,123519,4807.039,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47", "r:2: GGA: the checksum is *47, and the sentence gives *46"},
		{"$GPGGA,123519,4807.038,N,011", "r:1: a sentence is cut short, and there is no route"},
		{"$GPRMC,123519,A", "r:1: a sentence is cut short"},
		{"$GPGLL,48.1173,N,11.5167,E,1,A", `r:1: GLL: latitude "48.1173,N" is not degrees and minutes`},
		{"$GPGLL,9100.0,N,01100.0,E,1,A", "over 90 degrees"},
	} {
		_, err := Parse("r", []byte(c[0]))
		testenv.Fails(t, err, c[1])
	}
}

func TestFilesThatGPSBabelWrites(t *testing.T) {
	babel := testenv.Program(t, "gpsbabel", "gpsbabel")
	source := testenv.File(t, "in.csv", "lat,lon,alt,utc_d,utc_t,fix,sat\n"+
		"35.7442,139.6958,30,2020/01/01,10:00:00,3d,8\n-33.9005,-70.2501,31.5,2020/01/01,10:00:01,3d,8\n0.5,-0.25,-12,2020/01/01,10:00:02,3d,8\n")
	const flat, high = "35.7442,139.6958 -33.9005,-70.2501 0.5000,-0.2500", "35.7442,139.6958,30.0 -33.9005,-70.2501,31.5 0.5000,-0.2500,-12.0"
	for format, want := range map[string]string{
		"gpx,gpxver=1.0": high, "gpx,gpxver=1.1": high, "kml": flat, "kml,floating=1": high, "kml,track=1,floating=1": high, "nmea": high, "nmea,gpgga=0": flat,
	} {
		file := filepath.Join(t.TempDir(), "route")
		if out, err := exec.Command(babel, "-t", "-i", "unicsv", "-f", source, "-o", format, "-F", file).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v: %s", format, err, out)
		}
		if points, err := Read(file); err != nil || show(points) != want {
			t.Errorf("%s: got %s, %v; want %s", format, show(points), err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for sample := range samples {
		f.Add([]byte(sample))
		f.Add(zipped(f, "doc.kml", sample))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := Parse("r", data)
		points := r.Points
		if err == nil && (len(points) < 2 || len(points) > MaxPoints) || err != nil && !strings.HasPrefix(err.Error(), "r:") {
			t.Errorf("%d points, %v", len(points), err)
		}
		for _, p := range points {
			if onEarth := math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180 && !math.IsNaN(p.Altitude); !onEarth {
				t.Errorf("got %v", p)
			}
		}
	})
}
