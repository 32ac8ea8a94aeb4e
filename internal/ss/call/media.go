package call

import (
	"bytes"
	"cmp"
	"errors"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/pion/rtp"

	"mcxbench/internal/media"
	"mcxbench/internal/record"
	"mcxbench/internal/security/srtp"
	"mcxbench/internal/wire/tc"
)

const (
	// grace is how long media may still come after the permission has ended.
	grace = time.Second
	// maxTraced is how many media packets of one call enter the journal. Control packets all do.
	maxTraced     = 2000
	rtpHeaderSize = 12
)

// Transmission is the RTP that came from the client during one permission to transmit.
// Keep-alives, RTCP and packets that the network doubled are not counted.
type Transmission struct {
	// Ended is zero while the permission lasts.
	Granted, Ended time.Time
	// Audio and Video are the packets that were accepted.
	Audio, Video int
	// InClear is the packets of a stream that came as plain RTP where SRTP was agreed.
	InClear int
	// Refused is the other packets that could not be read, such as those under a wrong key.
	Refused int
	// Cause is why the first of them was refused, or nil.
	Cause error
}

// streams is the media of a call: what the SS plays, and what it measures of the client's.
type streams struct {
	source *media.Source // of the transmission that was announced last; nil before the first
	traced atomic.Int32

	past       []Transmission
	permission *permission // nil while the client may not transmit
	graceUntil time.Time
	illicit    int  // packets without permission since the last grant
	warned     bool // of a refused packet
}

// permission is a Transmission that is under way.
type permission struct {
	granted      time.Time
	audio, video receivedStream
}

type receivedStream struct {
	meter media.Meter
	// refused counts what could not be read, and plain those of them that look like plain RTP.
	refused, plain int
	firstCause     error
	firstRefused   time.Time
}

func (p *permission) stream(channel media.Channel) *receivedStream {
	if channel == media.Audio {
		return &p.audio
	}
	return &p.video
}

func (p *permission) summary() Transmission {
	t := Transmission{Granted: p.granted, Audio: p.audio.meter.Packets(), Video: p.video.meter.Packets()}
	var first time.Time
	for _, s := range []*receivedStream{&p.audio, &p.video} {
		if s.plain == s.refused {
			t.InClear += s.plain
			continue
		}
		t.Refused += s.refused
		if t.Cause == nil || s.firstRefused.Before(first) {
			t.Cause, first = s.firstCause, s.firstRefused
		}
	}
	return t
}

// Transmissions lists each permission that the client has had, in order. The last may still be under way.
func (c *Call) Transmissions() []Transmission {
	list := append([]Transmission(nil), c.streams.past...)
	if c.streams.permission != nil {
		list = append(list, c.streams.permission.summary())
	}
	return list
}

// clientSSRC is the one that the client's control messages or its SDP gave, else 0.
func (c *Call) clientSSRC() uint32 {
	return cmp.Or(c.control.clientSSRC, c.describedSSRC())
}

// describedSSRC is that of the audio in the client's SDP, else 0.
func (c *Call) describedSSRC() uint32 {
	if c.remote == nil || c.remote.Find("audio") == nil {
		return 0
	}
	lines := c.remote.Find("audio").Named('a', "ssrc")
	if len(lines) == 0 {
		return 0
	}
	id, _, _ := strings.Cut(lines[0], " ")
	ssrc, _ := strconv.ParseUint(id, 10, 32)
	return uint32(ssrc)
}

// transmitter is the source that the SS plays as user B.
func (c *Call) transmitter() *media.Source {
	if c.streams.source == nil {
		c.streams.source = media.NewSource()
	}
	return c.streams.source
}

// Transmitter is the SSRC of the transmission that was announced last, or 0.
func (c *Call) Transmitter() uint32 {
	if c.streams.source == nil {
		return 0
	}
	return c.streams.source.AudioSSRC
}

func (c *Call) stopPlaying() {
	if c.streams.source != nil {
		c.streams.source.Stop()
	}
}

// trace needs no lock, since the player calls it too.
func (c *Call) trace(p media.Packet) {
	if p.Channel != media.Control && c.streams.traced.Add(1) > maxTraced {
		return
	}
	packet := &record.Packet{
		Sent:      p.Sent,
		Transport: "UDP",
		Local:     p.Local.String(),
		Remote:    p.Remote.String(),
		Bytes:     p.Data,
		Channel:   p.Channel.String(),
	}
	if !bytes.Equal(p.Plain, p.Data) {
		packet.Clear = p.Plain
	}
	if p.Channel == media.Control {
		messages, _ := tc.Parse(p.Plain)
		var summaries []string
		for _, m := range messages {
			summaries = append(summaries, m.String())
		}
		packet.Summary = strings.Join(summaries, "; ")
	}
	c.config.Record.Add(record.Event{Time: p.At, Media: packet})
}

