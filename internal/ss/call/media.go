package ss

import (
	"errors"
	"net/netip"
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
	maxTraced = 2000
	rtpHeader = 12
)

// plane is the media of a call: what the SS plays, and what it measures of the client's.
type plane struct {
	host        netip.Addr // the client's
	source      *media.Source
	controlSSRC uint32
	traced      atomic.Int32

	granted      time.Time // zero while the client may not transmit
	audio, video media.Meter
	graceUntil   time.Time
	illicit      int // packets without permission since the last grant
	unreadable   int
}

// clientSSRC is the one that the client's control messages or its SDP gave, else 0.
func (c *Call) clientSSRC() uint32 {
	if c.controlSSRC != 0 || c.remote == nil || c.remote.Find("audio") == nil {
		return c.controlSSRC
	}
	for _, line := range c.remote.Find("audio").Named('a', "ssrc") {
		id, _, _ := strings.Cut(line, " ")
		ssrc, _ := strconv.ParseUint(id, 10, 32)
		return uint32(ssrc)
	}
	return 0
}

func (c *Call) stopPlaying() {
	if c.source != nil {
		c.source.Stop()
	}
}

// trace takes no lock, since the player calls it too.
func (c *Call) trace(p media.Packet) {
	if p.Channel != media.Control && c.traced.Add(1) > maxTraced {
		return
	}
	packet := &record.Packet{Sent: p.Sent, Transport: "UDP", Local: p.Local.String(), Remote: p.Remote.String(), Bytes: p.Data, Channel: p.Channel.String()}
	if p.Channel == media.Control {
		messages, _ := tc.Parse(p.Plain)
		for _, m := range messages {
			packet.Summary = strings.TrimPrefix(packet.Summary+"; "+m.String(), "; ")
		}
	}
	c.server.record.Add(record.Event{Time: p.At, Media: packet})
}

func (c *Call) receive(p media.Packet) {
	defer c.locked()()
	if c.ended {
		return
	}
	c.trace(p)
	var packet rtp.Packet
	switch {
	case c.kind.PreEstablished:
		c.receivePreEstablished(p)
	case p.Remote.Addr() != c.host || p.Plain == nil && p.Err == nil:
	case errors.Is(p.Err, srtp.ErrReplay): // a network may double a packet
		if p.Channel == media.Control {
			c.server.record.Warnf("an SRTCP packet of the handset was refused: %v", p.Err)
		}
	case p.Channel == media.Control:
		c.receiveControl(p)
	case p.Err != nil && len(p.Data) > rtpHeader:
		if c.unreadable++; c.unreadable == 1 {
			c.server.record.Warnf("the handset's %s packets are refused: %v", p.Channel, p.Err)
		}
	case !p.Channel.IsRTP() || packet.Unmarshal(p.Plain) != nil || len(packet.Payload) == 0: // an empty packet is a keep-alive
	case !c.granted.IsZero():
		if c.audio.Packets()+c.video.Packets() == 0 {
			c.server.record.Measure("grant_to_first_rtp", p.At.Sub(c.granted))
		}
		map[media.Channel]*media.Meter{media.Audio: &c.audio, media.Video: &c.video}[p.Channel].Add(p.Channel, packet.Header, p.At)
	case p.At.After(c.graceUntil):
		c.illicit++
	}
}

func (c *Call) beginTransmission() {
	if c.granted.IsZero() {
		c.reportIllicit()
		c.granted, c.audio, c.video = c.server.clock.Now(), media.Meter{}, media.Meter{}
	}
}

func (c *Call) endTransmission() {
	if c.reportIllicit(); c.granted.IsZero() {
		return
	}
	r := c.server.record
	c.granted, c.graceUntil = time.Time{}, c.server.clock.Now().Add(grace)
	for i, meter := range []*media.Meter{&c.audio, &c.video} {
		kind := []string{"audio", "video"}[i]
		r.Count(kind+"_packets", meter.Packets())
		if meter.Packets() > 0 {
			r.Count(kind+"_lost", meter.Lost())
			r.Measure(kind+"_jitter", meter.Jitter())
		}
	}
}

func (c *Call) reportIllicit() {
	if c.illicit > 0 {
		c.server.record.Warnf("the handset sent %d RTP packets without permission to transmit", c.illicit)
		c.server.record.Count("packets_without_permission", c.illicit)
		c.illicit = 0
	}
}
