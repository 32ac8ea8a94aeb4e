package scenarios

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

const fieldClient = "virtual.variations=field-client"

// caseEnds runs cases and returns what the journal has of each.
func caseEnds(t *testing.T, sets string, cases ...*Case) (ends []record.CaseEnd) {
	t.Helper()
	dir := t.TempDir()
	onVirtual(t, sets, bench.Options{Dir: dir}, cases...)
	for _, e := range journal(t, dir) {
		if e.CaseEnd != nil {
			ends = append(ends, *e.CaseEnd)
		}
	}
	return ends
}

func TestAFieldClientPassesEveryCaseAlone(t *testing.T) {
	for _, c := range swept(t) {
		t.Run(c.ID(), func(t *testing.T) {
			t.Parallel()
			allPass(t, onVirtual(t, fieldClient, bench.Options{}, c))
		})
	}
}

func TestAFieldClientPassesAWholePlan(t *testing.T) {
	plans := []bench.Plan{{}}
	if *thorough {
		plans = append(plans, bench.Plan{KeepRegistered: true})
		for seed := range uint64(6) {
			plans = append(plans, bench.Plan{Repeat: 2, Shuffle: &seed, KeepRegistered: seed%2 == 0})
		}
	}
	for i, plan := range plans {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			result, err := bench.RunPlan(t.Context(), bench.Order{Sets: []string{fieldClient}, Plan: plan}, Select, bench.Options{Dir: t.TempDir()})
			testenv.Check(t, err)
			if allPass(t, result.Cases); len(result.Cases) < len(selected(t)) {
				t.Errorf("only %d cases ran", len(result.Cases))
			}
		})
	}
}

func TestAFieldClientHidesNoFault(t *testing.T) {
	for _, c := range swept(t) {
		t.Run(c.ID(), func(t *testing.T) {
			t.Parallel()
			testenv.Check(t, SelfTestWith(t.Context(), []*Case{c}, []string{fieldClient}, func(f Finding) {
				if !f.Caught {
					t.Errorf("%s, due at step %s: %s: %s", f.Fault, f.Step, f.Verdict, f.Reason)
				}
			}))
		})
	}
}

// The habits begin between 0.1 s and 3 s after the preamble would have ended, so they meet many steps.
func TestNoVerdictHangsOnWhenAHabitBegins(t *testing.T) {
	seeds, cases := []int{0, 3}, selected(t, "mcvideo/6.1.1.3", "mcvideo/6.9.1", "*authorisation", "mcvideo/6.1.3.1", "mcvideo/6.1.4.*")
	if *thorough {
		seeds, cases = []int{0, 1, 2, 3, 5, 8, 13, 21, 30}, selected(t)
	}
	for _, seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			allPass(t, onVirtual(t, fmt.Sprint(fieldClient, ",starts-late virtual.seed=", seed), bench.Options{}, cases...))
		})
	}
}

func TestWhatIsARemarkAndWhatIsANote(t *testing.T) {
	for _, c := range []struct{ variation, id, remark, note string }{
		{"affiliates", "mcptt/6.3.2", "the client publishes its MCPTT affiliations by itself", ""},
		{"watches-settings", "mcptt/6.3.2", "subscribes to MCPTT service settings by itself", ""},
		{"activates-alias", "mcptt/6.3.2", "publishes its MCPTT functional aliases by itself", ""},
		{"pre-establishes", "mcvideo/6.1.1.3", "sets up a pre-established MCVideo session by itself", ""},
		{"follows-conference", "mcvideo/6.1.1.3", "subscribes to MCVideo conference events by itself", ""},
		{"rings", "mcvideo/6.1.1.2", "180", ""},
		{"refreshes", "mcvideo/6.9.1", "", "the client refreshes a publication"},
		{"new-call-id", "mcvideo/6.9.1", "", "the client refreshes its registration"},
		{"volte", "mcptt/6.3.2", "", "that is not the MCX client has registered beside it"},
		{"voicemail", "mcvideo/6.9.1", "", "message-summary"},
		{"another-phone", "mcptt/6.3.2", "", "is not taken for the MCX client's"},
	} {
		t.Run(c.variation, func(t *testing.T) {
			t.Parallel()
			end := caseEnds(t, "virtual.variations="+c.variation, selected(t, c.id)...)[0]
			remarks, notes := strings.Join(end.Remarks, "\n"), strings.Join(end.Notes, "\n")
			if end.Verdict != record.Pass || (remarks == "") != (c.remark == "") {
				t.Errorf("got %s with the remarks %q: %s", end.Verdict, end.Remarks, end.Reason)
			}
			testenv.Contains(t, remarks, c.remark)
			testenv.Contains(t, notes, c.note)
		})
	}
}

func TestAHandsetThatKeepsToTheTablesPassesEveryCaseWithNoRemark(t *testing.T) {
	t.Parallel()
	cases := selected(t)
	for i, end := range recordRun(t, "", cases...).ends {
		if end.Verdict != record.Pass || len(end.Remarks) > 0 {
			t.Errorf("%s: %s, with the remarks %q: %s", cases[i].ID(), end.Verdict, end.Remarks, end.Reason)
		}
	}
}

