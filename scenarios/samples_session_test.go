package scenarios

import (
	"fmt"
	"strings"
	"testing"

	"mcxbench/internal/defaults"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/template"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/tc"
)

const (
	sessionAlone   = "derived/mcptt/5.4"
	sessionCalling = "derived/mcptt/6.1.1.5"
	sessionCalled  = "derived/mcptt/6.1.1.6"
)

func TestSamplesOfAPreEstablishedSession(t *testing.T) {
	calls := func(edit template.Edit) change { return change{"REFER", 0, edit} }
	leaves := func(edit template.Edit) change { return change{"REFER", 1, edit} }
	inEntry := func(field template.Selector, values ...string) change {
		return calls(template.SetTo(values, template.Content(resourcelist.Type), defaults.ListEntries, field.InURI()))
	}
	checkSamples(t, []sample{
		{"another Target-Dialog", sessionCalling, calls(inHeader("Target-Dialog", ";", "x;")), "Target-Dialog", ""},
		{"a REFER in the dialog", sessionCalling, calls(inHeader("To", ">", ">;tag=1")), "To tag", ""},
		{"a cid that names no part", sessionCalling, calls(inHeader("Refer-To", "part0", "part9")),
			"Content-ID of the resource list", ""},
		{"a forged signature in the entry", sessionCalling, inEntry(template.Content(mc.SignedType), "<x/>"),
			"answer of the SS", ""},
		{"the method outside the URI", sessionCalling, leaves(inHeader("Refer-To", ";method=BYE>", ">;method=BYE")),
			"Refer-To method", ""},
		{"an Acknowledge with no reason", sessionCalled, inControl(tc.Acknowledge, func(m *tc.Message) { m.Reason = nil }),
			"Reason Code", ""},

		{"it leaves without multiple-refer", sessionCalling, leaves(fieldTo(template.Header("Require"), "sec-agree")),
			"", "multiple-refer"},

		{"an escaped cid", sessionCalling, calls(inHeader("Refer-To", "part0@", "part%30@")), "", ""},
		{"a parameter on the server's URI", sessionAlone, change{"INVITE", 0, func(s *template.Subject) error {
			s.SIP.URI += ";mcptt-pre-established"
			return inHeader("To", ">", ";mcptt-pre-established>")(s)
		}}, "", ""},
		{"a modification that changes nothing", sessionAlone, inSDP("INVITE", 1, `maxptime:120`, "maxptime:240"), "", ""},
	})
}

// TS 24.379 8.1 leaves it to the client whether a call uses its session.
func TestTheOtherWayToCallIsNoFailure(t *testing.T) {
	for steps, want := range map[string]string{
		"[{user_action: session_group_call}, {purposes: [1], co_call: }]": "makes the call in a pre-established session",
		"[{user_action: group_call}, {purposes: [1], co_session_call: }]": "makes the call on demand",
	} {
		c := own(t, "  "+steps+"\npreamble: {pre_established_session: true}")
		end := rehearse(t, runner.Rehearsal{Sets: strings.Fields(quick)}, c)
		if end.Verdict != record.Inconc {
			t.Errorf("%s: got %s: %s", steps, end.Verdict, end.Reason)
		}
		testenv.Contains(t, end.Reason, want, "TS 24.379 8.1")
	}
}

// The handset takes only messages under the SSRC that it has named, and sends under the one that the SS has.
func TestTheSSAnswersAFloorSSRC(t *testing.T) {
	var offer string
	keepOffer := change{"INVITE", 0, func(s *template.Subject) error {
		offer = string(s.SIP.Body)
		return nil
	}}
	checkSender := inControl(tc.FloorRelease, func(m *tc.Message) {
		if !strings.Contains(offer, "mc_floor_ssrc=") || strings.Contains(offer, fmt.Sprint(m.SSRC)) {
			t.Errorf("the Floor Release has the SSRC %d, after the offer %q", m.SSRC, offer)
		}
	})
	r := runner.Rehearsal{Sets: strings.Fields(quick + " virtual.variations=names-floor-ssrc")}
	if end := rehearse(t, r, selected(t, floorCalling)[0], keepOffer, checkSender); end.Verdict != record.Pass {
		t.Errorf("got %s: %s", end.Verdict, end.Reason)
	}
}
