package sdp

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

const offer = `v=0
o=- 7 8 IN IP4 192.0.2.1
s= 
c=IN IP4 192.0.2.1
t=0 0
m=audio 4000 RTP/AVP 0 99 98
a=rtpmap:99 amr-wb/16000/1
a=rtpmap:98 AMR-WB/16000/2
a=fmtp:99 mode-change-capability=2; MAX-RED=0
m=application 4004 udp MCVideo
c=IN IP6 2001:db8::1
a=fmtp:MCVideo mc_queueing:mc_priority=5
`

func TestParse(t *testing.T) {
	d, err := Parse([]byte(offer))
	testenv.Check(t, err)
	audio, control := d.Find("audio"), d.Find("application")
	if d.Origin.Version != 8 || !slices.Equal(audio.FormatsOf("AMR-WB/16000"), []string{"99"}) || !audio.Parameters("99").Is("max-red", "0") {
		t.Errorf("got %+v", d)
	}
	if p := control.Parameters("MCVideo"); !p.Has("mc_queueing") || !p.Is("mc_priority", "5") || p.Has("mc_granted") {
		t.Errorf("got %q", p)
	}
	if d.Connection(audio) != "IN IP4 192.0.2.1" || d.Connection(control) != "IN IP6 2001:db8::1" {
		t.Errorf("got %q and %q", d.Connection(audio), d.Connection(control))
	}
	if got := string(d.Marshal()); got != strings.ReplaceAll(offer, "\n", "\r\n") {
		t.Errorf("written as %q", got)
	}
}

func TestErrorsNameTheLine(t *testing.T) {
	for broken, want := range map[string]string{
		strings.Replace(offer, "4000", "70000", 1): "line 6",
		strings.Replace(offer, "7 8", "7", 1):      "line 2",
		strings.Replace(offer, "t=0", "t 0", 1):    "line 5",
		offer + strings.Repeat("a=x\n", MaxSize):   "limit",
	} {
		_, err := Parse([]byte(broken))
		testenv.Fails(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(offer))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := Parse(data)
		if err != nil || len(d.Marshal()) > MaxSize {
			return
		}
		for i := range d.Media {
			for _, format := range append(d.Media[i].FormatsOf("AMR-WB/16000"), "MCVideo") {
				d.Media[i].Parameters(format).Get("mc_priority")
			}
			ParseAddress(d.Connection(&d.Media[i]))
		}
		if again, err := Parse(d.Marshal()); err != nil || !bytes.Equal(again.Marshal(), d.Marshal()) {
			t.Errorf("%q comes back as %+v, %v", d.Marshal(), again, err)
		}
	})
}
