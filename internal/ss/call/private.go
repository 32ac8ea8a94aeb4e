package call

import (
	"fmt"
	"strings"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// PrivateKey is the key with which a private call begins. The SS is its caller until it accepts an INVITE.
type PrivateKey struct {
	PCK mikey.Key
	// Seal makes the MIKEY message from user B. It is nil if no message carries the key.
	Seal func(mikey.Key) ([]byte, error)
}

// keying is the present key of a private call.
type keying struct {
	pck      mikey.Key
	isCallee bool
	sealed   []byte // nil until an offer of the SS has carried the key
}

// TakePCK comes before Accept, and matters only in a private call. offered is nil if the INVITE had no key.
func (c *Call) TakePCK(offered *mikey.Key) error {
	next := keying{pck: c.keying.pck, isCallee: c.keying.isCallee || !c.established}
	if offered != nil {
		next.pck = *offered
	}
	unchanged := next.pck.Equal(c.keying.pck) && next.isCallee == c.keying.isCallee
	if c.kind.Private == mc.NotPrivate || unchanged {
		return nil
	}
	c.keying = next
	if c.config.Protection == nil {
		return nil
	}
	return c.config.Protection.UsePCK(next.pck, c.config.Service, !next.isCallee)
}

// addPrivate gives an offer what TS 36.579-1 5.5.3.1.2 and the cases add for a private call.
// Every offer repeats the one MIKEY message, so that the key stays.
func (c *Call) addPrivate(offer *sdp.Session) (err error) {
	if c.kind.Private == mc.NotPrivate {
		return nil
	}
	if seal := c.config.Private.Seal; seal != nil && c.keying.sealed == nil {
		c.keying.sealed, err = seal(c.keying.pck)
		if err != nil {
			return fmt.Errorf("the SS cannot seal the key of the call: %w", err)
		}
	}
	for _, stream := range c.profile.Streams {
		m := offer.Find(stream.Kind)
		if c.kind.Private.IsAmbient() && stream.Kind == c.config.Service.Private().AmbientStream {
			m.Add('a', "%s", c.kind.Private.AmbientDirection(c.keying.isCallee))
		}
		if c.keying.sealed != nil {
			m.AddMIKEY(c.keying.sealed)
		}
	}
	return nil
}

// addAnswerMode says how the client is to take the first INVITE (RFC 5373).
func (c *Call) addAnswerMode(m *sipmsg.Message, manual bool) {
	switch {
	case c.kind.Forced:
		m.Add("Priv-Answer-Mode", c.config.Service.Private().ForcedMode)
	case manual:
		m.Add("Answer-Mode", "Manual")
	default:
		m.Add("Answer-Mode", "Auto")
	}
	// TS 24.379 11.1.6.4.1: only a listener is told of an ambient call, and may end it.
	if c.kind.Private == mc.RemoteAmbient {
		m.Add("Alert-Info", mc.NullAlert)
	}
	if c.kind.Private == mc.LocalAmbient {
		c.allowRelease(m)
	}
}

// allowRelease lets the client end an ambient call.
func (c *Call) allowRelease(m *sipmsg.Message) {
	m.Add("Feature-Caps", "*;"+c.config.Service.Private().AmbientReleaseTag)
}

// Ring sends the 180 of TS 36.579-1 table 5.5.2.16.2.2-1 to the client's first INVITE.
func (c *Call) Ring(in *sipstack.Incoming) {
	if in == nil || in.Answered() { // Accept says so
		return
	}
	response := in.Request.Response(180, "Ringing")
	response.Add("Record-Route", strings.Join(c.answeredRoute(), ", "))
	c.addContact(response)
	response.Add("Supported", "norefersub")
	c.earlyTo = response.Get("To")
	c.respond(in, response)
}

// startDuplex lets both users send, since a call without a control stream has nobody to ask (TS 24.281 4.3).
func (c *Call) startDuplex() {
	if c.kind.WithoutControl && c.streams.source == nil {
		c.beginTransmission()
		c.transmitter().Play(c.media, c.format)
	}
}

// noteCalleeRequest takes the call itself as the called client's request to transmit (TS 24.281 12.2.2.2).
// Its timer may then repeat that as an explicit one.
func (c *Call) noteCalleeRequest() {
	if c.kind.Private.CalleeTransmits() && !c.established {
		c.control.history.implicitRequest(c.kind.Indicator(), Accepted, c.now())
	}
}
