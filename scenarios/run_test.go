package scenarios

import (
	"flag"
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/handset"
)

func selected(t testing.TB, patterns ...string) []*Case {
	t.Helper()
	cases, err := Select(patterns...)
	testenv.Check(t, err)
	return cases
}

// onVirtual runs cases on the virtual bench. sets holds KEY=VALUE settings with spaces between them.
func onVirtual(t testing.TB, sets string, options bench.Options, cases ...*Case) []bench.CaseResult {
	t.Helper()
	config, err := bench.VirtualConfig(strings.Fields(sets)...)
	testenv.Check(t, err)
	result, err := bench.Run(t.Context(), config, cases, options)
	testenv.Check(t, err)
	return result.Cases
}

func allPass(t testing.TB, results []bench.CaseResult) {
	t.Helper()
	for _, r := range results {
		if r.Verdict != "pass" {
			t.Errorf("%s: %s: %s", r.ID, r.Verdict, r.Reason)
		}
	}
}

var thorough = flag.Bool("thorough", false, "run every case with the full bootstrap under every variation, and the whole of each sweep")

// oneOfEachKind are the cases that stand for the rest where a test multiplies them by something else.
var oneOfEachKind = []string{
	"extra/mcptt-authorisation", "mcvideo/6.9.2", "mcptt/6.3.2-update",
	"mcvideo/6.1.1.2", "mcvideo/6.1.1.9", "mcvideo/6.1.1.12", "mcvideo/6.1.3.1", "mcvideo/6.1.4.2", "mcvideo/6.2.1", "mcvideo/6.3.1",
	"derived/mcptt/5.6", "derived/mcptt/6.1.1.1", "derived/mcptt/6.1.1.4", "derived/mcptt/6.1.1.5",
}

// swept returns every case with -thorough, and else one of each kind.
func swept(t testing.TB) []*Case {
	if *thorough {
		return selected(t)
	}
	return selected(t, oneOfEachKind...)
}

func TestEveryCasePassesARightHandset(t *testing.T) {
	benches := []string{
		"", "ims.transport=udp ims.auth=none mcx.encrypt_xml=false mcx.sign_xml=false mcx.protect_media=false", "ims.auth=digest", "ims.listen=[::1]:0 ims.transport=tcp", "virtual.latency=400ms",
		"usim.opc=cd63cb71954a9f4e48a5994e37a02baf cells.band=38 cells.earfcn=38000 cells.cell4.mnc=011",
		"gnss.location1.latitude=-33.9 gnss.location7.latitude=-33.9005 gnss.location8.latitude=-33.901 gnss.location1.longitude=179.9999 gnss.location7.longitude=-179.9999 gnss.location8.longitude=-179.9999",
	}
	for variation := range handset.Variations {
		if *thorough || !slices.Contains(handset.Habits, variation) { // field-client has them all
			benches = append(benches, "virtual.variations="+string(variation))
		}
	}
	for _, sets := range benches {
		t.Run(sets, func(t *testing.T) {
			t.Parallel()
			if strings.Contains(sets, "::1") {
				probe, err := net.Listen("tcp", "[::1]:0")
				if err != nil {
					t.Skip("no IPv6 loopback:", err)
				}
				_ = probe.Close()
			}
			allPass(t, onVirtual(t, sets+" media.hold=200ms", bench.Options{}, fitFor(sets, swept(t))...))
		})
	}
}

func TestEveryPurposeHasAFaultThatIsCaught(t *testing.T) {
	for _, c := range selected(t) {
		t.Run(c.ID(), func(t *testing.T) {
			t.Parallel()
			untested := c.purposes()
			testenv.Check(t, SelfTest(t.Context(), []*Case{c}, func(f Finding) {
				if !f.Caught {
					t.Errorf("%s, due at step %s: %s: %s", f.Fault, f.Step, f.Verdict, f.Reason)
				}
				untested = slices.DeleteFunc(untested, func(n int) bool { return n == f.Purpose })
			}))
			if len(untested) > 0 {
				t.Errorf("purposes %v have no fault", untested)
			}
		})
	}
}

