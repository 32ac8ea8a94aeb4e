package mmi

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"mcxbench/internal/testenv"
)

func TestOnlyAClearYesIsYes(t *testing.T) {
	asked := 0
	p := NewPrompt(strings.NewReader("\nperhaps\n YES \nn\n\nn\n"), false, func(string) { asked++ }, time.Minute)
	if yes, err := p.Check(t.Context(), Request{}); !yes || err != nil || asked != 3 {
		t.Errorf("got %v, %v after %d questions", yes, err, asked)
	}
	if yes, err := p.Check(t.Context(), Request{}); yes || err != nil {
		t.Errorf("got %v, %v", yes, err)
	}
	testenv.Check(t, p.Act(t.Context(), Request{}))
	if err := p.Act(t.Context(), Request{}); !errors.Is(err, ErrCannot) {
		t.Errorf("a refused action gives %v", err)
	}
	if yes, err := p.Check(t.Context(), Request{}); yes || !errors.Is(err, ErrCannot) {
		t.Errorf("closed input gives %v, %v", yes, err)
	}
}

func TestALateYesDoesNotAnswerTheNextQuestion(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in, keyboard := io.Pipe()
		defer func() { _ = keyboard.Close() }()
		p := NewPrompt(in, true, func(string) {}, time.Minute)
		for range 2 {
			if yes, err := p.Check(t.Context(), Request{}); yes || !errors.Is(err, ErrNoAnswer) {
				t.Errorf("got %v, %v", yes, err)
			}
			_, _ = io.WriteString(keyboard, "y\n")
			synctest.Wait()
		}
	})
}

// operator is a person at a terminal.
type operator struct {
	*Prompt
	keyboard *io.PipeWriter
	screen   testenv.Output
}

func newOperator(t *testing.T, terminal bool) *operator {
	in, keyboard := io.Pipe()
	t.Cleanup(func() { _ = keyboard.Close() })
	o := &operator{keyboard: keyboard}
	o.Prompt = NewPrompt(in, terminal, func(text string) { _, _ = io.WriteString(&o.screen, text+"\n") }, time.Minute)
	return o
}

func (o *operator) types(after time.Duration, text string) {
	time.AfterFunc(after, func() { _, _ = io.WriteString(o.keyboard, text) })
}

func seenAfter(d time.Duration) Request {
	seen := make(chan struct{})
	time.AfterFunc(d, func() { close(seen) })
	return Request{Seen: seen}
}

func TestALateEnterCostsNothing(t *testing.T) {
	for name, c := range map[string]struct {
		pause time.Duration // between the two actions
		enter time.Duration // after the first was seen; zero for never
		done  string        // is typed 30 s into the second
	}{
		"in the next prompt":     {0, time.Second, "\n"},
		"very late":              {0, 25 * time.Second, "\n"},
		"before the next prompt": {2 * time.Second, time.Second, "\n"},
		"never, and y":           {0, 0, "y\n"},
		"never, and much later":  {time.Minute, 0, "\n"},
	} {
		for _, terminal := range []bool{true, false} {
			synctest.Test(t, func(t *testing.T) {
				o := newOperator(t, terminal)
				testenv.Check(t, o.Act(t.Context(), seenAfter(time.Second)))
				testenv.Contains(t, o.screen.String(), "seen")
				if c.enter > 0 {
					o.types(c.enter, "\n")
				}
				time.Sleep(c.pause)
				began := time.Now()
				o.types(30*time.Second, c.done)
				testenv.Check(t, o.Act(t.Context(), Request{}))
				if took := time.Since(began); took != 30*time.Second {
					t.Errorf("%s: the next action ended after %v", name, took)
				}
			})
		}
	}
}

func TestAnAnswerThatJustMissesItsQuestionIsNotTheNextOnes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		o := newOperator(t, true)
		o.types(61*time.Second, "n\n")
		o.types(80*time.Second, "y\n")
		if _, err := o.Check(t.Context(), Request{}); !errors.Is(err, ErrNoAnswer) {
			t.Errorf("got %v", err)
		}
		if yes, err := o.Check(t.Context(), Request{}); !yes || err != nil {
			t.Errorf("got %v, %v", yes, err)
		}
		testenv.Contains(t, o.screen.String(), "taken for the request before")
	})
}
