// Package schedule says which attempt comes next. It runs nothing, and learns what has ended only
// from the events of the run, so replaying a journal restores it.
package schedule

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"mcxbench/internal/record"
)

// Rules are a plan without its cases.
type Rules struct {
	Rounds   int       `json:"rounds"`
	Retries  int       `json:"retries,omitempty"`
	FailFast bool      `json:"fail_fast,omitempty"`
	Shuffle  *uint64   `json:"shuffle,omitempty"`
	Until    time.Time `json:"until,omitzero"`
	Manner
}

// Manner is how whoever runs the jobs must run each.
type Manner struct {
	KeepRegistered bool `json:"keep_registered,omitempty"`
	Strict         bool `json:"strict,omitempty"`
	KeepGoing      bool `json:"keep_going,omitempty"`
}

// Expired reports whether the plan's time has run out at that real time.
func (r Rules) Expired(now time.Time) bool { return !r.Until.IsZero() && !now.Before(r.Until) }

// Job is one attempt that the plan owes. It is the same in every process that resumes the run.
type Job struct {
	ID           string
	Round, Retry int
}

// Schedule is a record.Sink. Any number of its jobs may be out at once. It serves one goroutine at a
// time: the one that adds the CaseStart and CaseEnd events.
type Schedule struct {
	rules Rules
	ids   []string

	rounds   int         // that were dealt
	dealt    []Job       // what is left of the last of them
	again    []Job       // retries, and jobs that came back; they go first
	out      []Job       // handed out and not ended
	ended    map[Job]int // in an earlier process, and not dealt yet
	attempts map[string]int
	current  Job
	failed   string // the case that ends a fail-fast run
}

// New returns the schedule of a run that has not begun.
func New(ids []string, rules Rules) *Schedule {
	return &Schedule{rules: rules, ids: ids, ended: map[Job]int{}, attempts: map[string]int{}}
}

// Next hands out a job, if one is waiting. The end of a job that is out may bring another.
func (s *Schedule) Next() (Job, bool) {
	if !s.Waiting() {
		return Job{}, false
	}
	from := &s.dealt
	if len(s.again) > 0 {
		from = &s.again
	}
	job := (*from)[0]
	*from, s.out = (*from)[1:], append(s.out, job)
	return job, true
}

// Waiting reports whether Next has a job.
func (s *Schedule) Waiting() bool {
	for len(s.dealt) == 0 && s.rounds < s.rules.Rounds {
		s.deal()
	}
	return len(s.again)+len(s.dealt) > 0
}

func (s *Schedule) deal() {
	ids := slices.Clone(s.ids)
	if seed := s.rules.Shuffle; seed != nil {
		rand.New(rand.NewPCG(*seed, uint64(s.rounds))).Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
	}
	for _, id := range ids {
		if job := (Job{ID: id, Round: s.rounds}); s.ended[job] == 0 {
			s.dealt = append(s.dealt, job)
		} else if s.ended[job]--; s.ended[job] == 0 {
			delete(s.ended, job)
		}
	}
	s.rounds++
}

// Stop says why no more jobs should start at that real time. It is empty while they may.
func (s *Schedule) Stop(now time.Time) string {
	switch {
	case s.failed != "":
		return s.failed + " failed, and the plan is fail-fast"
	case s.rules.Expired(now):
		return "the plan's time ran out at " + s.rules.Until.Format("2006-01-02 15:04")
	}
	return ""
}

// Return takes back a job that is out and will not end.
func (s *Schedule) Return(job Job) {
	if remove(&s.out, job) {
		s.again = append(s.again, job)
	}
}

func remove(jobs *[]Job, job Job) bool {
	i := slices.Index(*jobs, job)
	if i >= 0 {
		*jobs = slices.Delete(*jobs, i, i+1)
	}
	return i >= 0
}

// Attempts is how many attempts at a case have finished.
func (s *Schedule) Attempts(id string) int { return s.attempts[id] }

// Start is the event that opens a job, but for its title.
func (s *Schedule) Start(job Job) record.CaseStart {
	return record.CaseStart{ID: job.ID, Attempt: s.attempts[job.ID] + 1, Round: job.Round, Retry: job.Retry}
}

// Take implements record.Sink.
func (s *Schedule) Take(e record.Event) {
	switch {
	case e.CaseStart != nil:
		s.current = Job{e.CaseStart.ID, e.CaseStart.Round, e.CaseStart.Retry}
	case e.CaseEnd != nil && e.CaseEnd.Unfinished:
		s.Return(s.current)
	case e.CaseEnd != nil:
		s.end(s.current, e.CaseEnd.Verdict)
	case e.RunEnd != nil:
		s.failed = "" // whoever resumes has seen the failure
	}
}

func (s *Schedule) end(job Job, v record.Verdict) {
	s.attempts[job.ID]++
	if !remove(&s.out, job) && !remove(&s.again, job) && !remove(&s.dealt, job) {
		s.ended[job]++
	}
	switch {
	case v == record.Pass || v == record.Skipped:
	case job.Retry < s.rules.Retries:
		s.again = append(s.again, Job{job.ID, job.Round, job.Retry + 1})
	case v == record.Fail && s.rules.FailFast:
		s.failed = job.ID
	}
}

// ErrNotOwed means that a job has ended already, or was never handed out.
var ErrNotOwed = errors.New("the plan does not wait for this attempt")

// TakeIn adds an attempt that ran on another bench to a record that has s among its sinks. The
// events go from its CaseStart to its CaseEnd. A job that comes twice is taken once.
func (s *Schedule) TakeIn(into *record.Recorder, job Job, bench string, events []record.Event) error {
	if !slices.Contains(s.out, job) && !slices.Contains(s.again, job) {
		return fmt.Errorf("%s from %s: %w", job.ID, bench, ErrNotOwed)
	}
	whole := len(events) >= 2
	for i, e := range events {
		whole = whole && (e.CaseStart != nil) == (i == 0) && (e.CaseEnd != nil) == (i == len(events)-1) && e.RunStart == nil && e.Resume == nil && e.RunEnd == nil
	}
	if !whole || events[0].CaseStart.ID != job.ID {
		return fmt.Errorf("the events from %s are not one whole attempt at %s", bench, job.ID)
	}
	first, start := events[0], s.Start(job)
	start.Title, start.Source, start.Bench = first.CaseStart.Title, first.CaseStart.Source, bench
	start.PurposeTexts = first.CaseStart.PurposeTexts
	first.CaseStart = &start
	into.Add(first)
	for _, e := range events[1:] {
		into.Add(e)
	}
	return nil
}
