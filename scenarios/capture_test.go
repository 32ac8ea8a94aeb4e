package scenarios

import (
	"bytes"
	"encoding/hex"
	"math/big"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
)

// capture runs cases with media in clear, and returns a way to ask tshark for a field of the packets that match a filter.
func capture(t *testing.T, sets string, ids ...string) func(filter, field string) []string {
	t.Helper()
	tshark, dir := testenv.Program(t, "tshark", "tshark"), t.TempDir()
	allPass(t, onVirtual(t, "mcx.protect_media=false "+sets, bench.Options{Dir: dir}, selected(t, ids...)...))
	return func(filter, field string) []string {
		t.Helper()
		out, err := exec.CommandContext(t.Context(), tshark, "-n", "-r", filepath.Join(dir, "capture.pcapng"), "-o", "udp.try_heuristic_first:TRUE", "-o", "tcp.try_heuristic_first:TRUE",
			"--enable-heuristic", "rtcp_udp", "-o", "amr.encoding.version:RFC 3267 BW-efficient", "-Y", filter, "-T", "fields", "-e", field).Output()
		testenv.Check(t, err)
		return strings.Fields(string(out))
	}
}

func TestTsharkDecodesARun(t *testing.T) {
	t.Parallel()
	ask := capture(t, "virtual.variations=reliable-183", "mcvideo/6.1.1.11", "mcvideo/6.1.1.12", "mcvideo/6.1.2.2", "mcvideo/6.1.3.1", "mcvideo/6.1.4.2")
	if bad := ask(`_ws.malformed || _ws.expert.severity >= "Error" || udp && !(sip || rtp || rtcp)`, "frame.number"); len(bad) > 0 {
		t.Errorf("frames %v are malformed or of no protocol", bad)
	}
	seen := strings.Join(slices.Concat(ask("sip || rtp || rtcp", "frame.protocols"), ask("sip.Method", "sip.Method"), ask("rtcp.length_check == 1", "rtcp.app.name")), " ")
	testenv.Contains(t, seen, "sdp", "rtp:h264", "INVITE", "PRACK", "BYE", "NOTIFY", "PUBLISH", "MCV0", "MCV1", "MCV2")
}

// play has ffmpeg read a stream, which must draw no complaint.
func play(t *testing.T, name string, stream []byte, format ...string) []byte {
	t.Helper()
	var complaints bytes.Buffer
	args := slices.Concat([]string{"-v", "error", "-xerror", "-i", testenv.File(t, name, string(stream))}, format, []string{"-"})
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "ffmpeg", "ffmpeg"), args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s: %v: %s", name, err, &complaints)
	}
	return out
}

// payloads reads the fields of bytes that tshark has printed.
func payloads(t *testing.T, fields []string) (all [][]byte) {
	t.Helper()
	for _, text := range fields {
		payload, err := hex.DecodeString(strings.ReplaceAll(text, ":", ""))
		testenv.Check(t, err)
		all = append(all, payload)
	}
	return all
}

// wantSpeech has ffmpeg play AMR-WB payloads, which must be at least so many frames of sound.
func wantSpeech(t *testing.T, frames [][]byte, least int) {
	t.Helper()
	// RFC 4867: from a bandwidth-efficient payload (4.3) to the storage format (5).
	stored := []byte("#!AMR-WB\n")
	for _, p := range frames {
		kind := p[0]&7<<1 | p[1]>>7
		size := []int{17, 23, 32, 36, 40, 46, 50, 58, 60}[kind]
		speech := new(big.Int).Lsh(new(big.Int).SetBytes(p), 10).FillBytes(make([]byte, len(p)+2))[2:]
		stored = append(append(stored, kind<<3|p[1]>>6&1<<2), speech[:size]...)
	}
	audio := play(t, "a.amr", stored, "-f", "s16le")
	if len(frames) < least || len(audio) != len(frames)*320*2 || bytes.Count(audio, []byte{0}) > len(audio)*9/10 {
		t.Errorf("%d frames gave %d bytes of sound, %d of them zero", len(frames), len(audio), bytes.Count(audio, []byte{0}))
	}
}

func TestFFmpegPlaysWhatTheSSSends(t *testing.T) {
	t.Parallel()
	ask := capture(t, "media.hold=3s", "mcvideo/6.1.1.4")
	const frameSize = 320 * 240
	units := append([][]byte{nil}, payloads(t, ask("h264", "rtp.payload"))...)
	video := play(t, "v.h264", bytes.Join(units, []byte{0, 0, 0, 1}), "-f", "rawvideo", "-pix_fmt", "gray")
	if len(video) < 30*frameSize || len(video)%frameSize != 0 {
		t.Fatalf("got %d bytes of video, want 30 frames or more", len(video))
	}
	if top, bottom := video[20*320+100], video[230*320+100]; top < bottom+100 || bytes.Equal(video[:frameSize], video[frameSize:][:frameSize]) {
		t.Errorf("want bars from light to dark, and movement; got %d to %d", top, bottom)
	}

	wantSpeech(t, payloads(t, ask("amr.wb.toc.ft", "rtp.payload")), 150)
}

func TestFFmpegPlaysTheSpeechOfBothTalkers(t *testing.T) {
	t.Parallel()
	ask := capture(t, "", "derived/mcptt/6.1.1.4")
	sources := slices.Compact(ask("rtp", "rtp.ssrc"))
	if len(sources) != 2 {
		t.Fatalf("got the sources %v, want user B and then the client", sources)
	}
	for _, ssrc := range sources {
		wantSpeech(t, payloads(t, ask("amr.wb.toc.ft && rtp.ssrc == "+ssrc, "rtp.payload")), 40)
	}
}
