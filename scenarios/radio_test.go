package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/testenv"
)

const slowPace = "virtual.pace=slow "

// recorded is a run on the virtual bench, with its events.
type recorded struct {
	ends   []record.CaseEnd
	events []record.Event
}

func recordRun(t *testing.T, sets string, cases ...*Case) (r recorded) {
	t.Helper()
	keep := record.SinkFunc(func(e record.Event) { r.events = append(r.events, e) })
	rehearsal := runner.Rehearsal{Sets: strings.Fields(sets), Sinks: []record.Sink{keep}}
	var scripts []*engine.Case
	for _, c := range cases {
		scripts = append(scripts, c.Script())
	}
	ends, err := runner.Rehearse(t.Context(), rehearsal, scripts...)
	testenv.Check(t, err)
	r.ends = ends
	return r
}

// transcript has the commands that were sent, and a line for the start of each step.
func (r recorded) transcript() string {
	var text strings.Builder
	for _, e := range r.events {
		if line := cmp.Or(e.AT, e.SCPI); line != nil && line.Kind == "sent" {
			fmt.Fprintln(&text, line.Text)
		}
		if e.StepStart != nil {
			fmt.Fprintln(&text, "step", e.StepStart.Step)
		}
	}
	return text.String()
}

func (r recorded) allPass(t *testing.T) {
	t.Helper()
	for i, end := range r.ends {
		if end.Verdict != record.Pass {
			t.Errorf("attempt %d: %s: %s", i+1, end.Verdict, end.Reason)
		}
	}
}

// inOrder wants each line after the one before it.
func inOrder(t *testing.T, transcript string, lines ...string) {
	t.Helper()
	rest := transcript
	for _, line := range lines {
		var found bool
		if _, rest, found = strings.Cut(rest, line); !found {
			t.Fatalf("%q does not come in its turn, among %q", line, lines)
		}
	}
}

var radioCases = []string{"mcvideo/6.9.?", "mcptt/6.3.2*", "extra/area", "extra/specific-cells", "extra/tra*", "mcvideo/6.3.1", "mcvideo/6.1.1.5"}

func TestSlowDevices(t *testing.T) {
	for _, sets := range []string{
		"", "virtual.variations=field-client", "virtual.variations=reattaches", "virtual.without=k109", "pics.emergency_alert=true",
		"virtual.without=k109 virtual.variations=last-known-position", "virtual.gnss=gsg virtual.cells=uxm cells.preset=true",
		"virtual.cells=amarisoft", "virtual.cells=md8475 cells.preset=true", "virtual.cells=manual", "virtual.gnss=manual",
	} {
		t.Run(sets, func(t *testing.T) {
			t.Parallel()
			cases := selected(t, radioCases...)
			if *thorough {
				cases = selected(t)
			}
			passes := 0
			for i, end := range recordRun(t, slowPace+sets, cases...).ends {
				lacksMeans := end.Verdict == record.Skipped && strings.HasPrefix(end.Reason, "this bench lacks") && sets != ""
				if end.Verdict == record.Pass {
					passes++
				} else if !lacksMeans {
					t.Errorf("%s: %s: %s", cases[i].ID(), end.Verdict, end.Reason)
				}
			}
			if passes < len(cases)/2 {
				t.Errorf("only %d of %d cases ran", passes, len(cases))
			}
		})
	}
}

func TestTheRadioIsNeverBookedAgainstTheHandset(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ id, sets, verdict, reason string }{
		{"mcvideo/6.9.1", "cells.cmw500.pcscf=keep", "inconc", "Check that it has 127.0.0.1:"},
		{"mcvideo/6.9.1", "virtual.faults=dau-off", "error", "the data application unit (DAU) is not on"},
		{"mcvideo/6.9.1", slowPace + "timeouts.cell=30s", "error", `is "ON,PEND" after 30s (timeouts.cell)`},
		{"mcvideo/6.9.2", "virtual.faults=second-cable-open", "inconc", "step 8: the handset did not move to Cell 2 within 2m0s (timeouts.attach)"},
		{"mcvideo/6.9.2", slowPace + "virtual.without=ks510", "inconc", "the handset changed cells too late to judge this: 23.2 s"},
		{"mcvideo/6.9.1", slowPace + "gnss.first_fix=10s", "inconc", "step 10-11: the handset seems to have no fix"},
		{"extra/travelled-distance", slowPace + "gnss.first_fix=10s", "inconc", "the handset seems to have no fix"},
		{"mcvideo/6.3.1", slowPace + "gnss.first_fix=10s", "inconc", "the handset seems to have no fix"},
		{"mcvideo/6.9.1", "gnss.level=-144", "inconc", "Check the GNSS cable and gnss.level"},
		{"mcvideo/6.9.2", "gnss.hil=false virtual.faults=stale-position", "inconc", "where it was before the generator restarted"},
		{"mcvideo/6.9.2", "virtual.variations=test-mode-out-of-coverage ue.mmi.driver=none", "skipped", "gnss.reset_before_attach"},
		// A client that has a fix and leaves it out is still failed.
		{"extra/emergency-configuration", slowPace + "virtual.faults=emergency-items-ignored", "fail", "step 4: "},
	} {
		end := recordRun(t, c.sets, selected(t, c.id)...).ends[0]
		if string(end.Verdict) != c.verdict || !strings.Contains(end.Reason, c.reason) {
			t.Errorf("%s with %s: got %s: %s", c.id, c.sets, end.Verdict, end.Reason)
		}
		if c.verdict != "fail" && len(end.Findings) > 0 {
			t.Errorf("%s with %s has findings: %v", c.id, c.sets, end.Findings)
		}
	}
}

