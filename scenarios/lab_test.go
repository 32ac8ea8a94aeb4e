package scenarios

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
)

// onLab runs steps on the virtual devices, with more keys under ue.
func onLab(t *testing.T, ue, steps string) bench.CaseResult {
	t.Helper()
	config, err := bench.LoadConfig(testenv.File(t, "lab.yaml", "cells.driver: virtual\ngnss.driver: virtual\nue:\n  at.port: virtual\n  "+ue))
	testenv.Check(t, err)
	result, err := bench.Run(t.Context(), config, []*Case{own(t, steps)}, bench.Options{})
	testenv.Check(t, err)
	return result.Cases[0]
}

func TestWhoIsBlamedWithALabsCommands(t *testing.T) {
	const check, quiet = "- {purposes: [1], user_check: registered}", "\n- {purposes: [1], expect_silence: 1s}"
	testenv.Program(t, "false", "coreutils")
	exec := func(commands string) string { return "mmi: {driver: exec, patience: 1s, exec: {" + commands + "}}" }
	at := func(commands string) string { return "mmi: {driver: at, at: {" + commands + "}}" }
	for _, c := range []struct{ ue, steps, verdict, reason string }{
		{exec("checks: {registered: [true]}"), check, "pass", ""},
		{exec("checks: {registered: [false]}"), check, "fail", "got no, want yes"},
		{exec("checks: {registered: [./absent]}"), check, "error", "ue.mmi.exec.checks.registered: ./absent"},
		{exec("checks: {emergency: [true]}"), check, "inconc", "ue.mmi.exec.checks has no registered"},
		{exec("checks: {emergency: [true]}"), "- user_action: end_call" + quiet, "skipped", `for "end_call"`},
		{exec("actions: {enter_emergency: [false]}"), "- user_action: enter_emergency" + quiet, "error", "exit status 1"},
		{at("checks: {registered: {command: 'AT+CEREG?', expect: '+CEREG: 2,1,*'}}"), check, "pass", ""},
		{at("actions: {switch_off: AT+CFUN=4}, checks: {registered: {command: 'AT+CEREG?', expect: '+CEREG: 2,1,*'}}"), "- user_action: switch_off\n" + check, "fail", "got no"},
		{at("checks: {registered: {command: AT+CGMM, expect: a, otherwise: b}}"), check, "error", `got "virtual handset", which is neither "a" nor "b"`},
		{at("checks: {registered: {command: AT+NONE, expect: a}}"), check, "error", "+CME ERROR: 4"},
		{at("actions: {enter_emergency: AT+NONE}"), "- user_action: enter_emergency" + quiet, "error", "ue.mmi.at.actions.enter_emergency"},

		{"", "- {purposes: [1], send_at: {command: AT+CGMM}}", "pass", ""},
		{"", "- {purposes: [1], send_at: {command: AT, expect: OK}}", "pass", ""},
		{"", "- {purposes: [1], send_at: {command: 'AT+CPIN?', expect: '+cpin:ready'}}", "pass", ""},
		{"", "- {purposes: [1], send_at: {command: AT+NONE, expect: [ERROR, '+CME ERROR: *']}}", "pass", ""},
		{"", "- {purposes: [1], send_at: {command: AT+NONE, expect: '*'}}", "fail", "operation not supported"},
		{"", "- {purposes: [1], send_at: {command: AT, expect: ERROR}}", "fail", `AT: got "OK", want "ERROR"`},
		{"", "- send_at: {command: AT+CGMM, expect: other}" + quiet, "inconc", `got "virtual handset", want "other"`},

		{"", "- send_scpi: {to: gnss, command: 'OUTPut1:STATe?', expect: [1, ON]}" + quiet, "pass", ""},
		{"", "- send_scpi: {to: cells, command: '*CLS'}" + quiet, "pass", ""},
		{"", "- send_scpi: {to: gnss, command: 'OUTPut1:STATe?', expect: 0}" + quiet, "error", `got "1", want "0"`},
		{"", "- send_scpi: {to: cells, command: NONSense 1}" + quiet, "error", "-113"},
		{"", "- send_scpi: {to: cells, command: 'CONFigure:LTE:SIGN1:CELL:SECurity:SKEY?', expect: 0}" + quiet, "error", `got "#H…"`},

		{"quirks: {reset_location: AT+NONE}", "- reset_utc_and_location:" + quiet, "error", "ue.quirks.reset_location: AT+NONE"},
		{"quirks: {radio_on: AT+NONE}", quiet, "inconc", "AT+NONE"},
	} {
		if r := onLab(t, c.ue, c.steps); r.Verdict != c.verdict || !strings.Contains(r.Reason, c.reason) {
			t.Errorf("%s %s: got %s: %s", c.ue, c.steps, r.Verdict, r.Reason)
		}
	}
}

