package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/bench"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure/startup"
	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/handset"
)

// keptRun is a run with keep_registered, as its journal has it.
type keptRun struct {
	results  []bench.CaseResult
	events   []record.Event
	attaches string // a letter an attempt: A if it switched the radio on, k if it lists the deviation instead
}

func runKept[C bench.Case](ctx context.Context, t testing.TB, sets string, plan bench.Plan, cases ...C) (run keptRun) {
	t.Helper()
	dir := t.TempDir()
	plan.KeepRegistered = true
	result, err := bench.RunPlan(ctx, bench.Order{Sets: strings.Fields(sets), Plan: plan}, func(...string) ([]C, error) { return cases, nil }, bench.Options{Dir: dir})
	testenv.Check(t, err)
	run.results, run.events = result.Cases, journal(t, dir)
	radio := ""
	for _, e := range run.events {
		switch {
		case e.AT != nil && strings.HasPrefix(e.AT.Text, "AT+CFUN="):
			if radio = e.AT.Text; radio == "AT+CFUN=1" {
				run.attaches += "A"
			}
		case e.CaseEnd != nil && slices.Contains(e.CaseEnd.Deviations, startup.KeptDeviation):
			run.attaches += "k"
		}
	}
	if radio != "AT+CFUN=4" {
		t.Errorf("the run ends with %q", radio)
	}
	return run
}

func (r keptRun) says(text string) bool {
	return slices.ContainsFunc(r.events, func(e record.Event) bool {
		return e.StepEnd != nil && strings.Contains(e.StepEnd.Reason, text) || e.Note != nil && strings.Contains(e.Note.Text, text)
	})
}

// idle passes any handset that starts up, and leaves it ready for c.
func idle(t testing.TB, c *Case) *Case {
	const text = "{id: idle, title: t, service: %s, preamble: {chat_group: %v, multi_talker_group: %v}, " +
		"purposes: {1: p}, steps: {purposes: 1, expect_silence: 1s}}"
	p := c.file.Preamble
	first, err := Load(testenv.File(t, "idle.yaml", fmt.Sprintf(text, c.file.Service, p.ChatGroup, p.MultiTalkerGroup)))
	testenv.Check(t, err)
	return first
}

func TestEveryCasePassesAKeptHandset(t *testing.T) {
	t.Parallel()
	// The attaches are known for the cases that come first. The rest of the catalogue follows them.
	all := selected(t, "mcptt/6.3.2*", "mcvideo/6.1.*[0-9]", "mcvideo/6.9.?", "*")
	run := runKept(t.Context(), t, "", bench.Plan{}, all...)
	if allPass(t, run.results); !strings.HasPrefix(run.attaches, "AkAkkkkAAkkAAAkAkkkAAkkAk") {
		t.Errorf("got %s", run.attaches)
	}
	benches := []string{"mcx.bootstrap=preshared", "mcx.bootstrap=preshared pics.emergency_alert=true virtual.variations=lossy-udp"}
	if *thorough {
		for _, variation := range slices.Sorted(maps.Keys(handset.Variations)) {
			benches = append(benches, "virtual.variations="+string(variation))
		}
	}
	cases := slices.DeleteFunc(swept(t), needsServers)
	var twice []*Case
	for _, c := range cases {
		twice = append(twice, c, c)
	}
	allPass(t, runKept(t.Context(), t, "mcx.bootstrap=preshared media.hold=100ms", bench.Plan{}, twice...).results)
	for seed, sets := range benches {
		t.Run(sets, func(t *testing.T) {
			t.Parallel()
			run := runKept(t.Context(), t, sets+" media.hold=100ms", bench.Plan{Shuffle: new(uint64(seed))}, cases...)
			if allPass(t, run.results); run.says("is switched off and on: ") || !strings.Contains(run.attaches, "k") {
				t.Errorf("a handset could not be restored: %s", run.attaches)
			}
		})
	}
}

func TestAKeptHandsetHidesNoFault(t *testing.T) {
	for _, c := range swept(t) {
		faults := c.file.Faults
		if c.file.Preamble.UntilAttach || c.file.Preamble.ManualAnswer { // these never take a handset over
			continue
		} else if !*thorough {
			faults = faults[:1]
		}
		t.Run(c.ID(), func(t *testing.T) {
			t.Parallel()
			for _, f := range faults {
				run := runKept(t.Context(), t, "virtual.faults="+string(f.Fault), bench.Plan{}, idle(t, c), c)
				if r := run.results[1]; run.attaches != "Ak" || r.Verdict != "fail" || r.Step != f.Step {
					t.Errorf("%s, due at step %s: %s, %s: %s", f.Fault, f.Step, run.attaches, r.Verdict, r.Reason)
				}
			}
		})
	}
}

