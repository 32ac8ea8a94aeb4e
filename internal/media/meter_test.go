package media

import (
	"testing"
	"time"

	"github.com/pion/rtp"
)

func TestMeter(t *testing.T) {
	var m Meter
	// Across the wrap: 65535 is lost, 1 comes twice, and 2 comes 16 ms late.
	for _, p := range []struct {
		sequence uint16
		due, at  time.Duration
	}{{65534, 0, 0}, {0, 40, 40}, {1, 60, 60}, {1, 60, 60}, {2, 80, 96}} {
		m.Add(Audio, rtp.Header{SequenceNumber: p.sequence, Timestamp: uint32(p.due) * 16}, time.Unix(0, 0).Add(p.at*time.Millisecond))
	}
	if m.Packets() != 4 || m.Lost() != 1 || m.Jitter().Round(time.Microsecond) != time.Millisecond {
		t.Errorf("got %d packets, %d lost, jitter %v", m.Packets(), m.Lost(), m.Jitter())
	}
}
