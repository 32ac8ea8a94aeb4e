package media

import (
	"math/rand/v2"
	"sync"
	"time"

	"github.com/pion/rtp"
)

const (
	audioRate, videoRate = 16000, 90000
	packetTime           = 20 * time.Millisecond
	packetsPerFrame      = 5 // so video runs at 10 frames a second
)

// Format is what the SDP agreed on.
type Format struct {
	AudioType, VideoType uint8 // VideoType is 0 in a call without video
	OctetAligned         bool
}

// Source is one transmitter. Its sequence numbers and timestamps run on from one transmission to the next.
type Source struct {
	AudioSSRC, VideoSSRC uint32

	mu       sync.Mutex
	epoch    time.Time
	sequence [Ports]uint16
	playing  *int // identifies the transmission under way
}

// NewSource picks its SSRCs at random.
func NewSource() *Source {
	return &Source{AudioSSRC: rand.Uint32(), VideoSSRC: rand.Uint32(), sequence: [Ports]uint16{Audio: rand.N[uint16](1 << 15), Video: rand.N[uint16](1 << 15)}}
}

// Play sends the test pattern, paced by the session's clock, until Stop or the session's end.
func (src *Source) Play(s *Session, f Format) {
	src.mu.Lock()
	defer src.mu.Unlock()
	start, tick := s.config.Clock.Now(), new(0)
	if src.playing = tick; src.epoch.IsZero() {
		src.epoch = start
	}
	var next func()
	next = func() {
		src.mu.Lock()
		defer src.mu.Unlock()
		s.mu.Lock()
		closed := s.closed
		s.mu.Unlock()
		if src.playing != tick || closed {
			return
		}
		due := start.Add(time.Duration(*tick) * packetTime)
		src.send(s, f, *tick, due.Sub(src.epoch))
		*tick++
		s.config.Clock.AfterFunc(due.Add(packetTime).Sub(s.config.Clock.Now()), next)
	}
	s.config.Clock.AfterFunc(0, next)
}

// Stop ends the transmission.
func (src *Source) Stop() {
	src.mu.Lock()
	defer src.mu.Unlock()
	src.playing = nil
}

func (src *Source) send(s *Session, f Format, tick int, at time.Duration) {
	packet := func(c Channel, header rtp.Header, rate int64, payload []byte) {
		src.sequence[c]++
		header.Version, header.SequenceNumber, header.Timestamp = 2, src.sequence[c], uint32(at.Microseconds()*rate/1e6)
		if data, err := (rtp.Packet{Header: header, Payload: payload}).Marshal(); err == nil {
			_ = s.Send(c, data) // media may be lost
		}
	}
	packet(Audio, rtp.Header{PayloadType: f.AudioType, SSRC: src.AudioSSRC, Marker: tick == 0}, audioRate, audioPayload(f.OctetAligned))
	if f.VideoType != 0 && tick%packetsPerFrame == 0 {
		units := videoFrame(tick / packetsPerFrame)
		for i, unit := range units {
			packet(Video, rtp.Header{PayloadType: f.VideoType, SSRC: src.VideoSSRC, Marker: i == len(units)-1}, videoRate, unit)
		}
	}
}