func TestARequestJustAfterARestartOfTheSignals(t *testing.T) {
	t.Parallel()
	c := own(t, "- configure_location: {non_emergency: {report: [coordinate]}}\n- move: {to: 7}\n- wait: 12s\n- request_location:\n"+
		"- {purposes: [1], expect_location_report: {report_id: '1', only: [coordinate]}}")
	recordRun(t, slowPace, c).allPass(t)
	for _, variation := range []string{"tcp", "last-known-position"} {
		end := recordRun(t, slowPace+"virtual.without=k109 virtual.variations="+variation, c).ends[0]
		if end.Verdict != record.Inconc || !strings.Contains(end.Reason, "restarted its signals") {
			t.Errorf("%s: got %s: %s", variation, end.Verdict, end.Reason)
		}
	}
}

func TestSlowWorkComesBeforeTheTimers(t *testing.T) {
	t.Parallel()
	r := recordRun(t, slowPace, selected(t, "mcvideo/6.9.2")...)
	r.allPass(t)
	transcript := r.transcript()
	inOrder(t, transcript,
		"CONFigure:DATA:CONTrol:IMS2:SUSage EXTernal", `IMS2:EXTern:PCSCf:ADDRess:IPVFour "127.0.0.1"`,
		"SIGN1:CELL:NAS:EPSNetwork ON", "SIGN1:CELL:NAS:IMSVops SUPPorted", "SIGN1:CELL:RESelection:SEARch:INTRasearch OFF",
		"SOURce:LTE:SIGN1:CELL:STATe ON", "SOURce:LTE:SIGN2:CELL:STATe ON", "SOURce1:BB:GNSS:STATe 1", "AT+CFUN=1",
		"step 1\n", "AT+CATM=1,1", "AT+CUTCR", "AT+CATM=0", "step 2-4", "step 6", "HILPosition:MODE:A", "step 8", "AT+CEREG?",
		"step 13-14", "SOURce:LTE:SIGN1:CELL:STATe ON", "step 15")
	_, afterPreamble, _ := strings.Cut(transcript, "step 1\n")
	if strings.Contains(afterPreamble, "GNSS:STATe 1") {
		t.Error("the generator was restarted within the case")
	}
	if preamble := r.ends[0].Time.Instruments; preamble > 60+20+60+10 {
		t.Errorf("the instruments took %v s, so the two cells and the generator did not start side by side", preamble)
	}
}

func TestWithoutKS510TheLevelsGoUnderTheThreshold(t *testing.T) {
	t.Parallel()
	r := recordRun(t, "virtual.without=ks510", selected(t, "mcptt/6.3.2-update", "mcvideo/6.9.2", "mcvideo/6.9.1")...)
	r.allPass(t)
	beforeAttach, _, _ := strings.Cut(r.transcript(), "AT+CFUN=1")
	testenv.Contains(t, beforeAttach, "SIGN1:DL:PCC:RSEPre:LEVel -103", "SIGN2:DL:PCC:RSEPre:LEVel -109")
	testenv.Contains(t, fmt.Sprint(r.ends[0].Deviations), "both cells are 24 dB weaker")
	if strings.Contains(fmt.Sprint(r.ends[2].Deviations), "weaker") {
		t.Errorf("a case with one cell has deviations: %q", r.ends[2].Deviations)
	}
}

func TestResetBeforeTheAttach(t *testing.T) {
	t.Parallel()
	const sets = "virtual.variations=test-mode-out-of-coverage ue.mmi.driver=none gnss.reset_before_attach=true"
	r := recordRun(t, sets, selected(t, "mcvideo/6.9.1", "mcvideo/6.9.2")...)
	r.allPass(t)
	inOrder(t, r.transcript(), "step postamble", "RSEPre:LEVel -145", "AT+CFUN=1", "AT+CUTCR", "AT+CATM=0", "RSEPre:LEVel -79", "step 1\n")
}

