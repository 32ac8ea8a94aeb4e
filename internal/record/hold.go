package record

import (
	"fmt"
	"time"

	"mcxbench/internal/clock"
)

const (
	// minHold is SIP's T1. A client notices a bench that is away for so long, and a busy PC does not get that far.
	minHold    = 500 * time.Millisecond
	pulseEvery = 100 * time.Millisecond
)

// Hold is a time in which the bench itself could neither listen nor answer.
type Hold struct {
	End    time.Time
	Length time.Duration
	Cause  string
}

func (h *Hold) Error() string {
	return fmt.Sprintf("the bench itself was held up for %.1f s, so the handset cannot be judged: %s",
		h.Length.Seconds(), h.Cause)
}

// WatchHolds looks out for holds until stop is called. It does nothing on a clock that skips, since that
// stands still with the bench.
func (r *Recorder) WatchHolds() (stop func()) {
	if _, isWall := r.clock.(clock.Wall); !isWall {
		return func() {}
	}
	r.Paused(func() { r.pulse = time.Now() })
	done := make(chan struct{})
	go func() {
		pulses := time.Tick(pulseEvery)
		for {
			select {
			case <-pulses:
				r.Paused(r.takePulse)
			case <-done:
				return
			}
		}
	}()
	return func() {
		close(done)
		r.Paused(func() { r.pulse = time.Time{} })
	}
}

// HeldUp returns the last Hold as an error, if it ended after a time.
func (r *Recorder) HeldUp(since time.Time) (err error) {
	r.Paused(func() {
		r.takePulse() // the caller may be the first to wake
		if r.hold != nil && r.hold.End.After(since) {
			err = r.hold
		}
	})
	return err
}

func (r *Recorder) takePulse() {
	if r.pulse.IsZero() {
		return
	}
	now := time.Now()
	r.noteGap(now, now.Sub(r.pulse), now.Round(0).Sub(r.pulse.Round(0)))
}

// noteGap takes the time since the last pulse by both of the PC's clocks. The monotonic one stops while the PC sleeps.
func (r *Recorder) noteGap(now time.Time, monotonic, ofDay time.Duration) {
	switch {
	case ofDay-monotonic >= minHold:
		r.hold = &Hold{now, ofDay, "the PC was suspended, or its clock was set forward"}
	case monotonic >= minHold+pulseEvery:
		r.hold = &Hold{now, monotonic, "its process was stopped, or got no processor time"}
	}
	r.pulse = now
}

// noteWrite follows the sinks. The SS records each message before it goes on, so a slow one holds it up.
func (r *Recorder) noteWrite(began time.Time) {
	if took := time.Since(began); took >= minHold {
		r.pulse = time.Now()
		r.hold = &Hold{r.pulse, took, "it stood still in a write to the run folder; check the disk"}
	}
}
