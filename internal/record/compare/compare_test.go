package compare

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/record/tally"
)

func attempt(r *tally.Run, id string, end record.CaseEnd, timings ...record.Timing) {
	r.Take(record.Event{CaseStart: &record.CaseStart{ID: id}})
	for _, t := range timings {
		r.Take(record.Event{Timing: &t})
	}
	r.Take(record.Event{StepEnd: &record.StepEnd{Step: "1", Verdict: end.Verdict}})
	r.Take(record.Event{CaseEnd: &end})
}

func kinds(c *Comparison) string {
	var all []string
	for _, change := range c.Changes {
		all = append(all, string(change.Kind))
	}
	return strings.Join(slices.Compact(all), "; ")
}

// withVerdicts takes a letter an attempt. The failures f and g are of different purposes; u is unfinished.
func withVerdicts(letters string) *tally.Run {
	r := &tally.Run{}
	r.Take(record.Event{RunStart: &record.RunStart{Cases: []string{"a"}}})
	for _, letter := range letters {
		attempt(r, "a", map[rune]record.CaseEnd{
			'p': {Verdict: record.Pass}, 'i': {Verdict: record.Inconc}, 'e': {Verdict: record.Error}, 's': {Verdict: record.Skipped},
			'f': {Verdict: record.Fail, Purposes: map[int]record.Verdict{1: record.Pass, 2: record.Fail}},
			'g': {Verdict: record.Fail, Purposes: map[int]record.Verdict{1: record.Fail, 2: record.Inconc}},
			'u': {Verdict: record.Inconc, Unfinished: true},
		}[letter])
	}
	return r
}

func TestVerdicts(t *testing.T) {
	for change, want := range map[string]Kind{
		"p>p": "", "p>ep": "", "s>s": "", "p>pu": "",
		"p>f": NewFailure, "p>fp": NewFailure, "s>f": NewFailure, "f>g": NewFailure, "fppppppppp>fff": NewFailure,
		"p>i": NoLongerPass, "p>e": NotJudged, "p>s": NotJudged, "p>": NotJudged, "p>u": NotJudged, "f>i": NotJudged,
		"f>p": Fixed, "fp>pppppppp": Fixed, "fp>p": Flaky, "fp>f": Flaky, "fp>pf": Flaky, "f>fp": Flaky,
		"f>f": StillFailing, "g>f": StillFailing, "e>p": Other, "p>pi": Other,
	} {
		was, now, _ := strings.Cut(change, ">")
		if got := kinds(Runs(withVerdicts(was), withVerdicts(now))); got != string(want) {
			t.Errorf("%s: got %q, want %q", change, got, want)
		}
	}
}

// noisy is a run on the real clock of a loaded machine: a response takes some 20 ms more than it might,
// one in fifty stalls for up to half a second, and an attach takes anything from 2 s to 6 s.
func noisy(random *rand.Rand, cases, repeats int, delay float64) *tally.Run {
	r := &tally.Run{}
	for i := range cases * repeats {
		response := 0.02 + delay + 0.02*random.ExpFloat64()
		if random.IntN(50) == 0 {
			response += random.Float64() / 2
		}
		attempt(r, fmt.Sprint(i%cases), record.CaseEnd{Verdict: record.Pass},
			record.Timing{Name: "sip_response", Value: response, Unit: "s"}, record.Timing{Name: "attach", Value: 2 + 4*random.Float64(), Unit: "s"})
	}
	return r
}

func TestNoiseIsNoRegressionAndASlowdownIs(t *testing.T) {
	const trials = 100
	for _, repeats := range []int{1, 2, 3, 5, 10} {
		random, alarms, found := rand.New(rand.NewPCG(1, uint64(repeats))), 0, 0
		for range trials {
			before := noisy(random, 26, repeats, 0)
			if kinds(Runs(before, noisy(random, 26, repeats, 0))) != "" {
				alarms++
			}
			if strings.Contains(kinds(Runs(before, noisy(random, 26, repeats, 0.2))), string(Slower)) {
				found++
			}
		}
		if t.Logf("%d repeats: %d false alarms and %d slowdowns found in %d trials", repeats, alarms, found, trials); alarms > 1 || found < trials-1 {
			t.Fail()
		}
	}
}

func TestSingleValues(t *testing.T) {
	run := func(skipping bool, values map[string]float64) *tally.Run {
		r := &tally.Run{RunStart: record.RunStart{SkippingClock: skipping}}
		for name, v := range values {
			attempt(r, name, record.CaseEnd{Verdict: record.Pass}, record.Timing{Name: name, Value: v, Unit: "s"})
		}
		return r
	}
	type values = map[string]float64
	for name, c := range map[string]struct {
		skipping bool
		was, now values
		want     Kind
	}{
		"the skipping clock is exact": {true, values{"a": 0.02}, values{"a": 0.22}, Slower},
		"faster":                      {true, values{"a": 0.22}, values{"a": 0.02}, Faster},
		"a timer that turns early":    {true, values{"timer_deviation": 0}, values{"timer_deviation": -1}, Slower},
		"one more poll":               {true, values{"attach": 0.25}, values{"attach": 0.5}, ""},
		"one value may be a stall":    {false, values{"a": 0.02}, values{"a": 0.22}, Unsure},
		"three are not":               {false, values{"a": 0, "b": 0, "c": 0}, values{"a": 0.2, "b": 0.2, "c": 0.2}, Slower},
	} {
		if got := kinds(Runs(run(c.skipping, c.was), run(c.skipping, c.now))); got != string(c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
	if c := Runs(run(true, values{"a": 0}), run(false, values{"a": 1})); len(c.Changes) > 0 || len(c.Caveats) != 1 {
		t.Errorf("two kinds of clock give %+v", c)
	}
}
