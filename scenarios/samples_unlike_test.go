package scenarios

import (
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/template"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
)

// This file has clients that take a way of the core specifications which the tables do not print.

func TestAGroupMayBeFetchedWithoutItsMembers(t *testing.T) {
	cases := selected(t, "extra/mcvideo-authorisation", "derived/mcvideo/5.2")
	for _, end := range caseEnds(t, "virtual.variations=without-members", cases...) {
		if testenv.Contains(t, strings.Join(end.Remarks, "\n"), "6.3.16"); end.Verdict != record.Pass {
			t.Errorf("got %s: %s", end.Verdict, end.Reason)
		}
	}
}

func TestThePolicyOfAPCKIsApplied(t *testing.T) {
	const sets = "media.hold=200ms virtual.variations=carries-roc"
	allPass(t, onVirtual(t, sets, bench.Options{}, selected(t, "mcvideo/6.2.3", "mcvideo/6.2.4")...))
}

func TestALateCallAfterAnAlertIsARemark(t *testing.T) {
	sets := strings.Fields(quick + " virtual.variations=[calls-after-alert,starts-late]")
	ends, err := runner.Rehearse(t.Context(), runner.Rehearsal{Sets: sets},
		withSlowUser(selected(t, "mcvideo/6.3.1")[0], 0))
	testenv.Check(t, err)
	if testenv.Contains(t, strings.Join(ends[0].Remarks, "\n"), "follows its alert"); ends[0].Verdict != record.Pass {
		t.Errorf("got %s: %s", ends[0].Verdict, ends[0].Reason)
	}
}

func TestTheUsersCallAfterAnAlertIsNotDeclined(t *testing.T) {
	const steps = "{user_action: send_emergency_alert}, {purposes: 1, co_alert: {}}, " +
		"{user_action: emergency_group_call}, {purposes: 1, co_call: {priority: emergency}}"
	file := testenv.File(t, "a.yaml", "{id: a, title: t, service: mcvideo, purposes: {1: p}, steps: ["+steps+"]}")
	allPass(t, onVirtual(t, quick, bench.Options{}, selected(t, file)...))
}

func TestAnInfoBodyMayStandAloneIfNothingIsSigned(t *testing.T) {
	infoAlone := func(s *template.Subject) error {
		parts, err := s.SIP.Parts()
		info, _ := parts.Find(mc.MCVideo.InfoType())
		s.SIP.SetBody(info)
		return err
	}
	for id, bare := range map[string]change{
		"mcvideo/6.3.1":       {"MESSAGE", 1, infoAlone},
		"derived/mcvideo/5.4": {"SUBSCRIBE", 1, infoAlone},
	} {
		for sets, want := range map[string]record.Verdict{"": record.Fail, "mcx.sign_xml=false": record.Pass} {
			end := rehearse(t, runner.Rehearsal{Sets: strings.Fields(quick + " " + sets)}, selected(t, id)[0], bare)
			if end.Verdict != want {
				t.Errorf("%s with %q: got %s: %s", id, sets, end.Verdict, end.Reason)
			}
		}
	}
}
