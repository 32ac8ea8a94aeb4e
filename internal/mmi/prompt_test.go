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
