package ss

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/reginfo"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/xcapdiff"
)

func (s *Server) answer(in *sipstack.Incoming, status int, reason string, headers ...sipmsg.Header) {
	response := in.Request.Response(status, reason)
	response.Headers = append(response.Headers, headers...)
	s.respond(in, response)
}

func (s *Server) respond(in *sipstack.Incoming, response *sipmsg.Message) {
	if err := in.Respond(response); err != nil {
		s.record.Notef("the %s was not delivered: %v", response, err)
	}
}

func (s *Server) handle(in *sipstack.Incoming) {
	s.state.Lock()
	defer s.state.Unlock()
	m := in.Request
	a := Arrival{At: in.Packet.At, Source: in.Packet.Peer, Request: m, Protected: in.Protected(), incoming: in}
	switch refused := s.route(&a); {
	case refused == errDone:
		return
	case refused != nil && m.Method == "ACK":
		a.Problem = refused.cause
	case refused != nil:
		a.Problem = refused
		s.deny(in, refused)
	case m.Method != "ACK" && !in.Answered():
		s.held = append(slices.DeleteFunc(s.held, (*sipstack.Incoming).Answered), in)
	}
	s.arrived(a)
}

// route finds whose a request is. It returns errDone for one that has been dealt with. A case must judge
// any other, and unless it is refused or has been answered, a step must answer it.
func (s *Server) route(a *Arrival) *refusal {
	in, m := a.incoming, a.Request
	sender, registered := s.sender(in)
	s.attribute(a, sender)
	switch m.Method {
	case "OPTIONS":
		s.answer(in, 200, "OK", sipmsg.Header{Name: "Allow", Value: allowed})
		s.upkeep(in.Packet, "an OPTIONS")
		return errDone
	case "REGISTER":
		s.register(*a)
		return errDone
	}
	forMCX := s.isForMCX(m)
	if other := s.sendingStack(in, sender); other != nil {
		s.attribute(a, other.Binding)
		if _, hasClient := s.Binding(string(other.User.IMPU)); !forMCX {
			return s.serveForeign(a, other)
		} else if hasClient {
			return s.turnAway(*a, refuse(403, "Forbidden", "another SIP stack has registered for the MC services"))
		}
		s.adopt(other)
		registered = true
	}
	if !registered {
		client, isClient := s.isFromClient(a)
		if !isClient {
			return s.unregistered(a)
		}
		s.attribute(a, client)
	}
	refused := s.admit(a, registered)
	switch {
	case !forMCX && refused != nil:
		return s.turnAway(*a, refused)
	case !forMCX:
		return s.serveForeign(a, nil)
	case m.Method == "SUBSCRIBE" || m.Method == "PUBLISH":
		return s.dispatchEvent(a, refused)
	case refused != nil:
		return refused
	}
	return s.dispatch(a)
}

// admit gives a request what its table needs, even if the SS goes on to refuse it.
func (s *Server) admit(a *Arrival, registered bool) *refusal {
	if d := s.meantDialog(a.Request); d != nil {
		a.Before = d.Now()
	}
	agreement := a.Binding.Agreement
	if agreement != nil && a.Protected {
		a.incoming.ReplyAt(agreement.Remote.PortS) // the security associations reach no other port
	}
	var err error
	a.Parts, err = a.Request.Parts()
	switch {
	case !registered:
		return notRegistered(a)
	case agreement != nil && !a.Protected:
		return refuse(403, "Forbidden", "it came outside the security associations")
	case err != nil:
		return refuse(400, "Bad Request", "%w", err)
	}
	return nil
}

func (s *Server) attribute(a *Arrival, sender Binding) {
	a.Sender, a.Binding, a.user, a.keys = string(sender.User.IMPU), sender, sender.User, s.keyring(sender.User)
}

// inDialog leaves out the methods that make no dialog, so that a stray To tag is a matter for their tables.
func inDialog(m *sipmsg.Message) bool {
	return m.Value("To").Has("tag") && !slices.Contains([]string{"MESSAGE", "PUBLISH", "REFER"}, m.Method)
}

// dispatch takes the client's calls and messages.
func (s *Server) dispatch(a *Arrival) *refusal {
	m, in := a.Request, a.incoming
	switch {
	case m.Method == "CANCEL":
		return s.cancel(in)
	case inDialog(m) && !s.hasStrayTag(m):
		return s.inCall(a)
	case m.Method == "INVITE" && asksForPreEstablished(a) && s.serviceAt(m.URI) != "":
		v := &Served{Arrival: *a, Topic: PreEstablished}
		v.Service = s.serviceAt(m.URI)
		s.answer(in, 100, "Trying")
		if !s.Authorised(a.Binding, v.Service) {
			return s.reject(v, s.notAuthorised(v.Service))
		}
		return s.preEstablish(v)
	case s.Core != nil && len(a.keys) == 0:
		return s.reject(&Served{Arrival: *a}, s.notAuthorised(""))
	}
	if refused := s.unlock(a); refused != nil {
		return refused
	}
	switch m.Method {
	case "MESSAGE":
		return s.message(a)
	case "REFER":
		return s.refer(a)
	case "INVITE":
		s.answer(in, 100, "Trying")
		return nil
	case "ACK", "BYE", "UPDATE":
		return noDialog(errors.New("its To has no tag"))
	}
	return refuse(405, "Method Not Allowed", "the SS has no use for %.20q", m.Method).with("Allow", allowed)
}

