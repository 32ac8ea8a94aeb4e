package call

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// The session intervals of TS 36.579-1 5.5.2.5.2 and 5.5.2.17.1.2, in seconds. The client refreshes.
const (
	offeredInterval  = 1800
	answeredInterval = 3600
)

func (c *Call) restartExpiry(seconds int) {
	if c.expiry != nil {
		c.expiry.Stop()
	}
	c.expiry = c.after(time.Duration(seconds)*time.Second, func() {
		c.server.OnExpiry(fmt.Errorf("the client did not refresh it within %d s, RFC 4028", seconds))
		c.Abort()
	})
}

// IsRefresh reports whether a re-INVITE or an UPDATE with these parts changes nothing of the session (RFC 4028 7.4).
// key opens its info body.
func (c *Call) IsRefresh(parts sipmsg.Parts, key *xmlenc.Key) bool {
	part, hasInfo := parts.Find(c.profile.InfoType)
	if !hasInfo || c.kind.PreEstablished {
		return c.keepsMedia(parts)
	}
	// An info body with a new SDP version is how a client asks for a change, even if it names none.
	offer, err := ReadSDP(parts)
	if err != nil || !c.isLastSDP(offer) {
		return false
	}
	info, err := mcinfo.Parse(c.config.Service, part.Content, key)
	return err == nil && c.isDescribedBy(info)
}

func (c *Call) isDescribedBy(info mcinfo.Info) bool {
	return (info.Emergency == mcinfo.True) == (c.kind.Priority == mc.Emergency) &&
		(info.ImminentPeril == mcinfo.True) == (c.kind.Priority == mc.ImminentPeril) &&
		(info.Alert != mcinfo.True || c.kind.Priority == mc.Emergency) &&
		(info.Broadcast == "" || info.Broadcast == mcinfo.FlagOf(c.kind.Broadcast)) &&
		(info.SessionType == "" || info.SessionType == c.kind.SessionType(c.config.Service)) &&
		(info.RequestURI == "" || mc.SameID(info.RequestURI, cmp.Or(c.config.Group, c.userB())))
}

func (c *Call) isLastSDP(d *sdp.Session) bool {
	return c.remote != nil && bytes.Equal(d.Marshal(), c.remote.Marshal())
}

// keepsMedia is true of parts with no SDP, with the last SDP again, or with its next version saying the same
// (RFC 3264 8).
func (c *Call) keepsMedia(parts sipmsg.Parts) bool {
	if _, found := parts.Find(sdp.Type); !found {
		return true
	}
	d, err := ReadSDP(parts)
	switch {
	case err != nil || c.remote == nil:
		return false
	case c.isLastSDP(d):
		return true
	case c.controlParameters(d).Has("mc_implicit_request"): // in a new version it asks anew
		return false
	}
	next := c.remote.Origin
	next.Version++
	return d.Origin == next && slices.Equal(c.lastingLines(d), c.lastingLines(c.remote))
}

// lastingLines is what a description says of the session. It leaves out the origin, and the two parameters that
// speak only of the offer in which they stand (TS 24.581 14.2).
func (c *Call) lastingLines(d *sdp.Session) []string {
	lines := strings.Split(string(d.Marshal()), "\r\n")
	lines = slices.DeleteFunc(lines, func(line string) bool {
		return strings.HasPrefix(line, "o=") || strings.HasPrefix(line, "a=fmtp:"+c.profile.ControlFormat)
	})
	parameters := slices.DeleteFunc(c.controlParameters(d), func(p string) bool {
		return p == "mc_granted" || p == "mc_implicit_request"
	})
	slices.Sort(parameters)
	return append(lines, parameters...)
}

// Refresh grants a request for which IsRefresh holds. A re-INVITE with no offer gets the SS's last SDP as one.
func (c *Call) Refresh(in *sipstack.Incoming, parts sipmsg.Parts) {
	var description *sdp.Session
	if c.followAny(parts) {
		description = c.local
	}
	if in.Request.Method == "INVITE" {
		description, c.settledSeq = c.local, new(sequenceNumber(in.Request))
	}
	c.confirm(in, description)
}

// AbsorbAck takes the ACK of a refresh or of a 488, and reports whether it was one. An ACK whose answer changes the
// session is not.
func (c *Call) AbsorbAck(ack *sipmsg.Message, parts sipmsg.Parts) bool {
	if c.settledSeq == nil || *c.settledSeq != sequenceNumber(ack) || !c.keepsMedia(parts) {
		return false
	}
	c.followAny(parts)
	return true
}

// followAny takes the client's SDP, and reports whether there was one that could be read.
func (c *Call) followAny(parts sipmsg.Parts) bool {
	d, err := ReadSDP(parts)
	if err == nil {
		c.follow(d)
	}
	return err == nil
}
