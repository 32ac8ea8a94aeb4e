package scenarios

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/template"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/tc"
)

// inSDP takes pairs of a regular expression, which must be found, and its replacement. A line ends in \n.
func inSDP(message string, skip int, pairs ...string) change {
	return change{message, skip, func(s *template.Subject) error {
		content := template.Content(sdp.Type)
		bodies, err := content.Get(s)
		if err != nil || len(bodies) != 1 {
			return fmt.Errorf("it has %d parts of SDP: %w", len(bodies), err)
		}
		text := strings.ReplaceAll(bodies[0], "\r\n", "\n")
		for pair := range slices.Chunk(pairs, 2) {
			old := regexp.MustCompile(pair[0])
			if !old.MatchString(text) {
				return fmt.Errorf("%q is not in %q", pair[0], text)
			}
			text = old.ReplaceAllString(text, pair[1])
		}
		return content.Set(s, []string{strings.ReplaceAll(text, "\n", "\r\n")})
	}}
}

func inOffer(pairs ...string) change  { return inSDP("INVITE", 0, pairs...) }
func inAnswer(pairs ...string) change { return inSDP("200 INVITE", 0, pairs...) }

func inControl(kind tc.Type, edit func(*tc.Message)) change {
	return change{kind.String(), 0, func(s *template.Subject) error {
		edit(s.Control)
		return nil
	}}
}

func TestSamplesOfSDP(t *testing.T) {
	const calling, called, upgrading = "mcvideo/6.1.1.3", "mcvideo/6.1.1.4", "mcvideo/6.1.1.1"
	checkSamples(t, []sample{
		{"o= says IP6", calling, inOffer(`(o=.*)IP4`, "${1}IP6"), "o= address", ""},
		{"b=AS is no number", calling, inOffer(`AS:352`, "AS:much"), "b=AS of the session", ""},
		{"audio inactive", calling, inOffer(`a=ptime`, "a=inactive\na=ptime"), "direction of audio", ""},
		{"audio recvonly", calling, inOffer(`a=ptime`, "a=recvonly\na=ptime"), "direction of audio", ""},
		{"session inactive", calling, inOffer(`t=0 0\n`, "${0}a=inactive\n"), "direction of audio", ""},
		{"profile-level-id has no value", calling, inOffer(`=42e00c`, ""), "profile-level-id", ""},
		{"mc_granted=0", calling, inOffer(`mc_granted`, "$0=0"), "mc_granted", ""},
		{"mc_implicit_request=0", calling, inOffer(`mc_implicit_request`, "$0=0"), "mc_implicit_request", ""},
		{"SAVP answers SAVPF", called, inAnswer(`SAVPF`, "SAVP"), "answered proto of video", ""},
		{"video refused", called, inAnswer(`m=video \d+`, "m=video 0"), "port of video", ""},
		{"rtpmap of another type", calling, inOffer(`rtpmap:104`, "rtpmap:105"), "a=rtpmap of audio", ""},
		{"fmtp of another type", calling, inOffer(`fmtp:104`, "fmtp:105"), "max-red", ""},
		{"no c= at all", calling, inOffer(`c=.*\n`, ""), "c= of application", ""},
		{"two SSRCs", calling, inOffer(`a=ssrc.*\n`, "${0}a=ssrc:1 cname:b\n"), "a=ssrc of audio", ""},
		{"nothing but a line end", calling, inOffer(`(?s).+`, "\n"), "SDP", ""},
		{"mc_granted again", upgrading, inSDP("INVITE", 1, `mc_queueing`, "$0;mc_granted"), "mc_granted", ""},
		{"upgrade asks for nothing", upgrading, inSDP("INVITE", 1, `;mc_implicit_request`, ""), "mc_implicit_request", ""},

		{"video inactive", called, inAnswer(`m=application`, "a=inactive\n$0"), "direction of video", ""},
		{"video recvonly", called, inAnswer(`m=application`, "a=recvonly\n$0"), "", "direction of video"},
		{"own payload type", called, inAnswer(`([ :])100\b`, "${1}101"), "", "payload type of video"},

		{"c= in each section", calling, inOffer(`c=.*\n`, "", `m=.*\n`, "${0}c=IN IP4 127.0.0.1\n"), "", ""},
		{"no name", calling, inOffer(`s=-`, "s= "), "", ""},
		{"colons", calling, inOffer(`;mc_`, ":mc_"), "", ""},
		{"letter case", calling, inOffer(`AMR-WB/16000`, "amr-wb/16000/1", `max-red`, "MAX-RED", `e00c`, "E00C"), "", ""},
		{"optional lines", calling, inOffer(`b=AS:37\n`, "${0}b=RS:0\nb=RR:800\na=sendrecv\na=rtcp-mux\n"), "", ""},
		{"audio overrides the session", called, inAnswer(`t=0 0\n`, "${0}a=inactive\n", `i=.*\n`, "${0}a=sendrecv\n"), "", ""},
		{"other formats first", calling, inOffer(
			`SAVP 104`, "SAVP 0 103 104", `a=ptime`, "a=rtpmap:103 AMR-WB/16000\na=fmtp:103 octet-align=1\n$0"), "", ""},
	})
}

