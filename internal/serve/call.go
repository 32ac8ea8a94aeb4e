package serve

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/ss"
	sscall "mcxbench/internal/ss/call"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
)

// ringFor is how long a call of the SS waits for its answer.
const ringFor = time.Minute

// call is a call between a client and the SS, which plays user B and the rest of the group.
type call struct {
	*ss.Call
	floor
	board *switchboard
	// established is set by the client's first ACK or 200.
	established bool
	// owesGrant is set from the 200 that has accepted an implicit request until its ACK.
	owesGrant bool
}

func (c *call) say(format string, args ...any) {
	c.board.record.Notef("%s call: %s", c.Service().Name(), fmt.Sprintf(format, args...))
}

func (c *call) forget() {
	c.board.calls = slices.DeleteFunc(c.board.calls, func(other *call) bool { return other == c })
}

func describe(k ss.Kind) string {
	var words []string
	if k.Priority != mc.Normal {
		words = append(words, k.Priority.String())
	}
	if k.Broadcast {
		words = append(words, "broadcast")
	}
	switch {
	case k.Private == mc.PrivateCall:
		words = append(words, "private")
	case k.Private != mc.NotPrivate:
		words = append(words, strings.ReplaceAll(string(k.Private), "_", " "))
	case k.Chat:
		words = append(words, "chat group")
	default:
		words = append(words, "pre-arranged group")
	}
	if k.WithoutControl {
		words = append(words, "full duplex")
	}
	return strings.Join(words, ", ")
}

// answer takes the client's first INVITE.
func (w *switchboard) answer(a ss.Arrival) error {
	service, info, err := w.infoOf(a)
	if err != nil {
		return err
	}
	if !w.mayUse(a.Binding, service) {
		return fmt.Errorf("it has no %s ID under identities, or is not authorised", service.Name())
	}
	kind, err := w.kindOf(a, service, info)
	if err != nil {
		return err
	}
	opened, err := w.ss.NewCall(a.Binding, service, kind)
	if err != nil {
		return err
	}
	c := &call{Call: opened, board: w}
	if err := c.accept(a, kind.Priority); err != nil {
		c.Abort()
		return err
	}
	w.calls = append(w.calls, c)
	c.say("%.100s calls (%s), and is answered", a.Sender, describe(kind))
	return nil
}

func (w *switchboard) kindOf(a ss.Arrival, service mc.Service, info mcinfo.Info) (ss.Kind, error) {
	kind := ss.Kind{
		Chat:      info.SessionType == mcinfo.Chat,
		Broadcast: info.Broadcast == mcinfo.True,
		Private:   service.Private().SortOf(info.SessionType, info.AmbientType),
		Priority:  priorityAfter(mc.Normal, info),
	}
	peers := w.settings.Identities.Peers(service)
	switch offer, err := sscall.ReadSDP(a.Parts); {
	case kind.Private != mc.NotPrivate:
		kind.WithoutControl = err == nil && offer.Find("application") == nil
	case !kind.Chat && info.SessionType != mcinfo.Prearranged:
		return kind, fmt.Errorf("the SS has no session-type %.40q", info.SessionType)
	case mc.SameID(info.RequestURI, string(peers.GroupT)):
		kind.TemporaryGroup = true
	case !mc.SameID(info.RequestURI, string(peers.GroupA)):
		return kind, fmt.Errorf("it is to %.100q, and identities.%s.group_a is %s", info.RequestURI, service, peers.GroupA)
	}
	return kind, nil
}

// priorityAfter applies the indications of an INVITE. Only a "false" ends a priority.
func priorityAfter(was mc.Priority, info mcinfo.Info) mc.Priority {
	switch {
	case info.Emergency == mcinfo.True:
		return mc.Emergency
	case was == mc.Emergency && info.Emergency != mcinfo.False:
		return was
	case info.ImminentPeril == mcinfo.True:
		return mc.ImminentPeril
	case was == mc.ImminentPeril && info.ImminentPeril != mcinfo.False:
		return was
	}
	return mc.Normal
}

