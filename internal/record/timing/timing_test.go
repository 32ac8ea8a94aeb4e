package timing

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
	"mcxbench/internal/userfile"
)

func readLimit(t *testing.T, text string) (l Limit) {
	t.Helper()
	root, err := userfile.Read(testenv.File(t, "limit.yaml", text))
	testenv.Check(t, err)
	testenv.Check(t, userfile.Decode(root, &l))
	return l
}

func TestABoundIsReadInTheUnitOfItsTiming(t *testing.T) {
	for text, want := range map[string]string{
		"{timing: attach, max: 5m}":                                "attach at most 300000 ms for 100 %",
		"{timing: position_error, max: 5m}":                        "position_error at most 5 m for 100 %",
		"{timing: Late-Entry, max: 0.35 s, percentile: 99.9 %}":    "late_entry at most 350 ms for 99.9 %",
		"{timing: audio_packets, min: 40 packets, cases: mcptt/*}": "audio_packets at least 40 packets for 100 % in mcptt/*",
		"{timing: audio_lost, max: 0}":                             "audio_lost at most 0 packets for 100 %",
		"{timing: timer_deviation, min: -200ms}":                   "timer_deviation at least -200 ms for 100 %",
	} {
		if got := readLimit(t, text).String(); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestALimitIsMetJustWhenItsShareOfTheValuesIs(t *testing.T) {
	for text, want := range map[string]struct {
		outcome record.LimitOutcome
		value   float64
		beyond  int
	}{
		"max: 950, percentile: 95":   {record.Met, 950, 50},
		"max: 949, percentile: 95":   {record.Missed, 950, 51},
		"max: 999, percentile: 99.9": {record.Met, 999, 1},
		"max: 999":                   {record.Missed, 1000, 1},
		"min: 51, percentile: 95":    {record.Met, 51, 50},
		"min: 52, percentile: 95":    {record.Missed, 51, 51},
	} {
		var values []float64
		for i := range 1000 {
			values = append(values, float64(i*7%1000+1))
		}
		got := readLimit(t, "{timing: audio_packets, "+text+"}").judge(values)
		if got.Outcome != want.outcome || *got.Value != want.value || got.Beyond != want.beyond {
			t.Errorf("%s: %s, %s", text, got.Outcome, got.Reason)
		}
	}
}

func TestOnlyWhatTheHandsetAnswersForCounts(t *testing.T) {
	j := NewJudge([]Limit{readLimit(t, "{timing: attach, max: 2s, cases: a/*}"), readLimit(t, "{timing: release, max: 1s}")})
	attempt := func(id string, value float64, step record.Verdict, end *record.CaseEnd) {
		j.Take(record.Event{CaseStart: &record.CaseStart{ID: id}})
		j.Take(record.Event{Timing: &record.Timing{Name: "attach", Value: value}})
		j.Take(record.Event{StepEnd: &record.StepEnd{Verdict: step}})
		j.Take(record.Event{CaseEnd: end})
	}
	attempt("a/killed", 9, record.Pass, nil)
	attempt("a/b/passed", 1, record.Pass, &record.CaseEnd{Verdict: record.Pass})
	attempt("a/failed-later", 2, record.Pass, &record.CaseEnd{Verdict: record.Fail})
	attempt("a/failed", 9, record.Fail, &record.CaseEnd{Verdict: record.Fail})
	attempt("a/broke", 9, record.Pass, &record.CaseEnd{Verdict: record.Error})
	attempt("a/interrupted", 9, record.Pass, &record.CaseEnd{Verdict: record.Inconc, Unfinished: true})
	attempt("other", 9, record.Pass, &record.CaseEnd{Verdict: record.Pass})
	results := j.Results()
	if r := results[0]; r.Outcome != record.Met || r.Count != 2 || results[1].Outcome != record.NotMeasured {
		t.Errorf("got %+v", results)
	}
}

func TestEveryTimingIsDefinedInTheDocs(t *testing.T) {
	docs, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "timings.md"))
	testenv.Check(t, err)
	var defined []string
	for _, row := range regexp.MustCompile("(?m)^\\| (`.*?`) \\| (s|m|packets) \\|").FindAllStringSubmatch(string(docs), -1) {
		for name := range strings.SplitSeq(strings.ReplaceAll(row[1], "`", ""), ", ") {
			if defined = append(defined, name); units[name] != row[2] && name != "attach_to_NAME" {
				t.Errorf("the docs have %s in %s, and the program in %q", name, row[2], units[name])
			}
		}
	}
	for _, name := range Names() {
		if !slices.Contains(defined, name) && !strings.HasPrefix(name, "attach_to_") {
			t.Errorf("the docs do not define %s", name)
		}
	}
}
