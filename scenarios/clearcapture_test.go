package scenarios

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
)

// frame is what tshark makes of one packet, with its default preferences.
type frame struct {
	time, protocols, comment, malformed, tags string
	xml, mikey, control, floor, audio, form   string
}

func framesOf(t *testing.T, file string) (frames []frame) {
	t.Helper()
	args := []string{"-n", "-r", file, "-T", "fields"}
	for _, field := range []string{
		"frame.time_epoch", "frame.protocols", "frame.comment", "_ws.malformed", "xml.tag", "xml.cdata", "mikey.sakke.idscheme",
		"rtcp.app.name", "rtcp.app_data.mcptt.duration", "amr.wb.toc.ft", "urlencoded-form.value",
	} {
		args = append(args, "-e", field)
	}
	out, err := exec.CommandContext(t.Context(), testenv.Program(t, "tshark", "tshark"), args...).Output()
	testenv.Check(t, err)
	for line := range strings.Lines(string(out)) {
		f := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		frames = append(frames, frame{f[0], f[1], f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9], f[10]})
	}
	return frames
}

func unpacked(t *testing.T, file string) []byte {
	t.Helper()
	data, err := os.ReadFile(file)
	testenv.Check(t, err)
	reader, err := gzip.NewReader(bytes.NewReader(data))
	testenv.Check(t, err)
	data, err = io.ReadAll(reader)
	testenv.Check(t, err)
	return data
}

func TestTsharkReadsTheCaptureInClear(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "tshark", "tshark")
	const password = "a long&secret=word"
	dir := t.TempDir()
	// Calls each way, a private call, floor control, several talkers, location, a new CSK, and a group that is created.
	cases := selected(t, "mcvideo/6.1.1.3", "mcvideo/6.1.1.4", "mcvideo/6.2.1", "derived/mcptt/6.1.1.3",
		"derived/mcptt/6.1.1.20", "derived/mcptt/6.1.1.5", "mcvideo/6.9.1", "derived/mcptt/5.6", "derived/mcvideo/5.2")
	if *thorough {
		cases = selected(t)
	}
	config, err := bench.VirtualConfig("mcx.login.password=" + password)
	testenv.Check(t, err)
	result, err := bench.Run(t.Context(), config, cases, bench.Options{Dir: dir})
	testenv.Check(t, err)
	allPass(t, result.Cases)

	inClear := filepath.Join(dir, "capture-clear.pcapng")
	frames, onWire := framesOf(t, inClear), framesOf(t, filepath.Join(dir, "capture.pcapng"))
	if !slices.EqualFunc(frames, onWire, func(a, b frame) bool { return a.time == b.time }) {
		t.Errorf("the %d packets in clear are not the %d of the wire", len(frames), len(onWire))
	}
	for i, f := range frames {
		isUnread := strings.HasSuffix(f.protocols, ":data") && !strings.Contains(f.comment, "List of SSRCs") &&
			!strings.HasSuffix(f.comment, "keep-alive")
		isSealed := strings.Contains(f.protocols, ":sip") &&
			(strings.Contains(f.tags, "EncryptedData") || strings.Contains(f.tags, "mc1-encryption"))
		isPlaced := slices.ContainsFunc(cases, func(c *Case) bool { return strings.HasPrefix(f.comment, c.ID()+", ") })
		if f.malformed != "" || isUnread || isSealed || !isPlaced {
			t.Fatalf("packet %d: %.1000v", i+1, f)
		}
	}

	has := func(frames []frame, what string, is func(frame) bool) {
		t.Helper()
		if !slices.ContainsFunc(frames, is) {
			t.Errorf("tshark does not read %s", what)
		}
	}
	has(frames, "the group of an INVITE", func(f frame) bool {
		// It may come in step 1, which is the user's action, or in step 2, which judges it.
		return strings.HasPrefix(f.comment, "mcvideo/6.1.1.3, step ") && strings.Contains(f.xml, "sip:mcvideo-group-a@")
	})
	has(frames, "a CSK with its access token", func(f frame) bool { return f.mikey == "2" && strings.Contains(f.xml, "eyJ") })
	has(frames, "transmission control", func(f frame) bool {
		return f.control == "MCV1" && strings.Contains(f.comment, "Transmission Granted {Duration 128")
	})
	has(frames, "floor control", func(f frame) bool { return f.control == "MCPT" && f.floor == "128" })
	has(frames, "sound", func(f frame) bool { return f.audio != "" })
	has(frames, "pictures", func(f frame) bool { return strings.HasSuffix(f.protocols, "rtp:h264") })
	for _, capture := range [][]frame{frames, onWire} {
		has(capture, "the login", func(f frame) bool { return strings.Contains(f.form, "[hidden]") })
		has(capture, "the token response", func(f frame) bool { return strings.HasSuffix(f.protocols, "http:json") })
	}

	content := unpacked(t, inClear)
	testenv.Contains(t, string(content), `"refresh_token":"[hidden]"`)
	for _, secret := range []string{password, url.QueryEscape(password), "000102030405060708090"} {
		if bytes.Contains(content, []byte(secret)) {
			t.Errorf("it holds %s", secret)
		}
	}
}
