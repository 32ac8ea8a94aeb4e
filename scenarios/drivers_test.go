package scenarios

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/settings"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/virtual/callbox"
	"mcxbench/internal/virtual/gsg"
	"mcxbench/internal/virtual/md8475"
	"mcxbench/internal/virtual/uxm"
)

func TestReportTriggeringWithEveryDriverAndTransport(t *testing.T) {
	const identities, second, release, moving = "known cell identities", "a second cell", "release the RRC connection", "can move the receiver"
	lacking := map[string][]string{
		"virtual.cells=amarisoft cells.preset=true":                   nil,
		"virtual.cells=manual":                                        nil,
		"virtual.cells=amarisoft":                                     nil,
		"virtual.cells=uxm":                                           {identities},
		"virtual.cells=md8475":                                        {second, identities, release},
		"virtual.cells=md8475 cells.preset=true":                      {second, release},
		"virtual.gnss=manual":                                         {moving},
		"virtual.gnss=gsg gnss.move=false":                            {moving},
		"virtual.cells=uxm cells.preset=true cells.second_cell=false": {second},
		"cells.profile=../cells/testdata/cmw500.yaml":                 nil,
	}
	for _, transport := range []string{"socket", "hislip", "vxi11"} {
		lacking["virtual.transport="+transport] = nil
		lacking["virtual.cells=uxm cells.preset=true virtual.gnss=gsg virtual.transport="+transport] = nil
	}
	c := selected(t, "mcvideo/6.9.2")[0]
	for sets, missing := range lacking {
		t.Run(sets, func(t *testing.T) {
			t.Parallel()
			r := onVirtual(t, sets, bench.Options{}, c)[0]
			if want := map[bool]string{true: "pass", false: "skipped"}[missing == nil]; r.Verdict != want || missing != nil && strings.Count(r.Reason, "; ") != len(missing)-1 {
				t.Errorf("got %s: %s; want %s for %q", r.Verdict, r.Reason, want, missing)
			}
			testenv.Contains(t, r.Reason, missing...)

			s, _, err := settings.Load(settings.Sources{Sets: strings.Fields(sets)})
			testenv.Check(t, err)
			for _, need := range own(t, "- change_cells: {serving: 2}\n- move: {to: 7}\n- {purposes: 1, expect_silence: 1s}").needs()[1:] {
				if need.Met(&engine.Rig{Settings: s}) == strings.Contains(r.Reason, need.What) {
					t.Errorf("with nothing open, the bench is wrong about %s", need.What)
				}
			}
		})
	}
}

func TestOtherDriversBlameTheRightParty(t *testing.T) {
	for _, c := range []struct{ id, sets, verdict, reason string }{
		{"mcvideo/6.9.1", "virtual.cells=amarisoft virtual.faults=cell-drops-out", "error", "should have a gain"},
		{"mcvideo/6.9.1", "virtual.cells=uxm virtual.faults=cell-drops-out", "error", "cell 1 is not on the air"},
		{"mcvideo/6.9.1", "virtual.cells=md8475 virtual.faults=cell-drops-out", "error", "cell 1 is not on the air"},
		{"mcvideo/6.9.1", "virtual.gnss=gsg virtual.faults=gnss-stops", "error", "not on the air"},
		{"mcvideo/6.9.2", "virtual.gnss=gsg virtual.faults=stale-position", "fail", "m off"},
		{"mcvideo/6.9.2", "virtual.cells=amarisoft virtual.faults=stale-cell", "fail", "[Cell 1]"},
		{"mcptt/6.3.2", "virtual.cells=uxm cells.preset=false", "skipped", "known cell identities"},
		{"extra/tracking-area-change", "virtual.cells=uxm", "skipped", "sets a cell's tracking area"},
		{"mcvideo/6.1.1.1", "virtual.cells=md8475 virtual.gnss=manual", "pass", ""},
	} {
		if r := onVirtual(t, "cells.preset=true "+c.sets, bench.Options{}, selected(t, c.id)...)[0]; r.Verdict != c.verdict || !strings.Contains(r.Reason, c.reason) {
			t.Errorf("%s with %s: got %s: %s", c.id, c.sets, r.Verdict, r.Reason)
		}
	}
}

func TestACallOnAnAmarisoftWithAPassword(t *testing.T) {
	const password = "open-sesame"
	dir, sets := t.TempDir(), "virtual.cells=amarisoft cells.amarisoft.password="+password
	allPass(t, onVirtual(t, sets, bench.Options{Dir: dir}, selected(t, "mcvideo/6.1.1.1")...))
	testenv.Check(t, filepath.WalkDir(dir, func(path string, entry os.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		if strings.Contains(string(data), password) || strings.Contains(string(data), "not performed") {
			t.Errorf("%s has the password, or a step that was not performed", entry.Name())
		}
		if entry.Name() == "journal.jsonl" {
			testenv.Contains(t, string(data), "authenticate", `\"qci\":67`, "ue_deactivate_bearer")
		}
		return err
	}))
}