// dispatchEvent takes the client's subscriptions and publications. It serves or refuses them whenever they
// come, so no verdict depends on which step was running. broken is nil unless the request is refused already.
func (s *Server) dispatchEvent(a *Arrival, broken *refusal) *refusal {
	m, event := a.Request, strings.ToLower(a.Request.Value("Event").Main)
	a.Service = s.serviceAt(m.URI)
	topic := topicOf(m.Method, event)
	switch {
	case broken != nil:
	case m.Method == "SUBSCRIBE" && event == reginfo.Event:
		return s.subscribeRegistration(a, nil)
	case inDialog(m) && !s.hasStrayTag(m):
		sub, meant := s.subscriptionIn(m), s.meantDialog(m)
		switch {
		case sub != nil:
			sub.request(a)
			topic = sub.topic
		case meant != nil:
			broken = noDialog(errors.New(meant.NearMiss(m)))
		default:
			broken = noSubscription()
		}
	}
	if topic == Conference && a.Subscription == nil {
		a.Service = cmp.Or(s.sessionService(m.URI), a.Service, namedService(m))
	}
	v := &Served{Arrival: *a, Topic: topic}
	switch {
	case broken != nil:
		return s.refuseEvent(v, broken)
	case topic == "":
		return s.refuseEvent(v, badEvent(errors.New("the SS has no such event package")))
	case topic == RegistrationState:
		return s.subscribeRegistration(a, nil)
	case topic == Documents && s.Core == nil:
		return s.reject(v, refuse(404, "Not Found", "the SS has no documents, since mcx.bootstrap is preshared"))
	case topic == Documents:
		return s.subscribeDocuments(a)
	case topic == Settings && m.Method == "PUBLISH":
		return s.publishSettings(a)
	}
	return s.serveEvent(v)
}

// topicOf is empty for an event package that the MC servers lack. Presence carries functional aliases too.
func topicOf(method, event string) Topic {
	switch {
	case event == presence.Event:
		return Affiliations
	case event == pocsettings.Event:
		return Settings
	case event == conference.Event && method == "SUBSCRIBE":
		return Conference
	case event == xcapdiff.Event && method == "SUBSCRIBE":
		return Documents
	}
	return ""
}

// serveEvent takes what needs a service authorisation.
func (s *Server) serveEvent(v *Served) *refusal {
	if v.Service == "" {
		return s.reject(v, noServer(v.Request))
	}
	var matched publicationKey
	var refused *refusal
	if v.Request.Method == "PUBLISH" {
		matched, refused = s.matchPublication(v.Arrival, Affiliations, Aliases)
	}
	switch {
	case refused != nil:
	case !s.Authorised(v.Binding, v.Service):
		refused = s.notAuthorised(v.Service)
	default:
		refused = s.unlock(&v.Arrival)
	}
	switch {
	case refused != nil:
		return s.reject(v, refused)
	case v.Request.Method == "PUBLISH":
		return s.publishPresence(v, matched)
	case v.Topic == Conference:
		return s.subscribeConference(v)
	case v.Topic == Settings:
		return s.subscribeSettings(v)
	}
	return s.subscribePresence(v)
}

// cancel is RFC 3261 9.2. A CANCEL belongs to the transaction of its INVITE, in a dialog too.
func (s *Server) cancel(in *sipstack.Incoming) *refusal {
	if !in.HasInvite() {
		return noDialog(errors.New("its Call-ID, From tag and CSeq match no INVITE"))
	}
	s.answer(in, 200, "OK")
	for _, invite := range s.held {
		if in.Cancels(invite) && !invite.Answered() {
			s.answer(invite, 487, "Request Terminated")
		}
	}
	return nil
}

// inCall takes a request in the dialog of a call.
func (s *Server) inCall(a *Arrival) *refusal {
	m := a.Request
	if i := slices.IndexFunc(s.calls, func(c *Call) bool { return c.session.Dialog().Has(m) }); i >= 0 {
		if refused := s.unlock(a); refused != nil {
			return refused
		}
		return s.calls[i].request(a)
	}
	// What shares a Call-ID or a tag with a call is meant for that call, and is wrong.
	for _, c := range s.calls {
		if mismatch := c.session.Dialog().NearMiss(m); mismatch != "" {
			return noDialog(errors.New(mismatch))
		}
	}
	switch {
	case m.Method == "ACK" && a.incoming.HasInvite(): // of a refusal
		return errDone
	case m.Method == "ACK":
		s.note(Stale, *a, "an ACK came whose Call-ID and tags match no INVITE")
		return errDone
	case slices.Contains(s.released, m.Get("Call-ID")):
		return noDialog(errors.New("the client has ended that call already"))
	}
	return s.reject(&Served{Arrival: *a}, noDialog(fmt.Errorf("%w its session", errGone)))
}