func TestWhenAHandsetIsNotKept(t *testing.T) {
	const quiet = "\n- {purposes: [1], expect_silence: 1s}"
	next := own(t, "- request_location:\n- {purposes: [1], expect_location_report: {report_id: '1', only: [serving_ecgi, coordinate, neighbouring_ecgi]}}")
	for _, c := range []struct{ sets, steps, attaches, says string }{
		{"", "- configure_location: {triggers: {type: PeriodicReport, id: p, every: 1s}}" + quiet, "Ak", "stayed registered after own"},
		{"", "- change_cells: {serving: 4, neighbours: [2]}\n- travel: {north: 900, speed: 100}\n- wait: 10s" + quiet, "Ak", "stays registered"},
		{"", "- {purposes: [1], user_check: emergency}", "AA", "got no"},
		{"", "- user_action: enter_emergency" + quiet, "AA", `the effect of "Put the client into the emergency state"`},
		{"", "- send_at: {command: AT}" + quiet, "AA", "its raw commands"},
		{"", "- user_action: {text: Shake it}" + quiet, "A", "Shake it"},
	} {
		run := runKept(t.Context(), t, c.sets, bench.Plan{}, own(t, c.steps), next)
		if allPass(t, run.results[1:]); run.attaches != c.attaches || !run.says(c.says) {
			t.Errorf("%s: got %s, and %+v", c.steps, run.attaches, run.results)
		}
	}
	skipped := own(t, "- user_action: {text: Shake it}"+quiet)
	if run := runKept(t.Context(), t, "", bench.Plan{}, next, skipped, next); run.attaches != "Ak" {
		t.Errorf("across a skipped case: got %s", run.attaches)
	}
	peril, err := Load(testenv.File(t, "peril.yaml", `{id: a, title: t, service: mcvideo, purposes: {1: p}, steps: [
  {ct_call: {priority: emergency}}, {ct_modify: {priority: imminent_peril}}, {ct_modify: {priority: normal}}, {purposes: [1], ct_release: }]}`))
	if testenv.Check(t, err); !runKept(t.Context(), t, "", bench.Plan{}, peril).says("not cancelled") {
		t.Error("an emergency that gave way to an imminent peril counts as cancelled")
	}
	alerting := selected(t, "mcvideo/6.1.1.1")[0]
	if run := runKept(t.Context(), t, "pics.emergency_alert=true", bench.Plan{Repeat: 2}, alerting); run.attaches != "AA" || !run.says("an emergency alert") {
		t.Errorf("after an alert: got %s", run.attaches)
	}
}

// disturbed is a case before whose preamble something happens to the bench.
type disturbed struct {
	*Case
	by func(context.Context, *engine.Attempt) error
}

func (d disturbed) Script() *engine.Case {
	script := d.Case.Script()
	script.Steps = func(a *engine.Attempt) []engine.Step {
		steps := d.Case.Script().Steps(a)
		preamble := steps[0].Run
		steps[0].Run = func(ctx context.Context) error {
			if a.Kept != nil {
				if err := d.by(ctx, a); err != nil {
					return err
				}
			}
			return preamble(ctx)
		}
		return steps
	}
	return script
}

func TestAKeptHandsetThatIsLostCostsNoVerdict(t *testing.T) {
	c := selected(t, "mcptt/6.3.2-update")[0]
	for says, by := range map[string]func(context.Context, *engine.Attempt) error{
		"its registration has ended": func(_ context.Context, a *engine.Attempt) error {
			a.SS.Forget(string(a.Settings.Identities.IMPU))
			return nil
		},
		"unexpected INVITE": func(ctx context.Context, a *engine.Attempt) error {
			return cmp.Or(a.MMI.Act(ctx, mmi.Action(mmi.GroupCall)), a.Clock.Sleep(ctx, time.Second))
		},
		"no response to the MESSAGE": func(ctx context.Context, a *engine.Attempt) error { return a.Modem.SetRadio(ctx, false) },
		"GNSS simulation is not on": func(ctx context.Context, a *engine.Attempt) error {
			return a.SCPI[record.GNSS].Set(ctx, "OUTPut1:STATe 0")
		},
	} {
		run := runKept(t.Context(), t, "", bench.Plan{Repeat: 2}, disturbed{c, by})
		if allPass(t, run.results); run.attaches != "AA" || !run.says(says) {
			t.Errorf("%s: got %s", says, run.attaches)
		}
	}
}

func TestAKeptBenchEndsWithRFOff(t *testing.T) {
	for _, interrupt := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		run := runKept(ctx, t, "", bench.Plan{Repeat: 2}, disturbed{selected(t, "mcptt/6.3.2-update")[0], func(context.Context, *engine.Attempt) error {
			if interrupt {
				cancel()
			}
			return nil
		}})
		last := map[string]string{}
		for _, e := range run.events {
			if e.SCPI != nil {
				if header, value, _ := strings.Cut(e.SCPI.Text, " "); strings.HasSuffix(header, ":CELL:STATe") || header == "OUTPut1:STATe" {
					last[header] = value
				}
			}
		}
		if got := fmt.Sprint(last); got != "map[OUTPut1:STATe:0 SOURce:LTE:SIGN1:CELL:STATe:OFF SOURce:LTE:SIGN2:CELL:STATe:OFF]" {
			t.Errorf("interrupted %v: got %s", interrupt, got)
		}
	}
}
