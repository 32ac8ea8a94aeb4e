package runner

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/live"
	"mcxbench/internal/record"
	"mcxbench/internal/record/capture"
	"mcxbench/internal/record/checksums"
	"mcxbench/internal/record/console"
	"mcxbench/internal/record/influx"
	"mcxbench/internal/record/report"
	"mcxbench/internal/record/result"
	"mcxbench/internal/station"
)

// outputs are the record of a run and its sinks. Those that the run does not have are nil.
type outputs struct {
	dir    string
	clock  clock.Clock
	record *record.Recorder
	past   past

	summary summary
	console *console.Console
	flush   func(context.Context) // of the console
	page    *live.Page
	journal *record.Journal
	capture *capture.Writer
	files   *result.Files
	influx  *influx.Sender
}

// past is where the journal of a resumed run had got to.
type past struct {
	time   time.Time
	killed bool
	open   string // the case that was cut off
}

func (p *past) Take(e record.Event) {
	p.time, p.killed = e.Time, e.RunEnd == nil
	switch {
	case e.CaseStart != nil:
		p.open = e.CaseStart.ID
	case e.CaseEnd != nil, e.Resume != nil:
		p.open = ""
	}
}

// Open records the start or the resume. A resume first gives every sink what the journal holds,
// which also mends the files that a kill has torn. halt is called if the journal cannot be written.
func (r *Run) Open(start *record.RunStart, halt context.CancelCauseFunc) (err error) {
	out := &outputs{dir: r.options.Dir, clock: station.NewClock(start.SkippingClock)}
	defer func() {
		if err != nil {
			_ = out.release()
		}
	}()
	sinks := append([]record.Sink{r.Schedule, &out.summary}, r.sinks...)
	if r.options.Listen != "" {
		page := live.Config{Listen: r.options.Listen, Token: r.options.Token, MMITimeout: r.settings.Timeouts.MMI}
		if out.page, err = live.Start(page); err != nil {
			return err
		}
		sinks = append(sinks, out.page)
	}
	started := false
	if out.dir != "" {
		if started, err = out.openFolder(r.stored, r.resumed); err != nil {
			return err
		}
		if !started {
			result.Announce(out.dir, record.Event{Time: out.clock.Now(), RunStart: start})
		}
		out.journal.OnError = func(err error) {
			halt(&engine.Halt{Reason: "the journal cannot be written: " + err.Error()})
		}
		sinks = append(sinks, out.capture, out.files)
	}
	if r.settings.Influx.URL != "" {
		if out.influx, err = influx.NewSender(r.settings.Influx, out.dir, started); err != nil {
			return err
		}
		sinks = append(sinks, out.journal.Behind(out.influx))
	}
	screen, flush := console.Unblock(r.options.Console)
	out.console, out.flush = console.New(screen, out.clock), flush
	first := record.Event{RunStart: start}
	if started {
		readers := append(slices.Clip(sinks), &out.past, record.SinkFunc(out.console.Recall))
		if err := record.Replay(out.dir, readers...); err != nil {
			return err
		}
		if start.SkippingClock { // simulated time must not run backwards
			_, _ = out.clock.Wait(context.Background(), out.past.time, nil)
		}
		first = record.Event{Resume: &record.Resume{Format: record.Format}}
	}
	if out.journal != nil {
		sinks = slices.Insert(sinks, 0, record.Sink(out.journal))
	}
	out.record, r.out = record.New(out.clock, append(sinks, out.console)...), out
	out.record.Add(first)
	if out.dir != "" {
		out.record.Add(record.Event{Setup: r.setup()})
	}
	if out.past.open != "" {
		out.record.Warnf("%s was cut off; that attempt does not count", out.past.open)
	}
	if started && r.Rules.Expired(time.Now()) && r.Schedule.Waiting() {
		out.console.Say("The plan's time has run out; give a new --until to go on")
	}
	if out.page != nil {
		out.console.Say("Live page: " + out.page.URL())
	}
	out.refresh()
	return nil
}

func (out *outputs) openFolder(plan *storedPlan, resumed bool) (started bool, err error) {
	if resumed {
		out.journal, started, err = record.ContinueJournal(out.dir)
	} else {
		out.journal, err = record.CreateJournal(out.dir)
	}
	if err == nil {
		err = checksums.Withdraw(out.dir)
	}
	if err == nil && plan != nil {
		err = plan.write(out.dir)
	}
	if err != nil {
		return false, err
	}
	out.files = result.NewFiles(out.dir)
	out.capture, err = capture.Create(out.dir)
	return started, err
}

// refresh is called between attempts.
func (out *outputs) refresh() {
	if out.files != nil {
		out.record.Paused(out.files.Refresh)
	}
	if out.influx != nil {
		if news := out.influx.News(); news != "" {
			out.record.Warnf("%s", news)
		}
	}
}

// close waits only a moment for the store and the console once ctx has ended.
func (out *outputs) close(ctx context.Context, end record.RunEnd) (err error) {
	defer out.flush(ctx)
	if out.influx != nil {
		defer context.AfterFunc(ctx, out.influx.Hurry)()
		if err := out.influx.Close(); err != nil {
			out.record.Warnf("%v", err)
		}
	}
	out.record.Add(record.Event{RunEnd: &end})
	if out.files != nil {
		out.record.Paused(func() { err = out.files.Write() })
		err = cmp.Or(err, report.Write(out.dir))
	}
	err = cmp.Or(out.release(), err)
	if out.files != nil && err == nil {
		err = checksums.Write(out.dir)
	}
	if err != nil {
		return fmt.Errorf("the results in %s are incomplete: %w", out.dir, err)
	}
	return nil
}

func (out *outputs) release() (err error) {
	if out.influx != nil {
		_ = out.influx.Close() // close has reported it
	}
	if out.files != nil {
		out.files.Close()
	}
	if out.capture != nil {
		err = out.capture.Close()
	}
	if out.journal != nil {
		err = cmp.Or(out.journal.Close(), err)
	}
	if out.page != nil {
		out.page.Close()
	}
	return err
}