func TestQuirksAreSentAndListed(t *testing.T) {
	dir := t.TempDir()
	sets := "virtual.variations=no-test-commands ue.mmi.driver=none ue.quirks.setup=AT+CIMI ue.quirks.radio_off=AT+CFUN=0 ue.quirks.reset_location=AT+COPS=3,2"
	allPass(t, onVirtual(t, sets, bench.Options{Dir: dir}, selected(t, "mcvideo/6.9.2")...))
	for name, want := range map[string][]string{
		"journal.jsonl": {`"text":"AT+CIMI"`, `"text":"AT+CFUN=0"`, `"text":"AT+COPS=3,2"`},
		"result.json":   {"ue.quirks.setup=AT+CIMI", "ue.quirks.radio_off=AT+CFUN=0", "ue.quirks.reset_location=AT+COPS=3,2"},
		"junit.xml":     {"ue.quirks.reset_location="},
		"report.html":   {"ue.quirks.reset_location="},
	} {
		text, err := os.ReadFile(filepath.Join(dir, name))
		testenv.Check(t, err)
		testenv.Contains(t, string(text), want...)
	}

	// Two handsets in a row that do not register make recovery reset the modem.
	var console testenv.Output
	c := own(t, "- {purposes: [1], expect_silence: 1s}")
	onVirtual(t, "virtual.faults=never-registers timeouts.preamble=1s ue.quirks.reset=AT+XRESET", bench.Options{Console: &console}, c, c, c)
	testenv.Contains(t, console.String(), "modem reset did not work: AT+XRESET", "ue.quirks.reset=AT+XRESET")
}

func TestASectorIsAnArea(t *testing.T) { allPass(t, onVirtual(t, "", bench.Options{}, sector(t))) }

// sector has the one shape that no built-in case sends, since its units are an interpretation.
func sector(t *testing.T) *Case {
	return own(t, `
- configure_location:
    non_emergency: {report: [coordinate], minimum_interval: 1s}
    triggers: {type: ExitSpecificAreaType, id: OUT, area: {around: 1, radius: 50}}
- travel: {north: -100, speed: 5}
- start_timer: {name: t, length: 10s}
- {purposes: [1], expect_location_report: {at: t, triggers: [OUT], only: [coordinate]}}`)
}

func TestRawCommandsAreKnown(t *testing.T) {
	if !own(t, "- send_scpi: {to: gnss, command: '*RST'}\n- {purposes: [1], expect_silence: 1s}").HasRawCommands() {
		t.Error("send_scpi is not raw")
	}
	if !own(t, "- {purposes: [1], send_at: {command: AT}}").HasRawCommands() {
		t.Error("send_at is not raw")
	}
	for _, c := range selected(t) {
		if c.HasRawCommands() {
			t.Errorf("%s has raw commands", c.ID())
		}
	}
}

func TestACasesTrackingAreaEndsWithIt(t *testing.T) {
	same := own(t, "- configure_location: {triggers: {type: AnyTrackingAreaChange, id: a}}\n- change_cells: {serving: 2}\n- {purposes: [1], expect_silence: 20s}")
	allPass(t, onVirtual(t, "", bench.Options{}, selected(t, "extra/tracking-area-change")[0], same))
	allPass(t, onVirtual(t, "cells.cell2.tac=7", bench.Options{}, selected(t, "extra/tracking-area-change")...))
}

func TestOnlyAnOrdinaryGroupCallTriggersAReport(t *testing.T) {
	c, err := Load(testenv.File(t, "call.yaml", `{id: a, title: t, service: mcvideo, purposes: {1: p}, steps: [
  {configure_location: {non_emergency: {report: [coordinate], minimum_interval: 1s}, triggers: {type: GroupCallNonEmergency, id: CALL}}},
  {ct_call: {priority: emergency}}, {purposes: [1], expect_silence: 3s}, {ct_release: },
  {ct_call: }, {purposes: [1], expect_location_report: {triggers: [CALL], only: [coordinate]}}, {purposes: [1], expect_silence: 3s}]}`))
	testenv.Check(t, err)
	allPass(t, onVirtual(t, "", bench.Options{}, c))
}

func TestEstimate(t *testing.T) {
	c := own(t, "- wait: 90s\n- user_action: {text: Shake it}\n- send_at: {command: AT+NONE}\n- {purposes: [1], expect_silence: 30s}")
	for range 2 {
		if got, err := c.Estimate(t.Context()); err != nil || got < 120*time.Second || got > 125*time.Second {
			t.Errorf("got %v, %v", got, err)
		}
	}
	got, err := own(t, "- wait: 90s\n- {purposes: [1], expect_location_report: {within: 1s, only: []}}\n- wait: 5m").Estimate(t.Context())
	if testenv.Fails(t, err, "ends as fail"); got < 91*time.Second || got > 96*time.Second {
		t.Errorf("got %v", got)
	}
}