func (c *Call) receive(p media.Packet) {
	c.config.Lock.Lock()
	defer c.config.Lock.Unlock()
	if c.ended {
		return
	}
	c.trace(p)
	switch {
	case p.Remote.Addr() != c.config.Client:
	case p.Plain == nil && p.Err == nil && c.usesICE():
		c.answerCheck(p)
	case p.Plain == nil && p.Err == nil: // a keep-alive
	case c.kind.PreEstablished: // with no call in the session it is discarded (TS 24.380 9.3.2.1)
	case errors.Is(p.Err, srtp.ErrReplay): // a network may double a packet
		if p.Channel == media.Control {
			c.config.Record.Warnf("an SRTCP packet of the handset was refused: %v", p.Err)
		}
	case p.Channel == media.Control:
		c.receiveControl(p)
	case p.Err != nil:
		c.refuse(p, p.Err)
	case p.Channel.IsRTP():
		c.receiveRTP(p)
	}
}

func (c *Call) receiveRTP(p media.Packet) {
	var packet rtp.Packet
	err := packet.Unmarshal(p.Plain)
	permission := c.streams.permission
	switch {
	case err != nil:
		c.refuse(p, err)
	case len(packet.Payload) == 0 || isRTCP(p.Plain): // keep-alives (RFC 6263 4)
	case permission != nil:
		if permission.audio.meter.Packets()+permission.video.meter.Packets() == 0 {
			c.config.Record.Measure("grant_to_first_rtp", p.At.Sub(permission.granted))
		}
		permission.stream(p.Channel).meter.Add(p.Channel, packet.Header, p.At)
	case p.At.After(c.streams.graceUntil) && !c.kind.WithoutControl: // there media may overtake the 200
		c.streams.illicit++
	}
}

// isRTCP tells RTCP from RTP on one port (RFC 5761 4).
func isRTCP(packet []byte) bool { return packet[1] >= 192 && packet[1] <= 223 }

// refuse counts a packet that cannot be read.
func (c *Call) refuse(p media.Packet, cause error) {
	if len(p.Data) <= rtpHeaderSize { // a keep-alive
		return
	}
	if !c.streams.warned {
		c.streams.warned = true
		c.config.Record.Warnf("the handset's %s packets are refused: %v", p.Channel, cause)
	}
	if c.streams.permission == nil || !p.Channel.IsRTP() || isRTCP(p.Data) {
		return
	}
	s := c.streams.permission.stream(p.Channel)
	if s.refused == 0 {
		s.firstCause, s.firstRefused = cause, p.At
	}
	s.refused++
	var packet rtp.Packet
	err := packet.Unmarshal(p.Data)
	if err == nil && c.format.ReadsAsClear(p.Channel, packet.Payload) {
		s.plain++
	}
}

func (c *Call) beginTransmission() {
	if c.streams.permission == nil {
		c.reportIllicit()
		c.streams.permission = &permission{granted: c.now()}
	}
}

func (c *Call) endTransmission() {
	c.reportIllicit()
	p := c.streams.permission
	if p == nil {
		return
	}
	t := p.summary()
	t.Ended = c.now()
	c.streams.past = append(c.streams.past, t)
	c.streams.permission, c.streams.graceUntil = nil, t.Ended.Add(grace)
	for _, channel := range []media.Channel{media.Audio, media.Video} {
		if c.profile.Carries(channel.String()) {
			c.measure(channel.String(), &p.stream(channel).meter)
		}
	}
}

func (c *Call) measure(kind string, meter *media.Meter) {
	r := c.config.Record
	r.Count(kind+"_packets", meter.Packets())
	if meter.Packets() > 0 {
		r.Count(kind+"_lost", meter.Lost())
		r.Measure(kind+"_jitter", meter.Jitter())
	}
}

func (c *Call) reportIllicit() {
	if c.streams.illicit > 0 {
		c.config.Record.Warnf("the handset sent %d RTP packets without permission to transmit", c.streams.illicit)
		c.config.Record.Count("packets_without_permission", c.streams.illicit)
		c.streams.illicit = 0
	}
}
