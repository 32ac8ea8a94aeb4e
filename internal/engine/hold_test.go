package engine

import (
	"context"
	"fmt"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/testenv"
)

// stallingDisk takes over half a second to write a note.
var stallingDisk = record.SinkFunc(func(e record.Event) {
	if e.Note != nil {
		time.Sleep(550 * time.Millisecond)
	}
})

func TestWhatAHoldOfTheBenchMayHaveCausedIsAnError(t *testing.T) {
	silent := func(*Attempt) error { return Silent("nothing came") }
	began := time.Now()
	for name, c := range map[string]struct {
		stallIn int // of three steps
		last    func(*Attempt) error
		want    record.Verdict
	}{
		"a silence":                 {3, silent, record.Error},
		"a silence after its cause": {2, silent, record.Error},
		"a later silence":           {1, silent, record.Fail},
		"a silence on an old timer": {1, func(a *Attempt) error { a.TimedFrom(began); return silent(a) }, record.Error},
		"a late message":            {3, func(*Attempt) error { return Mismatch(nil, "too late") }, record.Error},
		"a client that gives up":    {1, func(*Attempt) error { return Unasked(ss.Arrival{At: time.Now()}, "") }, record.Error},
		"a wrong field":             {3, func(*Attempt) error { return WrongContent(nil, "wrong ID") }, record.Fail},
		"a right message":           {3, func(*Attempt) error { return nil }, record.Pass},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, _, err := settings.Load(settings.Sources{})
			testenv.Check(t, err)
			rig := &Rig{Settings: s, Clock: clock.Wall{}, Record: record.New(clock.Wall{}, stallingDisk), Inbox: NewInbox("")}
			nothing := func(context.Context) error { return nil }
			end := Run(t.Context(), rig, &Case{Purposes: []int{1}, Steps: func(a *Attempt) []Step {
				steps := []Step{{Label: Preamble, Run: nothing}}
				for n := 1; n <= 3; n++ {
					steps = append(steps, Step{Label: fmt.Sprint(n), Purposes: []int{1}, Run: func(context.Context) error {
						if n == c.stallIn {
							a.Record.Notef("a message")
						}
						if n < 3 {
							return nil
						}
						return c.last(a)
					}})
				}
				return steps
			}}, Turn{Open: nothing})
			if end.Verdict != c.want || end.Purposes[1] != c.want || (len(end.Findings) > 0) != (c.want == record.Fail) {
				t.Errorf("got %+v, want %s", end.CaseEnd, c.want)
			}
			if c.want == record.Error {
				testenv.Contains(t, end.Reason, "the bench itself was held up", "The step had seen")
			}
		})
	}
}