func TestStaleStateIsANoteAndNoFault(t *testing.T) {
	c := selected(t, "mcptt/6.3.2")[0]
	end := caseEnds(t, "virtual.variations=outlives-radio", c, c)[1]
	if end.Verdict != record.Pass || len(end.Remarks) > 0 {
		t.Errorf("got %s with the remarks %q: %s", end.Verdict, end.Remarks, end.Reason)
	}
	testenv.Contains(t, strings.Join(end.Notes, "\n"), "412", "481")
}

func TestAClientThatCannotBeClearedMakesAnAuthorisationCaseInconclusive(t *testing.T) {
	cases := selected(t, "*authorisation")
	for i, r := range onVirtual(t, fieldClient+" ue.mmi.driver=none", bench.Options{}, append(cases, cases...)...) {
		switch {
		case i == 0 && r.Verdict != "pass":
			t.Errorf("a fresh client got %s: %s", r.Verdict, r.Reason)
		case i > 0 && (r.Verdict != "inconc" || !strings.Contains(r.Reason, "Clear the client's stored data")):
			t.Errorf("%s got %s: %s", r.ID, r.Verdict, r.Reason)
		}
	}
}

// The input is the 200 that MCOP sends to a MESSAGE. The fault makes the virtual handset answer alike.
func TestAnAnswerWithoutToTagFailsOnlyWhereItIsChecked(t *testing.T) {
	const sets = "virtual.faults=no-tag-in-200"
	dir := t.TempDir()
	for _, r := range onVirtual(t, sets, bench.Options{Dir: dir}, selected(t, "*authorisation")...) {
		if r.Verdict != "fail" || !strings.Contains(r.Reason, "To") || !strings.Contains(r.Reason, "MESSAGE") {
			t.Errorf("%s got %s: %s", r.ID, r.Verdict, r.Reason)
		}
	}
	input, err := os.ReadFile(filepath.Join("testdata", "answer-without-to-tag.sip"))
	testenv.Check(t, err)
	const to = "\r\nTo: <sip:user-a@ims.example.org>\r\n"
	testenv.Contains(t, string(input), to)
	if !slices.ContainsFunc(journal(t, dir), func(e record.Event) bool {
		return e.SIP != nil && strings.HasPrefix(e.SIP.Text, "SIP/2.0 200 ") && strings.Contains(e.SIP.Text, to)
	}) {
		t.Error("the virtual handset sent nothing like the input")
	}

	for _, end := range caseEnds(t, sets, selected(t, "mcvideo/6.1.1.3", "mcptt/6.3.2")...) {
		if testenv.Contains(t, strings.Join(end.Remarks, "\n"), "To", "MESSAGE"); end.Verdict != record.Pass {
			t.Errorf("got %s: %s", end.Verdict, end.Reason)
		}
	}
}

func TestASlipOfTheStartUpIsARemarkInAnOrdinaryPreamble(t *testing.T) {
	const sets = "virtual.faults=no-supported-path"
	end := caseEnds(t, sets, selected(t, "mcptt/6.3.2")...)[0]
	if testenv.Contains(t, strings.Join(end.Remarks, "\n"), "Supported", "path"); end.Verdict != record.Pass {
		t.Errorf("got %s: %s", end.Verdict, end.Reason)
	}
	if r := onVirtual(t, sets, bench.Options{}, selected(t, "extra/mcptt-authorisation")...)[0]; r.Verdict != "fail" {
		t.Errorf("the authorisation case got %s: %s", r.Verdict, r.Reason)
	}
}

func TestStrictMakesAPassWithARemarkInconclusive(t *testing.T) {
	for variation, want := range map[string]string{"affiliates": "inconc", "volte": "pass"} {
		order := bench.Order{Sets: []string{"virtual.variations=" + variation}, Plan: bench.Plan{Cases: []string{"mcptt/6.3.2"}, Strict: true}}
		result, err := bench.RunPlan(t.Context(), order, Select, bench.Options{Dir: t.TempDir()})
		testenv.Check(t, err)
		if r := result.Cases[0]; r.Verdict != want || want == "inconc" && !strings.Contains(r.Reason, "by itself") {
			t.Errorf("%s: got %s: %s", variation, r.Verdict, r.Reason)
		}
	}
}

func TestTheReportOfAFailureIsNotCrowdedByHabits(t *testing.T) {
	dir := t.TempDir()
	onVirtual(t, fieldClient+" virtual.faults=no-end-ack", bench.Options{Dir: dir}, selected(t, "mcvideo/6.1.1.3")...)
	page, err := os.ReadFile(filepath.Join(dir, "report.html"))
	testenv.Check(t, err)
	problems, rest, _ := strings.Cut(string(page), `<h2 id="cases">`)
	testenv.Contains(t, problems, "<span>Transmission End Response</span>")
	for _, habit := range []string{"SUBSCRIBE", "PUBLISH", "REGISTER", "MESSAGE"} {
		if testenv.Contains(t, rest, habit); strings.Contains(problems, habit) {
			t.Errorf("the last messages of the failure include a %s", habit)
		}
	}
}