func TestWhoIsBlamed(t *testing.T) {
	for _, c := range []struct{ id, sets, verdict, purposes, reason string }{
		{"mcvideo/6.9.1", "virtual.faults=slow-timers", "fail", "1:inconc 2:fail 3:inconc", "step 15-17: too late: got 24.0 s"},
		{"mcvideo/6.9.1", "virtual.faults=slow-timers tolerances.timer=21%", "pass", "1:pass 2:pass 3:pass", ""},
		{"mcvideo/6.9.1", "virtual.variations=fast-timers tolerances.timer=7%", "fail", "2:fail", "too early"},
		{"mcvideo/6.9.1", "virtual.faults=old-triggers-kept", "fail", "1:pass 2:pass 3:fail", "step 24"},
		{"mcvideo/6.9.1", "virtual.faults=reports-twice", "fail", "2:fail", "step 15-17"},
		{"mcptt/6.3.2-update", "virtual.faults=reports-twice", "fail", "1:inconc", "step 4: unexpected MCPTT NonEmergency report"},
		{"mcptt/6.3.2", "virtual.faults=refuses-trigger-removal", "inconc", "1:pass 2:inconc", `step 4-4A: status: got "400 Bad Request"`},
		{"mcptt/6.3.2", "virtual.faults=never-registers", "inconc", "1:inconc 2:inconc", "did not register as sip:user-a@ims.example.org within 2m0s (timeouts.preamble): it has reached this PC over HTTP, but sent no REGISTER. The modem says: radio on, SIM READY, registered, cell 0x0000100, RSRP -79 dBm"},
		{"mcptt/6.3.2", "virtual.faults=never-registers mcx.bootstrap=preshared", "inconc", "1:inconc", "(timeouts.preamble): nothing came"},
		{"mcptt/6.3.2", "cells.level=-130 cells.neighbour_level=-140", "inconc", "1:inconc", "did not register in Cell 1 within 2m0s (timeouts.attach). The modem says: radio on, SIM READY, searching"},
		{"mcptt/6.3.2", "cells.level=-31", "error", "1:error", "-222"},
		{"mcvideo/6.9.1", "virtual.faults=cell-drops-out", "error", "1:error 2:error 3:error", "should be ON,ADJ and is \"OFF,ADJ\"; see the CMW500's screen. The step had seen: no location report came"},
		{"mcvideo/6.9.1", "virtual.faults=gnss-stops", "error", "2:error", "not on the air"},
		{"mcvideo/6.9.2", "gnss.speed=2", "pass", "1:pass", ""},
		{"mcvideo/6.9.2", "gnss.driver=none", "skipped", "1:skipped", "this bench lacks a GNSS generator (gnss.driver)"},
		{"mcvideo/6.9.2", "cells.cmw500.instances=1", "skipped", "3:skipped", "a second cell"},
		{"mcptt/6.3.2-update", "cells.cmw500.instances=1", "pass", "1:pass", ""},
		{"mcvideo/6.9.2", "virtual.variations=no-test-commands ue.mmi.driver=none", "skipped", "1:skipped", "nobody can do it"},
	} {
		r := onVirtual(t, c.sets, bench.Options{}, selected(t, c.id)...)[0]
		if r.Verdict != c.verdict || !strings.Contains(fmt.Sprint(r.Purposes), c.purposes) || !strings.Contains(r.Reason, c.reason) {
			t.Errorf("%s with %s: got %s %v: %s", c.id, c.sets, r.Verdict, r.Purposes, r.Reason)
		}
	}
}

func own(t *testing.T, steps string) *Case {
	t.Helper()
	c, err := Load(testenv.File(t, "own.yaml", "id: own\ntitle: t\nservice: mcptt\npurposes: {1: p}\nsteps:\n"+steps))
	testenv.Check(t, err)
	return c
}

func TestWhatNeverPasses(t *testing.T) {
	for _, c := range []struct{ sets, steps, verdict, reason string }{
		{"virtual.faults=cell-drops-out", "- {purposes: [1], expect_silence: 30s}", "error", "postamble: the cell"},
		{"ue.mmi.driver=none", "- {purposes: [1], user_check: registered}", "inconc", "nobody can do it"},
		{"", "- {purposes: [1], user_check: {text: Is it blue}}", "inconc", "Is it blue"},
		{"", "- {purposes: [1], user_check: emergency}", "fail", "got no, want yes"},
		{"", "- user_action: {text: Shake it}\n- {purposes: [1], expect_silence: 1s}", "skipped", "Shake it"},
		{"", "- {purposes: [1], request_location: }\n- wait: 1s", "inconc", "postamble: unexpected MCPTT NonEmergency report"},
		{"", "- start_timer: {name: t, length: 1s}\n- wait: 2s\n- request_location:\n- {purposes: [1], expect_location_report: {before: t, only: []}}", "error", "the bench was too slow"},
	} {
		if r := onVirtual(t, c.sets, bench.Options{}, own(t, c.steps))[0]; r.Verdict != c.verdict || !strings.Contains(r.Reason, c.reason) {
			t.Errorf("%s: got %s: %s", c.steps, r.Verdict, r.Reason)
		}
	}
}

func TestPromptAnswersACheck(t *testing.T) {
	var console testenv.Output
	c := own(t, "- {purposes: [1], user_check: {text: 'Is it blue?'}}")
	r := onVirtual(t, "ue.mmi.driver=prompt cells.driver=none", bench.Options{Console: &console, Input: strings.NewReader("y\nn\n")}, c, c)
	if testenv.Contains(t, console.String(), ">>> Is it blue? y or n"); r[0].Verdict != "pass" || r[1].Verdict != "fail" {
		t.Errorf("got %+v", r)
	}
}
