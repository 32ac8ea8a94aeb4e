package schedule

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func attempt(s *Schedule, job Job, v record.Verdict) []record.Event {
	start := s.Start(job)
	return []record.Event{{CaseStart: &start}, {CaseEnd: &record.CaseEnd{Verdict: v}}}
}

// verdictOf depends on the job alone, so that every way through a plan owes the same jobs.
func verdictOf(job Job) record.Verdict {
	return []record.Verdict{record.Pass, record.Fail, record.Error, record.Skipped, record.Inconc}[(int(job.ID[0])+job.Round+2*job.Retry)%5]
}

func play(s *Schedule) (jobs []string) {
	for s.Waiting() && s.Stop(time.Now()) == "" {
		job, _ := s.Next()
		for _, e := range attempt(s, job, verdictOf(job)) {
			s.Take(e)
		}
		jobs = append(jobs, fmt.Sprint(job))
	}
	return jobs
}

func TestOrder(t *testing.T) {
	for want, rules := range map[string]Rules{
		"[{d 0 0} {e 0 0} {f 0 0} {d 1 0} {e 1 0} {f 1 0}]": {Rounds: 2},
		"[{d 0 0} {e 0 0} {e 0 1} {f 0 0} {f 0 1} {f 0 2}]": {Rounds: 1, Retries: 2},
		"[{d 0 0} {e 0 0}]":                         {Rounds: 2, FailFast: true},
		"[{d 0 0} {e 0 0} {e 0 1} {f 0 0} {f 0 1}]": {Rounds: 1, Retries: 1, FailFast: true},
		"[]": {Rounds: 2, Until: time.Now()},
	} {
		if got := fmt.Sprint(play(New([]string{"d", "e", "f"}, rules))); got != want {
			t.Errorf("%+v: got %s, want %s", rules, got, want)
		}
	}
}

func TestASeedDecidesTheOrder(t *testing.T) {
	order := func(seed uint64) []string {
		return play(New([]string{"a", "b", "c", "d", "e", "f"}, Rules{Rounds: 2, Shuffle: &seed}))
	}
	if !slices.Equal(order(0), order(0)) || slices.Equal(order(0), order(1)) {
		t.Errorf("seed 0 gives %v, then %v; seed 1 gives %v", order(0), order(0), order(1))
	}
}

func TestEveryJobEndsOnceWhateverDies(t *testing.T) {
	ids := []string{"a", "b", "c", "d"}
	for seed := range uint64(200) {
		dice, rules := rand.New(rand.NewPCG(seed, 0)), Rules{Rounds: 4, Retries: 2, Shuffle: &seed}
		var journal []record.Event
		var out []Job
		var ended []string
		s := New(ids, rules)
		events := record.New(clock.Wall{}, record.SinkFunc(func(e record.Event) { journal = append(journal, e); s.Take(e) }))
		for s.Waiting() || len(out) > 0 {
			switch roll := dice.IntN(10); {
			case roll == 0: // the run is killed and resumed
				s, out = New(ids, rules), nil
				for _, e := range journal {
					s.Take(e)
				}
			case roll < 5 && s.Waiting():
				job, _ := s.Next()
				out = append(out, job)
			case len(out) > 0:
				job := out[dice.IntN(len(out))]
				if remove(&out, job); roll == 5 { // its bench dies
					s.Return(job)
					continue
				}
				testenv.Check(t, s.TakeIn(events, job, "far", attempt(s, job, verdictOf(job))))
				if err := s.TakeIn(events, job, "far", attempt(s, job, record.Pass)); !errors.Is(err, ErrNotOwed) {
					t.Fatalf("seed %d: %v came twice: %v", seed, job, err)
				}
				ended = append(ended, fmt.Sprint(job))
			}
		}
		if want := play(New(ids, rules)); !slices.Equal(slices.Sorted(slices.Values(ended)), slices.Sorted(slices.Values(want))) {
			t.Fatalf("seed %d: got %v, want %v in any order", seed, ended, want)
		}
	}
}

func TestOnlyAWholeAttemptIsTakenIn(t *testing.T) {
	s := New([]string{"a"}, Rules{Rounds: 1})
	job, _ := s.Next()
	whole := attempt(s, job, record.Pass)
	events := record.New(clock.Wall{}, record.SinkFunc(func(e record.Event) { t.Errorf("recorded %+v", e) }))
	for _, broken := range [][]record.Event{nil, whole[:1], slices.Concat(whole, whole), {whole[0], {RunEnd: &record.RunEnd{}}, whole[1]}, attempt(s, Job{ID: "b"}, record.Pass)} {
		testenv.Fails(t, s.TakeIn(events, job, "far", broken), "not one whole attempt")
	}
}
