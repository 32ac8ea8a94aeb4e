package station

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
)

const retryPause = 500 * time.Millisecond

// remedy is one step of recovery.
type remedy struct {
	name  string
	apply func(context.Context) error
}

// Restore tries to cure what troubled the last attempt. If the next case breaks too, it tries the next remedy.
// A remedy that does not work leads to the next at once. What stays broken is the next case's error.
func (st *Station) Restore(ctx context.Context) {
	if st.troubles == 0 || st.last.Verdict == record.Skipped {
		return
	}
	st.rest(ctx)
	var remedies []remedy
	if st.Modem != nil {
		remedies = []remedy{{"radio off and on", st.cycleRadio}, {"modem reset", st.resetModem}}
	}
	if len(st.Settings.Recovery.PowerCycle) > 0 {
		remedies = append(remedies, remedy{"power cycle", st.cyclePower})
	}
	if len(remedies) > 0 {
		cured := false
		for _, r := range remedies[min(st.troubles, len(remedies))-1:] {
			cured = st.apply(ctx, r)
			if cured {
				break
			}
		}
		if !cured && st.Modem != nil && !st.waited {
			st.apply(ctx, remedy{"waiting for the AT port", st.awaitPort})
		}
	}
	if (st.Cells != nil || st.GNSS != nil) && (st.errors > 0 || st.last.Untidy || st.troubles > len(remedies)) {
		st.apply(ctx, remedy{"connecting and setting up the instruments again", func(ctx context.Context) error {
			return st.Patiently(ctx, st.reopenInstruments)
		}})
	}
}

func (st *Station) apply(ctx context.Context, r remedy) (worked bool) {
	if ctx.Err() != nil {
		return false
	}
	st.Record.Warnf("recovery: %s", r.name)
	err := r.apply(ctx)
	if err != nil && ctx.Err() == nil {
		st.Record.Warnf("recovery: %s did not work: %v", r.name, err)
	}
	return err == nil
}

// Patiently gives a device that is restarting time to come back, once in a row of troubles. Without
// that, refused connections would use up recovery.max_errors in a moment.
func (st *Station) Patiently(ctx context.Context, try func(context.Context) error) error {
	err := try(ctx)
	if err == nil || st.waited {
		return err
	}
	st.waited = true
	st.Record.Warnf("recovery: trying for up to %v (recovery.boot): %v", st.Settings.Recovery.Boot, err)
	return st.withinBoot(ctx, try)
}

func (st *Station) withinBoot(ctx context.Context, try func(context.Context) error) error {
	for deadline := time.Now().Add(st.Settings.Recovery.Boot); ; {
		err := try(ctx)
		if err == nil || !time.Now().Before(deadline) {
			return err
		}
		if err := (clock.Wall{}).Sleep(ctx, min(retryPause, time.Until(deadline))); err != nil {
			return err
		}
	}
}

func (st *Station) awaitPort(ctx context.Context) error {
	return st.Patiently(ctx, func(ctx context.Context) error {
		_, err := st.Modem.Command(ctx, "AT")
		return err
	})
}

func (st *Station) cycleRadio(ctx context.Context) error {
	if err := st.Modem.SetRadio(ctx, false); err != nil {
		return err
	}
	return st.Modem.SetRadio(ctx, true)
}

func (st *Station) resetModem(ctx context.Context) error {
	if err := st.Modem.Reset(ctx); err != nil {
		return err
	}
	return st.Modem.AwaitBoot(ctx, st.Settings.Recovery.Boot)
}

func (st *Station) cyclePower(ctx context.Context) error {
	r := st.Settings.Recovery
	// Once begun it is left to finish: killed half-way, it would leave the power off.
	relay := launcher(st.Settings)
	relay.Timeout = r.Boot
	out, err := relay.Run(context.WithoutCancel(ctx), r.PowerCycle...)
	if err := cmp.Or(err, out.Err()); err != nil {
		return fmt.Errorf("recovery.power_cycle: %w", err)
	}
	if st.Modem == nil {
		return st.withinBoot(ctx, st.Open)
	}
	return st.Modem.AwaitBoot(ctx, r.Boot)
}
