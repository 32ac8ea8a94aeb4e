package runner

import (
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/mmi"
)

func TestWhoeverAnswersFirstDecides(t *testing.T) {
	types := func(text string) mmi.Driver {
		return mmi.NewPrompt(strings.NewReader(text), false, func(string) {}, time.Hour)
	}
	open, w := io.Pipe()
	defer func() { _ = w.Close() }()
	silent := mmi.NewPrompt(open, false, func(string) {}, time.Hour)
	for _, e := range []either{{silent, types("y\n")}, {types("y\n"), silent}, {types(""), types("y\n")}} {
		if yes, err := e.Check(t.Context(), mmi.Request{}); !yes || err != nil {
			t.Errorf("got %v and %v, want yes", yes, err)
		}
	}
	for _, e := range []either{{silent, types("n\n")}, {types(""), types("")}} {
		if err := e.Act(t.Context(), mmi.Request{}); !errors.Is(err, mmi.ErrCannot) {
			t.Errorf("got %v, want ErrCannot", err)
		}
	}
}
