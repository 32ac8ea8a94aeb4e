package console

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

// paused is a terminal after Ctrl-S. Each value that is sent on resume lets one write through.
type paused struct {
	testenv.Output
	resume chan struct{}
}

func (p *paused) Write(text []byte) (int, error) {
	<-p.resume
	return p.Output.Write(text)
}

func writeLines(to io.Writer, n int) {
	for i := range n {
		_, _ = fmt.Fprintf(to, "line %09d\n", i)
	}
}

func TestAPausedReaderLosesTheOldestLinesAndIsToldHowMany(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const lines = 200_000
		terminal := &paused{resume: make(chan struct{})}
		o := NewOutlet(terminal)
		_, _ = io.WriteString(o, "a live line")
		synctest.Wait()
		writeLines(o, lines)
		if len(o.unwritten) > maxUnwritten {
			t.Errorf("%d bytes wait", len(o.unwritten))
		}
		close(terminal.resume)
		if dropped := o.Flush(t.Context()); dropped != 0 {
			t.Errorf("the flush dropped %d lines", dropped)
		}
		kept := strings.Count(terminal.String(), "\nline ")
		want := fmt.Sprintf("a live line\nwarning: %d lines were dropped here, since the console took no output\n"+
			"line %09[1]d\n", lines-kept)
		if text := terminal.String(); !strings.HasPrefix(text, want) || !strings.HasSuffix(text, "line 000199999\n") {
			t.Errorf("got %.200q, want %q first", text, want)
		}
	})
}

func TestTheEndWaitsOnlyForAReaderThatReads(t *testing.T) {
	const lines = 10_000
	for name, c := range map[string]struct{ reads, interrupted, whole bool }{
		"slow":                 {reads: true, whole: true},
		"slow and interrupted": {reads: true, interrupted: true},
		"stopped":              {},
	} {
		synctest.Test(t, func(t *testing.T) {
			terminal := &paused{resume: make(chan struct{}, 1)}
			reading := time.NewTicker(patience / 3)
			flushed := make(chan struct{})
			go func() {
				defer close(terminal.resume)
				for {
					select {
					case <-flushed:
						return
					case <-reading.C:
						if c.reads {
							clock.Signal(terminal.resume).Raise()
						}
					}
				}
			}()
			ctx, interrupt := context.WithCancel(t.Context())
			defer interrupt()
			if c.interrupted {
				interrupt()
			}
			o, began := NewOutlet(terminal), time.Now()
			writeLines(o, lines)
			dropped := o.Flush(ctx)
			shown, took := strings.Count(terminal.String(), "\n"), time.Since(began)
			close(flushed)
			if shown+dropped != lines || c.whole != (dropped == 0) || !c.whole && took > patience {
				t.Errorf("%s: %d lines shown and %d dropped, after %v", name, shown, dropped, took)
			}
		})
	}
}

func TestACountdownDoesNotPileUpBehindAPausedTerminal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		terminal := &paused{resume: make(chan struct{})}
		o := NewOutlet(terminal)
		o.width = func() int { return 80 }
		r := record.New(clock.Wall{}, New(o, clock.Wall{}))
		r.Add(record.Event{StepStart: &record.StepStart{Step: "6", Text: "Wait"}})
		time.Sleep(time.Minute)
		r.Add(record.Event{CaseEnd: &record.CaseEnd{Verdict: record.Pass}})
		close(terminal.resume)
		o.Flush(t.Context())
		if text := terminal.String(); strings.Count(text, "step 6") > 2 || !strings.Contains(text, "PASS") {
			t.Errorf("got %.300q", text)
		}
	})
}
