package call

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// Grant is how an answer treats an implicit transmission request (TS 36.579-1 5.3B.1, note 1).
type Grant int

// The options b.iii, b.ii and b.i.
const (
	NotAccepted Grant = iota
	Accepted
	Granted
)

// ErrNotAccepted means that the client's INVITE could not be given a 200. It is no fault of the bench.
var ErrNotAccepted = errors.New("the SS cannot accept the INVITE")

// ReadSDP returns the description among the parts of a message.
func ReadSDP(parts sipmsg.Parts) (*sdp.Session, error) {
	part, found := parts.Find(sdp.Type)
	if !found {
		return nil, errors.New("its SDP is missing")
	}
	d, err := sdp.Parse(part.Content)
	if err != nil {
		return nil, fmt.Errorf("its SDP: %w", err)
	}
	return d, nil
}

// Accept sends the 200 of TS 36.579-1 table 5.5.2.17.1.2-1 to a request with an offer. One whose offer is missing
// or unreadable gets 488. After an error a call that was set up is as before, and any other has ended.
func (c *Call) Accept(in *sipstack.Incoming, parts sipmsg.Parts, priority mc.Priority, grant Grant) error {
	offer, err := ReadSDP(parts)
	switch {
	case in == nil:
		return c.notAccepted(errors.New("it is not a request that could be read"))
	case in.Answered():
		return c.notAccepted(errors.New("it has been refused or cancelled already"))
	case c.ended:
		c.respond(in, in.Request.Response(481, "Call/Transaction Does Not Exist"))
		return c.notAccepted(errors.New("the call has ended; answered 481"))
	case err != nil:
		c.settledSeq = new(sequenceNumber(in.Request))
		c.respond(in, in.Request.Response(488, "Not Acceptable Here"))
		return c.notAccepted(fmt.Errorf("%w; answered 488", err))
	}
	c.kind.Priority = priority
	c.follow(offer)
	if !c.kind.PreEstablished {
		c.negotiated(grant)
	}
	c.confirm(in, c.answer(grant))
	c.startDuplex()
	return nil
}

func (c *Call) notAccepted(cause error) error {
	if !c.established {
		c.End()
	}
	return fmt.Errorf("%w: %w", ErrNotAccepted, cause)
}

// follow takes the client's SDP.
func (c *Call) follow(d *sdp.Session) {
	c.remote, c.dialog.State.Origin = d, &d.Origin
	c.format = c.media.Follow(d, c.config.Client)
}

// confirm sends a 200, with a body unless description is nil.
func (c *Call) confirm(in *sipstack.Incoming, description *sdp.Session) {
	m := in.Request
	response := m.Response(200, "OK")
	if c.dialog.Dialog == nil {
		c.openDialog(m, response)
	} else { // some stacks take their route from every 2xx
		response.Add("Record-Route", sipmsg.Join(reversed(c.dialog.State.Route)))
	}
	interval := answeredInterval
	asked, err := strconv.Atoi(m.Value("Session-Expires").Main)
	if err == nil && asked > 0 {
		interval = min(interval, asked) // RFC 4028 9 forbids raising it
	}
	c.addContact(response)
	if c.kind.PreEstablished { // TS 24.379 8.2.2
		response.Add("P-Asserted-Identity", "<"+c.psi()+">")
	}
	if c.kind.Private.IsAmbient() { // TS 24.281 15.2.1.3, TS 24.379 11.1.6.4.2
		c.allowRelease(response)
	}
	response.Add("Require", "timer")
	response.Add("Session-Expires", fmt.Sprintf("%d;refresher=uac", interval))
	response.Add("Supported", "tdialog, norefersub, explicitsub, nosub")
	if description != nil {
		response.SetBody(sipmsg.Part{Type: sdp.Type, Content: description.Marshal()})
	}
	c.restartExpiry(interval)
	c.respond(in, response)
}

// answeredRoute is the Record-Route of the SS's responses to the first INVITE.
func (c *Call) answeredRoute() []string {
	return []string{
		"<sip:pcscf.other.example;lr>",
		"<sip:scscf.other.example;lr>",
		"<sip:orig@" + SCSCF + ";lr>",
		c.server.Registration().PCSCF,
	}
}

func (c *Call) openDialog(invite, response *sipmsg.Message) {
	if c.earlyTo != "" {
		response.Set("To", c.earlyTo)
	}
	hops := c.answeredRoute()
	response.Add("Record-Route", strings.Join(hops, ", "))
	c.recordRoute = reversed(hops)
	c.dialog.Accept(invite, response)
	c.established = true
}

func (c *Call) respond(in *sipstack.Incoming, response *sipmsg.Message) {
	if err := in.Respond(response); err != nil {
		c.config.Record.Notef("the %s was not delivered: %v", response, err)
	}
}

func reversed[T any](list []T) []T {
	list = slices.Clone(list)
	slices.Reverse(list)
	return list
}
