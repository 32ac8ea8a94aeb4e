package ss

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// maxOtherStacks is how many are kept; the oldest goes first.
const maxOtherStacks = 8

// otherStack is a SIP stack that has a user's identity and is no MCX client, such as a phone's VoLTE stack on
// its IMS PDN (TS 36.579-1 5.4.1A). It registers beside the client, with a binding and a challenge of its own.
type otherStack struct {
	Binding // has expired until it has registered
	// opening is its first REGISTER and the one that answered the challenge. They are judged after all
	// if the stack turns out to be the client's too.
	opening []Progress
}

func registersMCX(m *sipmsg.Message) bool {
	return slices.ContainsFunc(mc.Services, func(service mc.Service) bool {
		tagged := func(contact sipmsg.Value) bool { return hasTagOf(service, contact) }
		return slices.ContainsFunc(m.Values("Contact"), tagged) || hasBodyOf(service, m)
	})
}

// registersOtherServices is true of a REGISTER with feature tags of 3GPP, such as mmtel's or SMS's, and none of ours.
func registersOtherServices(m *sipmsg.Message) bool {
	tagged := func(contact sipmsg.Value) bool {
		return slices.ContainsFunc(contact.Params, func(p sipmsg.Param) bool {
			return strings.HasPrefix(strings.ToLower(strings.TrimPrefix(p.Name, "+")), "g.3gpp.")
		})
	}
	return !registersMCX(m) && slices.ContainsFunc(m.Values("Contact"), tagged)
}

// made reports whether a REGISTER comes from the stack of a binding.
func (b Binding) made(in *sipstack.Incoming) bool {
	m := in.Request
	sameHost := b.Source.Addr.Addr() == in.Packet.Peer.Addr.Addr()
	return sameHost && (b.callID == m.Get("Call-ID") || sipmsg.SameURI(b.Contact.URI(), m.Value("Contact").URI()))
}

// registeringStack returns the stack that has sent a REGISTER, or nil if that is the user's MCX client.
func (s *Server) registeringStack(in *sipstack.Incoming, user settings.User) *otherStack {
	m := in.Request
	client, registered := s.Binding(string(user.IMPU))
	if registered && (client.made(in) || client.sent(in) && !registersOtherServices(m)) {
		return nil
	}
	var known *otherStack
	if i := slices.IndexFunc(s.otherStacks, func(o *otherStack) bool { return o.User.IMPU == user.IMPU && o.made(in) }); i >= 0 {
		known = s.otherStacks[i]
	}
	// Where the IMSI is not known, only the client's own registration shows that this is another phone.
	elsewhere := registered && client.Source.Addr.Addr() != in.Packet.Peer.Addr.Addr()
	identity := m.Value("To").URI()
	anotherPhone := elsewhere && s.IMSI() == "" && !sipmsg.SameURI(identity, client.identity) && !sipmsg.SameURI(identity, string(user.IMPU))
	switch {
	case registersMCX(m) && !anotherPhone:
		if known != nil {
			s.adopt(known)
		}
		return nil
	case known != nil:
		return known
	case s.continuesTrail(in, user.IMPU): // the client has lost its feature tags on the way
		return nil
	case !anotherPhone && !registersOtherServices(m) && len(client.Services()) == 0: // a plain SIP client
		return nil
	}
	if len(s.otherStacks) == maxOtherStacks {
		s.dropOtherStack(s.otherStacks[0])
	}
	o := &otherStack{Binding: Binding{User: user, Source: in.Packet.Peer, Contact: m.Value("Contact"), callID: m.Get("Call-ID")}}
	s.otherStacks = append(s.otherStacks, o)
	return o
}

// registerOther answers a REGISTER of another stack. refused is what authenticating it and reading it gave.
func (s *Server) registerOther(o *otherStack, a Arrival, next Binding, refused *refusal) {
	s.setBystander(fmt.Sprintf("a REGISTER came from %s, but its Contact has no feature tag of MCPTT or MCVideo", a.Source.Addr))
	switch {
	case refused != nil && errors.Is(refused, errChallenged):
		s.deny(a.incoming, refused)
		o.opening = []Progress{{At: a.At, Step: FirstRegister, SIP: a}}
	case refused != nil:
		_ = s.turnAway(a, refused)
	case next.Contact.Main == "": // only asks what is registered
		s.confirm(a.incoming, o.Binding)
	case !next.Expires.After(next.Since):
		o.Expires = next.Expires
		s.confirm(a.incoming, Binding{})
	default:
		if a.Binding = next; !o.Expires.After(a.At) {
			o.opening = append(o.opening[:min(len(o.opening), 1)], Progress{At: a.At, Step: Register, SIP: a})
			s.note(Foreign, a, "a SIP stack at %s that is not the MCX client has registered beside it", a.Source.Addr.Addr())
		}
		o.Binding = next
		s.confirm(a.incoming, next)
	}
}

// sendingStack returns the registered stack that has sent a request, or nil if it is none of the others.
func (s *Server) sendingStack(in *sipstack.Incoming, client Binding) *otherStack {
	if client.sent(in) {
		return nil
	}
	from := in.Request.Value("From").URI()
	for _, o := range slices.Backward(s.otherStacks) {
		claimed := sipmsg.SameURI(from, string(o.User.IMPU)) || sipmsg.SameURI(from, o.identity)
		if claimed && o.Expires.After(in.Packet.At) && o.sent(in) {
			return o
		}
	}
	return nil
}

// adopt makes another stack the client's. A phone with one stack registers, and only then starts its MCX client.
func (s *Server) adopt(o *otherStack) {
	s.otherStacks = slices.DeleteFunc(s.otherStacks, func(other *otherStack) bool { return other == o })
	if o.Expires.After(s.clock.Now()) {
		s.forget(string(o.User.IMPU))
		s.store(o.Binding)
		s.record.Notef("the SIP stack at %s is the MCX client's too", o.Source.Addr)
		s.listener.Registered(s, o.Binding)
	}
	for _, c := range s.challenges {
		if c.other == o {
			c.other = nil
		}
	}
	for _, t := range s.trails {
		if t.other == o {
			t.other = nil
		}
	}
	for _, sub := range s.subscriptions {
		if sub.other == o {
			sub.other = nil
		}
	}
	for _, p := range o.opening {
		s.progress(p.Step, "", p.SIP)
	}
}

func (s *Server) dropOtherStack(o *otherStack) {
	s.otherStacks = slices.DeleteFunc(s.otherStacks, func(other *otherStack) bool { return other == o })
	s.dropChallenges(func(c *challenge) bool { return c.other == o })
	s.dropSubscriptions(func(sub *Subscription) bool { return sub.other == o })
}
