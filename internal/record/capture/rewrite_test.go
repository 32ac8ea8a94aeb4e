package capture

import (
	"strings"
	"testing"

	"mcxbench/internal/record"
)

func wire(text string) string { return strings.ReplaceAll(text, "\n", crlf) }

func TestAMessageIsMadeReadable(t *testing.T) {
	for name, c := range map[string]struct{ came, want string }{
		"a wrong length stays": {"BYE\nl: 9\n\nx", "BYE\nl: 9\n\nx"},
		"MIKEY in lines of base64, with compact headers": {
			"PUBLISH\nc: Multipart/Mixed; boundary=b\nl: 1\n\n--b\ncontent-type: application/MIKEY\n" +
				"Content-Transfer-Encoding: base64\nContent-Length: 10\n\nYWJj\nZA==\n--b--\n",
			"PUBLISH\nc: Multipart/Mixed; boundary=b\nl: 72\n\n--b\ncontent-type: application/MIKEY\n" +
				"Content-Length: 4\n\nabcd\n--b--\n",
		},
		"AMR-WB with each kind of fmtp": {
			"INVITE\nContent-Type: application/sdp\n\nm=audio 2 RTP/SAVPF 1 2 3\na=rtpmap:1 amr-wb/16000\n" +
				"a=rtpmap:2 AMR-WB/16000\na=fmtp:2 octet-align=0\na=rtpmap:3 AMR-WB/16000\na=fmtp:3 octet-align=1\n",
			"INVITE\nContent-Type: application/sdp\n\nm=audio 2 RTP/AVPF 1 2 3\na=rtpmap:1 amr-wb/16000\na=fmtp:1 octet-align=1\n" +
				"a=rtpmap:2 AMR-WB/16000\na=fmtp:2 octet-align=1\na=rtpmap:3 AMR-WB/16000\na=fmtp:3 octet-align=1\n",
		},
	} {
		var s session
		if got, _ := s.readable(&record.Packet{Text: wire(c.came)}); string(got) != wire(c.want) || s.realigned[3] {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestABodyThatCameInChunksGetsALength(t *testing.T) {
	got := string(withTrueLength([]byte(wire("POST / HTTP/1.1\nHost: example.org\n\na=b"))))
	if got != wire("POST / HTTP/1.1\nHost: example.org\nContent-Length: 3\n\na=b") {
		t.Errorf("got %q", got)
	}
}

func TestWhatWasNotOpenedIsLeftAsBytes(t *testing.T) {
	c := clearCapture{session: session{protected: true}}
	got, _, remark := c.mediaPlane(&record.Packet{Channel: "control", Bytes: []byte{0x80, 204, 0, 9}})
	if got != protocolNone || !strings.Contains(remark, "as it crossed the wire") {
		t.Errorf("got %s: %s", got, remark)
	}
}

func FuzzInClear(f *testing.F) {
	f.Add([]byte(wire("INVITE\nc: application/sdp\nl: 0\n\nm=audio 2 RTP/SAVP 1\na=rtpmap:1 AMR-WB/16000\n")))
	f.Add([]byte{0x80, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1, 0xf4, 0xe0, 0x40, 0, 0, 0, 0x40})
	f.Fuzz(func(t *testing.T, data []byte) {
		var c clearCapture
		c.session.realigned[0] = true
		packet := &record.Packet{Channel: "audio", Bytes: data}
		c.mediaPlane(packet)
		if got, changes := c.session.readable(packet); changes == "" && string(got) != string(data) {
			t.Errorf("it became %q with no word of it", got)
		}
	})
}
