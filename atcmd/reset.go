package atcmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"mcxbench/internal/clock"
)

// resetLag is how long a modem may go on answering after it has agreed to reset.
const resetLag = 10 * time.Second

// Drops is how often the port has gone since Open, as when a cable is pulled or the handset restarts.
// It leaves out the times when SetRadio lost the port, and then found the radio as it should be.
func (m *Modem) Drops() int { return int(m.history.drops.Load() - m.radioDrops.Load()) }

// Reset restarts the handset with AT+CFUN=1,1, and returns when its port has gone, or has had time to.
func (m *Modem) Reset(ctx context.Context) error {
	if _, err := m.Command(ctx, cmp.Or(m.options.Reset, "AT+CFUN=1,1")); err != nil && !errors.Is(err, errVanished) {
		return err
	}
	m.turn <- struct{}{}
	gone := m.link.stopped
	<-m.turn
	_, err := clock.Wall{}.Wait(ctx, time.Now().Add(min(resetLag, m.options.Timeout)), gone)
	return err
}

// AwaitBoot waits until a handset that was restarted answers, on a port that is opened and set up anew.
func (m *Modem) AwaitBoot(ctx context.Context, limit time.Duration) error {
	for deadline := time.Now().Add(limit); ; {
		// A UART stays open through a restart, and what it was owed will never come.
		m.turn <- struct{}{}
		m.link.close(errVanished)
		<-m.turn
		_, err := m.Command(ctx, "AT")
		if err == nil {
			return nil
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("the handset did not come back within %v: %w", limit, err)
		}
		if err := (clock.Wall{}).Sleep(ctx, retryPause); err != nil {
			return err
		}
	}
}