func TestTheProfileOfTheManual(t *testing.T) {
	page, err := os.ReadFile("../docs/profiles.md")
	testenv.Check(t, err)
	example := string(regexp.MustCompile("(?s)```yaml\n(format: 1.*?)```").FindSubmatch(page)[1])
	dir, c := t.TempDir(), selected(t, "mcptt/6.3.2-update")[0]
	allPass(t, onVirtual(t, "cells.profile="+testenv.File(t, "own.yaml", example), bench.Options{Dir: dir}, c))
	result, err := os.ReadFile(filepath.Join(dir, "result.json"))
	testenv.Check(t, err)
	testenv.Contains(t, string(result), "a cell that drops out is not noticed", "this bench has no second cell")

	// The lab leaves the identities to its hands, and gets one wrong.
	slip := strings.Replace(example, "{eci_binary}", "111", 1)
	if r := onVirtual(t, "cells.preset=true cells.profile="+testenv.File(t, "own.yaml", slip), bench.Options{}, c)[0]; r.Verdict != "error" || !strings.Contains(r.Reason, "ECI 0x0000007") {
		t.Errorf("got %s: %s", r.Verdict, r.Reason)
	}
}

const noHandset = "ue.at.port=none ims.auth=none mcx.bootstrap=preshared mcx.encrypt_xml=false mcx.sign_xml=false ims.listen=127.0.0.1:0 "

// withoutPauses gives the settings for a built-in profile less its pauses, for a test on the wall clock.
func withoutPauses(t *testing.T, name string) string {
	text, err := os.ReadFile("../configs/profiles/" + name + ".yaml")
	testenv.Check(t, err)
	quick := regexp.MustCompile(`(?m)^ *- pause:.*\n`).ReplaceAllString(string(text), "")
	return " cells.driver=profile cells.profile=" + testenv.File(t, name+".yaml", quick)
}

func TestRFGoesOffOnEveryWayOut(t *testing.T) {
	setup := air.Setup{Clock: clock.Wall{}}
	for range 3 {
		setup.Cells = append(setup.Cells, air.Preset{Cell: air.Cell{MCC: "001", MNC: "01", TAC: 1, ECI: 0x100}, EARFCN: 300, Bandwidth: 10})
	}
	simulators := map[string]func(*testing.T) (air.LTE, string){
		"uxm": func(t *testing.T) (air.LTE, string) {
			box, err := uxm.Start(setup)
			testenv.Check(t, err)
			t.Cleanup(box.Close)
			return box, "cells.resource=" + box.Resource() + withoutPauses(t, "uxm")
		},
		"md8475": func(t *testing.T) (air.LTE, string) {
			box, err := md8475.Start(setup)
			testenv.Check(t, err)
			t.Cleanup(box.Close)
			return box, "cells.resource=" + box.Resource() + withoutPauses(t, "md8475")
		},
		"amarisoft": func(t *testing.T) (air.LTE, string) {
			box := callbox.Start(setup, -40, "")
			t.Cleanup(box.Close)
			enb, mme := box.Addresses()
			return box, "cells.driver=amarisoft cells.amarisoft.full_level=-40 cells.amarisoft.enb=" + enb + " cells.amarisoft.mme=" + mme
		},
	}
	for name, start := range simulators {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, way := range []string{"verdict", "interrupt", "panic"} {
				cells, address := start(t)
				gnss, err := gsg.Start(air.SkySetup{Clock: clock.Wall{}})
				testenv.Check(t, err)
				t.Cleanup(gnss.Close)
				radiating := func() string {
					_, fix := gnss.Fix()
					return fmt.Sprint(len(cells.Cells()), fix)
				}
				config, err := bench.VirtualConfig(strings.Fields(noHandset + address + " gnss.driver=gsg gnss.resource=" + gnss.Resource() + " cells.preset=true timeouts.attach=1ms")...)
				testenv.Check(t, err)
				ctx, cancel := context.WithCancel(t.Context())
				script := selected(t, "mcvideo/6.9.1")[0].Script()
				steps, before := script.Steps, ""
				script.Steps = func(a *engine.Attempt) []engine.Step {
					rows := steps(a)
					preamble := rows[0].Run
					rows[0].Run = func(ctx context.Context) error {
						err := preamble(ctx)
						before = radiating()
						map[string]func(){"verdict": func() {}, "interrupt": cancel, "panic": func() { panic(way) }}[way]()
						return err
					}
					return rows
				}
				func() {
					defer func() { _ = recover() }()
					_, _ = bench.Run(ctx, config, []scripted{{script}}, bench.Options{})
				}()
				if cancel(); before != "1 true" || radiating() != "0 false" {
					t.Errorf("%s: radiating %s, then %s", way, before, radiating())
				}
			}
		})
	}
}

type scripted struct{ script *engine.Case }

func (s scripted) Script() *engine.Case { return s.script }

func TestAnOperatorWhoLeavesIsNoPass(t *testing.T) {
	config, err := bench.VirtualConfig(strings.Fields(noHandset + "ue.mmi.driver=prompt cells.driver=manual gnss.driver=manual")...)
	testenv.Check(t, err)
	var console testenv.Output
	// Both instruments go off, then the handset; the generator is started, and nobody answers after that.
	result, err := bench.Run(t.Context(), config, selected(t, "mcvideo/6.9.1"), bench.Options{Console: &console, Input: strings.NewReader("\n\n\n\n")})
	if testenv.Fails(t, err, "RF may still be on"); result.Cases[0].Verdict != "error" {
		t.Errorf("got %+v", result.Cases[0])
	}
	testenv.Contains(t, console.String(), `did not confirm "Cell simulator: switch on Cell 1`, "RF MAY STILL BE ON at the cell simulator", "RF MAY STILL BE ON at the GNSS generator")
}