// accept answers an INVITE or a re-INVITE. An implicit request is granted in the 200 only if the first offer
// allows that (TS 24.380 14.3.4).
func (c *call) accept(a ss.Arrival, priority mc.Priority) error {
	kind := c.Kind()
	if kind.Private != mc.NotPrivate && c.board.ss.CarriesPCK() {
		if c.board.ss.OpenPCK(&a, c.Service()); a.Problem != nil {
			return a.Problem
		}
	}
	offered, grant := c.controlParameters(a), ss.NotAccepted
	switch {
	case !offered.Has("mc_implicit_request") || kind.Private.CalleeTransmits():
	case !c.established && offered.Has("mc_granted") && !kind.Private.IsAmbient(): // TS 24.380 6.3.4.2.2
		grant = ss.Granted
	default:
		grant = ss.Accepted
	}
	if err := c.Accept(a, priority, grant); err != nil {
		return err
	}
	c.owesGrant = grant == ss.Accepted
	c.clientTalks = c.clientTalks || grant == ss.Granted
	return nil
}

func (c *call) controlParameters(a ss.Arrival) sdp.Parameters {
	offer, err := sscall.ReadSDP(a.Parts)
	if err != nil || offer.Find("application") == nil {
		return nil
	}
	return offer.Find("application").Parameters(c.Service().Profile().ControlFormat)
}

// invite has user B call a client.
func (w *switchboard) invite(b ss.Binding, service mc.Service, o order) error {
	opened, err := w.ss.NewCall(b, service, o.kind)
	if err != nil {
		return err
	}
	c := &call{Call: opened, board: w, floor: floor{onlyListens: o.kind.Broadcast}}
	c.say("user B calls %s (%s)", b.User.IMPU, describe(o.kind))
	if _, err := c.Invite(o.kind.Priority, o.manual); err != nil {
		c.Abort()
		return err
	}
	w.calls = append(w.calls, c)
	time.AfterFunc(ringFor, func() { w.post(c.giveUp) })
	return nil
}

func (c *call) giveUp() {
	if !c.established && slices.Contains(c.board.calls, c) {
		c.say("no answer within %v", ringFor)
		c.end()
	}
}

func (c *call) arrived(a ss.Arrival) {
	switch {
	case a.Response != nil:
		c.response(a)
	case a.Request == nil && !a.OnControl: // its session timer has run out, which the SS has printed
		c.forget()
	case a.Problem != nil:
	case a.Control != nil:
		c.control(a.Control)
	case a.Method() == "ACK":
		c.confirmed()
	case a.Method() == "INVITE":
		if err := c.modify(a); err != nil {
			c.say("the re-INVITE is declined: %v", err)
		}
	case a.Method() == "BYE":
		c.AcceptBye(a)
		c.forget()
		c.say("the client has ended it")
	}
}

func (c *call) response(a ss.Arrival) {
	switch status := a.Response.Status; {
	case status >= 300:
		c.Abort()
		c.forget()
		c.say("the client refuses it with %d", status)
	case status >= 200:
		c.confirmed()
	case a.Response.Lists("Require", "100rel"):
		if _, err := c.Prack(a, c.board.report("PRACK")); err != nil {
			c.say("the PRACK is not sent: %v", err)
		}
	}
}

// confirmed follows the end of each INVITE's exchange. The first tells the client who may talk.
func (c *call) confirmed() {
	first, kind := !c.established, c.Kind()
	c.established = true
	if first {
		c.say("it is set up")
	}
	switch {
	case c.owesGrant:
		c.owesGrant = false
		c.request(nil)
	case !first || kind.WithoutControl:
	case c.clientTalks:
		c.say("the client may talk, as the 200 has said")
	case c.onlyListens || kind.Private.CalleeTransmits():
		c.talk()
	default:
		c.tellWhoTalks(nil)
	}
}

func (c *call) modify(a ss.Arrival) error {
	_, info, err := c.board.infoOf(a)
	if err != nil && !errors.Is(err, errNoInfo) {
		return err
	}
	priority := priorityAfter(c.Kind().Priority, info)
	if err := c.accept(a, priority); err != nil {
		return err
	}
	c.say("the re-INVITE is accepted, and the priority is %s", priority)
	return nil
}

func (c *call) obey(v verb) error {
	switch {
	case v == endVerb:
		c.end()
	case !c.established:
		return errors.New("the call is not set up yet")
	case c.Kind().WithoutControl:
		return errors.New("in a full duplex call user B talks all the time")
	case v == talkVerb && c.otherTalks:
		return errors.New("user B talks already")
	case v == talkVerb:
		c.talk()
	case !c.otherTalks:
		return errors.New("user B is not talking")
	default:
		c.stopTalking()
	}
	return nil
}

func (c *call) end() {
	defer c.forget()
	c.say("user B ends it")
	if !c.established {
		c.Abort()
		return
	}
	if _, err := c.Bye(c.board.report("BYE")); err != nil {
		c.say("the BYE is not sent: %v", err)
	}
}