func TestTheBearerGoesOnTheClientsPDN(t *testing.T) {
	t.Parallel()
	r := recordRun(t, "virtual.variations=three-pdns", selected(t, "mcvideo/6.1.1.3")...)
	r.allPass(t)
	testenv.Contains(t, r.transcript(), `CONNection:DEDBearer "7 (mcx-apn)",VIDeo`)
	testenv.Contains(t, fmt.Sprint(r.ends[0].Deviations), "no QCI 69")
}

func TestAHandsetThatAttachesAgainIsAuthorisedAgain(t *testing.T) {
	t.Parallel()
	r := recordRun(t, "virtual.variations=reattaches", selected(t, "mcvideo/6.9.2")...)
	r.allPass(t)
	var registrations []string
	for _, e := range r.events {
		if e.SIP != nil && strings.HasPrefix(e.SIP.Text, "REGISTER") {
			_, callID, _ := strings.Cut(e.SIP.Text, "Call-ID: ")
			registrations = append(registrations, strings.Fields(callID)[0])
		}
	}
	if n := len(slices.Compact(registrations)); n != 3 {
		t.Errorf("%d registrations, want one in each of the three cells", n)
	}
}

func TestOnlyAStepThatUsesThePositionWaitsForAFix(t *testing.T) {
	t.Parallel()
	cases := selected(t, "mcvideo/6.1.1.3", "mcvideo/6.1.1.4", "mcvideo/6.9.1", "mcvideo/6.9.2")
	without, with := recordRun(t, "", cases...), recordRun(t, "gnss.first_fix=60s", cases...)
	with.allPass(t)
	// In 6.9.1 the start-up takes 1 s of the fix's time, and its first timer 9 s. 6.9.2 resets, and moves at once.
	for i, want := range []float64{0, 0, 50, 60} {
		if added := with.ends[i].Seconds - without.ends[i].Seconds; math.Abs(added-want) > want/50 {
			t.Errorf("%s takes %v s longer, want %v", cases[i].ID(), added, want)
		}
		if split := with.ends[i].Time; math.Abs(split.Total()-with.ends[i].Seconds) > 1e-6 {
			t.Errorf("%s took %v s, and its parts are %v", cases[i].ID(), with.ends[i].Seconds, split)
		}
	}
	// 6.9.1 prescribes timers of 10 s and 20 s, a silence of 25 s and 2 s before its last release.
	if split := with.ends[2].Time; math.Abs(split.Prescribed-57) > 0.2 || split.Handset < 50 || split.Bench > 0.1 {
		t.Errorf("the time of 6.9.1 is %v", split)
	}
}

func TestRFRunsOnBetweenCasesAndNotAfterThem(t *testing.T) {
	t.Parallel()
	r := recordRun(t, "", selected(t, "mcvideo/6.1.1.3", "mcvideo/6.9.1", "extra/area", "mcvideo/6.1.1.4")...)
	r.allPass(t)
	transcript := r.transcript()
	if n := strings.Count(transcript, "CELL:STATe ON"); n != 1 {
		t.Errorf("a cell was started %d times", n)
	}
	if n := strings.Count(transcript, "GNSS:STATe 1"); n != 2 {
		t.Errorf("the generator was started %d times, want once, and once more after the move", n)
	}
	inOrder(t, transcript[strings.LastIndex(transcript, "step postamble"):], "SIGN1:CELL:STATe OFF", "OUTPut1:STATe 0")

	fixedTime := recordRun(t, "gnss.start_time=2026-01-31T12:00:00Z", selected(t, "mcvideo/6.1.1.3", "mcvideo/6.1.1.4")...)
	if n := strings.Count(fixedTime.transcript(), "TIME:STARt:DATE 2026,1,31"); n != 2 {
		t.Errorf("%d of 2 cases began at gnss.start_time", n)
	}
	raw := own(t, "- send_scpi: {to: cells, command: 'CONF:LTE:SIGN1:DL:RSEP:LEV -130'}\n- {purposes: [1], expect_silence: 1s}")
	recordRun(t, "", raw, selected(t, "mcvideo/6.1.1.3")[0]).allPass(t)
}

func TestFaultsAreCaughtWithSlowDevices(t *testing.T) {
	cases := selected(t, "mcvideo/6.9.?", "extra/travelled-distance")
	if *thorough {
		cases = selected(t)
	}
	for _, c := range cases {
		t.Run(c.ID(), func(t *testing.T) {
			t.Parallel()
			testenv.Check(t, SelfTestWith(t.Context(), []*Case{c}, strings.Fields(slowPace), func(f Finding) {
				if !f.Caught {
					t.Errorf("%s, due at step %s: %s: %s", f.Fault, f.Step, f.Verdict, f.Reason)
				}
			}))
		})
	}
}
