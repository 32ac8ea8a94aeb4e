package template

import (
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sdp"
)

const oddSDP = `v=0
o=- 7 8 IN IP4 192.0.2.1
c=IN IP4 192.0.2.1
a=recvonly
not a line
m=application 70000 udp MCVideo
c=IN IP6 2001:db8::1
a=fmtp:MCVideo MC_granted=0:mc_priority=5
m=audio 4000 RTP/AVP 0 98 99
b=as:37
a=rtpmap:98 AMR-WB/16000
a=rtpmap:99 amr-wb/16000/1
a=rtpmap:97 AMR/8000
a=fmtp:98 max-red=20
a=fmtp:99 octet-align=1; max-red=0
a=candidate:x 1 udp 9 2001:DB8:0::1 4000 typ host generation 0
a=candidate:x 2 udp
`

// sdpField is a selector with what it gives in oddSDP, and another value to set.
type sdpField struct {
	field     Selector
	got, next string
}

func oddSDPFields() []sdpField {
	const audio, control SDPSection = "audio", "application"
	amr := SDPFormat{Section: audio, Encoding: "AMR-WB/16000", Wanted: []string{"max-red=0"}}
	video := SDPFormat{Section: control, Name: "MCVideo"}
	return []sdpField{
		{SDPMedia, "application, audio", "audio, video"},
		{SDPSession.Line('o').WordsFrom("address", 3), "IN IP4 192.0.2.1", "IN IP6 ::1"},
		{audio.Connection(), "IN IP4 192.0.2.1", "IN IP4 192.0.2.2"},
		{control.Connection(), "IN IP6 2001:db8::1", "IN IP4 192.0.2.2"},
		{audio.Direction(), "recvonly", "sendrecv"},
		{control.Port(), "70000", "9"},
		{audio.Proto(), "RTP/AVP", "RTP/SAVP"},
		{audio.Formats(), "0 98 99", "8"},
		{audio.Bandwidth("AS"), "37", "38"},
		{audio.Attribute("ptime"), "", "20"},
		{audio.Encodings(), "AMR-WB/16000|amr-wb/16000/1|AMR/8000 for 97, which m= lacks", "PCMU/8000"},
		{audio.Candidates(1), "udp 2001:db8::1 4000 typ host", "UDP 192.0.2.1 9 typ srflx"},
		{audio.Candidates(2), "x 2 udp", "UDP 192.0.2.1 9 typ host"},
		{amr.PayloadType(), "99", "100"},
		{amr.Parameter("octet-align"), "1", "0"},
		{video.Parameter("mc_priority"), "5", "6"},
		{video.Flag("mc_granted"), "MC_granted=0", "mc_granted"},
		{video.Flag("mc_queueing"), "", "mc_queueing"},
	}
}

func sdpSubject(body string) *Subject {
	s := &Subject{}
	s.SetBody(body)
	return s
}

func TestSDPSelectorsReadAndWriteAMalformedDescription(t *testing.T) {
	for _, c := range oddSDPFields() {
		s := sdpSubject(oddSDP)
		got, err := c.field.Get(s)
		if err != nil || strings.Join(got, "|") != c.got {
			t.Errorf("%s: got %q and %v, want %q", c.field.Field, got, err, c.got)
		}
		testenv.Check(t, c.field.Set(s, []string{c.next}))
		if got, _ := c.field.Get(s); !slices.Equal(got, []string{c.next}) {
			t.Errorf("%s: got %q after it was set to %q", c.field.Field, got, c.next)
		}
	}
	_, err := SDPSyntax.Get(sdpSubject(oddSDP))
	testenv.Fails(t, err, "line 5")
	_, err = SDPText.Get(sdpSubject(oddSDP + strings.Repeat("a=x\n", sdp.MaxSize)))
	testenv.Fails(t, err, "limit")
}

func FuzzSDPSelectors(f *testing.F) {
	f.Add(oddSDP)
	f.Add("m=\nm=audio\na=fmtp:\na=rtpmap\na=candidate")
	f.Fuzz(func(t *testing.T, body string) {
		s := sdpSubject(body)
		_, unreadable := SDPText.Get(s)
		for _, c := range oddSDPFields() {
			if _, err := c.field.Get(s); (err == nil) != (unreadable == nil) {
				t.Errorf("%s: got %v, where the whole gives %v", c.field.Field, err, unreadable)
			}
		}
	})
}
