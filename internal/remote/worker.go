package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
	"mcxbench/internal/queue"
	"mcxbench/internal/record"
	"mcxbench/internal/record/console"
	"mcxbench/internal/runner"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/station"
)

// WorkerOptions tune Work. bench.WorkerOptions describes them, and converts to this type.
type WorkerOptions struct {
	AllowRaw bool
	Realtime bool
	Console  io.Writer
	Input    io.Reader
}

// Work offers a bench on a queue, and runs the cases that come, until ctx ends or the bench is unfit.
func Work(ctx context.Context, s *settings.Settings, on Queue, choose Choose, options WorkerOptions) (err error) {
	if err := ss.Check(s); err != nil {
		return err
	}
	q, err := on.open(ctx)
	if err != nil {
		return err
	}
	defer q.Close()
	release, err := station.Lock(s, "the worker for "+on.Handset)
	if err != nil {
		return err
	}
	defer release()

	simulation := station.Simulation(s, options.Realtime)
	c := station.NewClock(simulation.SkippingClock)
	out, flush := console.Unblock(options.Console)
	defer flush(ctx)
	screen := console.New(out, c)
	setup := s.Setup()
	setup.Program = runner.Program()
	w := &worker{queue: q, say: screen.Say, log: attemptLog{say: screen.Say, setup: setup}}
	w.Station = station.New(station.Config{
		Settings: s,
		Clock:    c,
		Record:   record.New(c, &w.log),
		Person:   func() mmi.Driver { return station.AtTerminal(options.Input, screen.Say, s.Timeouts.MMI) },
	})
	defer func() { err = errors.Join(err, w.Shut(ctx)) }()
	if err := w.Patiently(ctx, w.Open); err != nil {
		return err
	}
	w.board = newBoard(q, s.Name, simulation, admit(*w.Rig, choose, options.AllowRaw), w.say)
	w.say(fmt.Sprintf("Bench %s (%s) is offered for the handset %s", s.Name, simulation, on.Handset))

	// The board outlives ctx, so that a case is held through its postamble.
	watching, stop := context.WithCancel(context.WithoutCancel(ctx))
	var watcher sync.WaitGroup
	watcher.Go(func() { w.board.watch(watching) })
	defer watcher.Wait()
	defer stop()
	return w.work(ctx)
}

// worker takes jobs from a queue to a station.
type worker struct {
	*station.Station
	queue *queue.Queue
	board *board
	log   attemptLog
	say   func(string)
}

func (w *worker) work(ctx context.Context) error {
	for ctx.Err() == nil {
		worked := slices.ContainsFunc(w.board.postings(), func(p *posting) bool { return w.workOn(ctx, p) })
		if reason := w.Unfit(); reason != "" {
			return errors.New("the bench takes no more cases: " + reason)
		}
		if worked {
			w.Restore(ctx)
			continue
		}
		w.idle(ctx)
		select {
		case <-w.board.looked:
		case <-ctx.Done():
		}
	}
	return nil
}

func (w *worker) idle(ctx context.Context) {
	if w.Idle(ctx) {
		w.say("RF is off until the next case")
	}
}

// workOn runs one job of a run, if it has one for this bench.
func (w *worker) workOn(ctx context.Context, p *posting) (worked bool) {
	ctx, breakOff := context.WithCancel(ctx)
	defer breakOff()
	if !w.board.begin(p, breakOff) {
		return false
	}
	defer w.board.end()
	for _, lane := range p.lanes() {
		claim, err := w.queue.Take(ctx, p.run, lane)
		if err != nil {
			if ctx.Err() == nil {
				w.board.warn(err)
			}
			return false
		}
		if claim != nil {
			p.taken[lane]++
			w.board.claim.Store(claim)
			start := record.CaseStart{Attempt: 1, Round: claim.Round, Retry: claim.Retry}
			ending := w.Attempt(ctx, p.cases[lane], start, p.manner)
			if ending.Unfinished || !w.deliver(ctx, claim) {
				claim.Release()
				w.say(p.cases[lane].ID + " is given back")
			}
			return true
		}
	}
	return false
}

// deliver outlasts an outage of the server. An interruption leaves it one try.
func (w *worker) deliver(ctx context.Context, claim *queue.Claim) bool {
	var events []record.Event
	w.Record.Paused(func() { events, w.log.ended = w.log.ended, nil })
	for {
		err := claim.Deliver(context.WithoutCancel(ctx), w.Settings.Name, events)
		if err == nil {
			return true
		}
		if errors.Is(err, queue.ErrBadMessage) {
			events = lostAttempt(*events[0].CaseStart, err)
		}
		w.board.warn(err)
		w.idle(ctx)
		if (clock.Wall{}).Sleep(ctx, queue.Beat) != nil {
			return false
		}
	}
}

// attemptLog is the record.Sink that gathers each attempt, with the setup, the devices and the warnings from before it.
type attemptLog struct {
	say      func(string)
	setup    *record.Setup
	devices  []record.Event
	warnings []record.Event
	current  []record.Event // nil between attempts
	ended    []record.Event
}

const maxHeldWarnings = 100

func (l *attemptLog) Take(e record.Event) {
	switch {
	case e.CaseStart != nil:
		l.say(e.CaseStart.ID + "  " + e.CaseStart.Heading())
		l.current = []record.Event{e}
		for _, earlier := range slices.Concat([]record.Event{{Setup: l.setup}}, l.devices, l.warnings) {
			earlier.Time, earlier.Wall = e.Time, e.Wall
			l.current = append(l.current, earlier)
		}
		l.warnings = nil
		return
	case e.Device != nil:
		sameRole := func(d record.Event) bool { return d.Device.Role == e.Device.Role }
		l.devices = append(slices.DeleteFunc(l.devices, sameRole), e)
	case e.StepStart != nil:
		l.say(fmt.Sprintf("    %-9s %s", e.StepStart.Step, e.StepStart.Text))
	case e.Note != nil && e.Note.Warning:
		l.say("warning: " + e.Note.Text)
		if l.current == nil && len(l.warnings) < maxHeldWarnings {
			l.warnings = append(l.warnings, e)
		}
	}
	if l.current != nil {
		l.current = append(l.current, e)
	}
	if e.CaseEnd != nil {
		l.say(fmt.Sprintf("%-7s %s  %s", e.CaseEnd.Verdict, l.current[0].CaseStart.ID, e.CaseEnd.Reason))
		l.ended, l.current = l.current, nil
	}
}
