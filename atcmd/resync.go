package atcmd

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

const (
	// wakeLag is how long a modem may take to wake, and one that is awake to answer AT.
	wakeLag = 250 * time.Millisecond
	// burstGap is the longest pause between results that were queued up.
	burstGap = 50 * time.Millisecond
	// strayLag is how long to wait for the OK that some handsets send after a refusal.
	strayLag = time.Second
	// lostLimit is how long probes may take to show that a command was lost, and is not still running.
	lostLimit = 2 * time.Second
)

// probes are harmless queries whose answers name themselves.
var probes = []string{"AT+CFUN?", "AT+CMEE?", "AT+CEREG?", "AT+COPS?"}

// exchange runs one command. sent is false if the handset cannot have seen it.
func (l *link) exchange(ctx context.Context, c command) (lines []string, sent bool, err error) {
	if err := l.prepare(ctx); err != nil {
		return nil, false, err
	}
	lines, sent, err = l.run(ctx, c, l.options.Timeout)
	if !errors.Is(err, ErrTimeout) || !l.options.Repeat || !c.repeatable() {
		return lines, sent, err
	}
	if inStep, _ := l.resync(ctx, lostLimit); !inStep {
		return lines, sent, err
	}
	again, _, againErr := l.run(ctx, c, l.options.Timeout)
	if isRefusal(againErr) { // some modems refuse everything while the first is still running
		return lines, sent, fmt.Errorf("%w. A repeat got %s", err, againErr.Error())
	}
	return again, sent, againErr
}

// prepare makes sure that the handset listens, and owes no result.
func (l *link) prepare(ctx context.Context) error {
	g := l.snapshot()
	limit, what := 2*l.options.Timeout, "to an earlier command or to the probes after it"
	if idle := l.options.Idle; idle > 0 && g.inStep() && time.Since(g.lastResult) > idle {
		_, _, err := l.run(ctx, parseCommand("AT"), min(wakeLag, l.options.Timeout))
		if err != nil && !isRefusal(err) && (!errors.Is(err, ErrTimeout) || !l.alive()) {
			return err
		}
		limit, what = l.options.Timeout, "to AT or to the probes after it"
	}
	inStep, err := l.resync(ctx, limit)
	if !inStep && err == nil {
		return fmt.Errorf("not sent: %w", l.timedOut(fmt.Sprintf("within %v %s", limit, what)))
	}
	return err
}

// resync probes until no result is owed. It gives up when the handset has been silent for limit.
func (l *link) resync(ctx context.Context, limit time.Duration) (inStep bool, err error) {
	if inStep, err := l.await(ctx, l.snapshot().strayDue, l.inStep); inStep || err != nil {
		return inStep, err
	}
	if roused, err := l.rouse(ctx, limit); !roused {
		return false, err
	}
	// Some probes may have been lost, so one with another name must show where the answers end.
	for range probes {
		if inStep, err := l.await(ctx, time.Now().Add(burstGap), l.inStep); inStep || err != nil {
			return inStep, err
		}
		g := l.snapshot()
		if err := l.send(ctx, g.freshProbe(), nil); err != nil {
			return false, err
		}
		if cued, err := l.await(ctx, time.Now().Add(limit), func() bool { return l.cues > g.cues }); !cued {
			return false, err
		}
	}
	return l.drain(ctx, limit)
}

// rouse sends one probe again and again, until any result comes. They go in pairs with growing pauses between:
// the first of a pair wakes a modem that sleeps, and the second is heard.
func (l *link) rouse(ctx context.Context, limit time.Duration) (roused bool, err error) {
	g, deadline := l.snapshot(), time.Now().Add(limit)
	probe := g.freshProbe()
	if n := len(g.owed); n > 0 && g.owed[n-1].probe {
		probe = g.owed[n-1] // this keeps the other names fresh
	}
	for pause := time.Second; ; pause *= 2 {
		for _, wait := range []time.Duration{wakeLag, pause} {
			if err := l.send(ctx, probe, nil); err != nil {
				return false, err
			}
			until := earlier(deadline, time.Now().Add(wait))
			roused, err := l.await(ctx, until, func() bool { return l.results > g.results })
			if roused || err != nil || until.Equal(deadline) {
				return roused, err
			}
		}
	}
}

// drain is for a handset that answers every probe, but none by name. Its silence shows that nothing more is to come.
func (l *link) drain(ctx context.Context, limit time.Duration) (inStep bool, err error) {
	for deadline := time.Now().Add(limit); time.Now().Before(deadline); {
		results := l.snapshot().results
		more, err := l.await(ctx, time.Now().Add(strayLag), func() bool { return l.results > results })
		if err != nil {
			return false, err
		}
		if !more {
			l.mu.Lock()
			defer l.mu.Unlock()
			l.owed = nil
			return true, nil
		}
	}
	return false, nil
}

// freshProbe is the probe whose name no owed command has, or else the one that has been owed the longest.
func (g *ledger) freshProbe() debt {
	lastUse := func(probe string) int {
		name := parseCommand(probe).names[0]
		for i, d := range slices.Backward(g.owed) {
			if slices.Contains(d.names, name) {
				return i
			}
		}
		return -1
	}
	probe := slices.MinFunc(probes, func(a, b string) int { return lastUse(a) - lastUse(b) })
	return debt{command: parseCommand(probe), probe: true}
}