func TestOneFaultOfSDPHidesNoOther(t *testing.T) {
	for want, pairs := range map[string][]string{
		"SDP media, a=ptime, profile-level-id": {`(?s)(m=audio.*)(m=video.*)(m=application)`, "$2$1$3", `=42e00c`, ""},
		"SDP media, a=ptime, mc_granted":       {`(?s)m=video.*(m=application)`, "$1", `;mc_granted`, ""},
		"SDP syntax, a=ptime, port of video":   {`m=video \d+`, "m=video 70000"},
		"SDP syntax, v=, a=ptime":              {`v=0`, "v=1"},
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			edit := inOffer(append(pairs, `a=ptime.*\n`, "")...)
			end := rehearse(t, runner.Rehearsal{Sets: strings.Fields(quick)}, selected(t, "mcvideo/6.1.1.3")[0], edit)
			var fields []string
			for _, f := range end.Findings {
				fields = append(fields, f.Field)
			}
			if got := strings.Join(fields, ", "); got != want {
				t.Errorf("got findings on %s: %s", got, end.Reason)
			}
		})
	}
}

func TestSamplesOfControlMessages(t *testing.T) {
	const transmitting, receiving = "mcvideo/6.1.1.12", "mcvideo/6.1.1.13"
	request := func(edit func(*tc.Message)) change { return inControl(tc.TransmissionRequest, edit) }
	checkSamples(t, []sample{
		{"two call types", transmitting, request(func(m *tc.Message) { m.Indicator = new(tc.Normal | tc.System) }),
			"Transmission Indicator", ""},
		{"no transmitter", receiving, inControl(tc.ReceiveMediaRequest, func(m *tc.Message) { m.MediaSSRC = nil }),
			"SSRC of transmitter", ""},
		{"Ack without a name", transmitting, inControl(tc.Ack, func(m *tc.Message) { m.AckedName = "" }), "Message Name", ""},

		{"no indicator", transmitting, request(func(m *tc.Message) { m.Indicator = nil }), "", "Transmission Indicator"},
		{"another SSRC", transmitting, request(func(m *tc.Message) { m.SSRC++ }), "", "SSRC of the sender"},

		{"a priority", transmitting, request(func(m *tc.Message) { m.Priority = new(uint8(3)) }), "", ""},
		{"wants an Ack", transmitting, request(func(m *tc.Message) { m.WantAck = true }), "", ""},
		{"Ack keeps the bit", transmitting, inControl(tc.Ack, func(m *tc.Message) { m.AckedSubtype = new(uint8(16)) }), "", ""},
	})
}

func rehearseWith(t *testing.T, sets string, c *Case) record.CaseEnd {
	t.Helper()
	return rehearse(t, runner.Rehearsal{Sets: strings.Fields("mcx.bootstrap=preshared " + sets)}, c)
}

func TestAnExtraMessageFailsTheCase(t *testing.T) {
	for _, c := range []struct{ fault, id, reason string }{
		{"asks-after-rejection", "mcvideo/6.1.1.12", "Transmission Request"},
		{"asks-while-transmitting", "mcvideo/6.1.1.3", "Transmission Request"},
		{"asks-in-emergency-unasked", "mcvideo/6.1.1.3", "emergency"},
		{"ends-for-another-user", "mcvideo/6.1.1.3", "another-user"},
		{"drops-all-media", "mcvideo/6.1.1.9", "INVITE"},
	} {
		t.Run(c.fault, func(t *testing.T) {
			t.Parallel()
			end := rehearseWith(t, "virtual.faults="+c.fault, selected(t, c.id)[0])
			if end.Verdict != record.Fail || !strings.Contains(end.Reason, c.reason) {
				t.Errorf("got %s: %s", end.Verdict, end.Reason)
			}
		})
	}
}

