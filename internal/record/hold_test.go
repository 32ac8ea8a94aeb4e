package record

import (
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/testenv"
)

func TestAGapBetweenPulsesIsAHold(t *testing.T) {
	for _, c := range []struct {
		monotonic, ofDay time.Duration
		want             string
	}{
		{300 * time.Millisecond, 300 * time.Millisecond, ""},
		{pulseEvery, -time.Hour, ""}, // the clock was set back
		{15 * time.Second, 15 * time.Second, "15.0 s, so the handset cannot be judged: its process was stopped"},
		{pulseEvery, time.Minute, "60.0 s, so the handset cannot be judged: the PC was suspended"},
	} {
		r, now := New(clock.Wall{}), time.Now()
		r.noteGap(now, c.monotonic, c.ofDay)
		r.pulse = time.Time{}
		if held := r.HeldUp(now.Add(-time.Second)); c.want == "" {
			testenv.Check(t, held)
		} else {
			testenv.Fails(t, held, c.want)
		}
		testenv.Check(t, r.HeldUp(now))
	}
}
