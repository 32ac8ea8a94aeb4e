package media

import (
	"math"
	"time"

	"github.com/pion/rtp"
)

// Meter measures one RTP stream as RFC 3550 6.4.1 and A.8 do.
type Meter struct {
	seen            map[int]bool // extended sequence numbers
	lowest, highest int
	last            time.Time
	timestamp       uint32
	jitter          float64 // seconds
}

// Add takes a packet of an audio or video channel. One that comes twice counts once.
func (m *Meter) Add(c Channel, h rtp.Header, at time.Time) {
	if m.seen == nil {
		m.seen, m.lowest, m.highest = map[int]bool{}, int(h.SequenceNumber), int(h.SequenceNumber)
	} else {
		rate := map[Channel]float64{Audio: audioRate, Video: videoRate}[c]
		d := at.Sub(m.last).Seconds() - float64(int32(h.Timestamp-m.timestamp))/rate
		m.jitter += (math.Abs(d) - m.jitter) / 16
	}
	sequence := m.highest + int(int16(h.SequenceNumber-uint16(m.highest)))
	m.seen[sequence], m.lowest, m.highest = true, min(m.lowest, sequence), max(m.highest, sequence)
	m.last, m.timestamp = at, h.Timestamp
}

// Packets is how many came.
func (m *Meter) Packets() int { return len(m.seen) }

// Lost is how many are missing between the first and the last.
func (m *Meter) Lost() int {
	if m.seen == nil {
		return 0
	}
	return m.highest - m.lowest + 1 - len(m.seen)
}

// Jitter is the interarrival jitter.
func (m *Meter) Jitter() time.Duration { return time.Duration(m.jitter * float64(time.Second)) }