func TestTheCallerOfABroadcastMayEndItsTransmissionBeforeBYE(t *testing.T) {
	sent := inControl(tc.TransmissionEndRequest, func(*tc.Message) {}) // rehearse reports a message that is never sent
	r := runner.Rehearsal{Sets: strings.Fields(quick + " virtual.variations=broadcasts-at-once")}
	end := rehearse(t, r, selected(t, "mcvideo/6.1.1.9")[0], sent)
	if end.Verdict != record.Pass || len(end.Remarks) > 0 {
		t.Errorf("got %s with the remarks %q: %s", end.Verdict, end.Remarks, end.Reason)
	}
}

const grantedCall = "- user_action: group_call\n- co_call:\n"

func TestAnUnaskedRequestBreaksSilence(t *testing.T) {
	c := ownVideo(t, grantedCall+"- {purposes: [1], expect_silence: 2s}")
	if end := rehearseWith(t, "media.hold=100ms", c); end.Verdict != record.Pass {
		t.Errorf("a right client: got %s: %s", end.Verdict, end.Reason)
	}
	end := rehearseWith(t, "media.hold=100ms virtual.faults=asks-while-transmitting", c)
	if end.Verdict != record.Fail || !strings.Contains(end.Reason, "Transmission Request") {
		t.Errorf("got %s: %s", end.Verdict, end.Reason)
	}
}

// pressing is a user who takes a case's own words to mean the PTT key.
type pressing struct{ mmi.Driver }

func (p pressing) Act(ctx context.Context, r mmi.Request) error {
	if r.Name == "" {
		r.Name = mmi.RequestTransmission
	}
	return p.Driver.Act(ctx, r)
}

func TestARequestAfterTheCasesOwnWordsIsNoRepeat(t *testing.T) {
	const press = "- user_action: {text: Press PTT}\n- {purposes: [1], transmission_%s: }\n"
	script := ownVideo(t, grantedCall+"- user_action: end_transmission\n- co_transmission_end:\n"+
		fmt.Sprintf(press, "rejected")+"- wait: 1s\n"+fmt.Sprintf(press, "rejected")+fmt.Sprintf(press, "granted")).Script()
	steps := script.Steps
	script.Needs = nil
	script.Steps = func(a *engine.Attempt) []engine.Step {
		takeOver := func(context.Context) error { // the preamble opens the devices
			a.MMI = pressing{a.MMI}
			return nil
		}
		return slices.Insert(steps(a), 1, engine.Step{Label: "user", Run: takeOver})
	}
	ends, err := runner.Rehearse(t.Context(), runner.Rehearsal{Sets: strings.Fields(quick)}, script)
	testenv.Check(t, err)
	if ends[0].Verdict != record.Pass {
		t.Errorf("got %s: %s", ends[0].Verdict, ends[0].Reason)
	}
}

func TestMediaIsJudgedWhereItsPermissionEnds(t *testing.T) {
	for name, ending := range map[string]string{
		"the client ends it":   "- user_action: end_transmission\n- {step: last, purposes: [1], co_transmission_end: }",
		"the SS ends it":       "- {step: last, purposes: [1], ct_transmission_end: }",
		"the client leaves":    "- user_action: end_call\n- {step: last, purposes: [1], co_release: }",
		"the SS ends the call": "- {step: last, purposes: [1], ct_release: }",
		"the case ends":        "- {step: last, purposes: [1], expect_silence: 1s}",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := ownVideo(t, grantedCall+ending)
			for fault, reason := range map[string]string{"media-in-clear": "RTP in clear", "media-under-csk": "does not open"} {
				end := rehearseWith(t, "media.hold=200ms virtual.faults="+fault, c)
				if end.Verdict != record.Fail || len(end.Findings) != 1 || !strings.HasPrefix(end.Reason, "step last") {
					t.Errorf("%s: got %s: %s", fault, end.Verdict, end.Reason)
				}
				testenv.Contains(t, end.Reason, reason, "TS 24.581 13.3.3")
			}
			end := rehearseWith(t, "media.hold=200ms virtual.faults=no-media", c)
			if end.Verdict != record.Pass || len(end.Remarks) != 1 {
				t.Fatalf("no-media: got %s with the remarks %q: %s", end.Verdict, end.Remarks, end.Reason)
			}
			testenv.Contains(t, end.Remarks[0], "no audio and no video came")
		})
	}
}

func TestMediaInClearIsInconclusiveInAStepThatChecksNothing(t *testing.T) {
	end := rehearseWith(t, "media.hold=200ms virtual.faults=media-in-clear", selected(t, "mcvideo/6.1.1.12")[0])
	if end.Verdict != record.Inconc || !strings.HasPrefix(end.Reason, "step 8: RTP in clear") { // the revocation
		t.Errorf("got %s: %s", end.Verdict, end.Reason)
	}
}
