package ss

import (
	"errors"
	"slices"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/pocsettings"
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
	sender, registered := s.sender(in)
	a := Arrival{At: in.Packet.At, Source: in.Packet.Peer, Request: m, Sender: string(sender.User.IMPU), Binding: sender, Protected: in.Protected(), user: sender.User, keys: s.keyring(sender.User), incoming: in}
	var refused *refusal
	switch {
	case m.Method == "OPTIONS":
		s.answer(in, 200, "OK", sipmsg.Header{Name: "Allow", Value: allowed})
		return
	case m.Method == "REGISTER":
		s.register(in, a)
		return
	case !registered:
		refused = refuse(403, "Forbidden", "%.100q is not registered from %s", m.Value("From").URI(), a.Source.Addr.Addr())
	case sender.Agreement != nil && !in.Protected():
		refused = refuse(403, "Forbidden", "it came outside the security associations")
	default:
		refused = s.dispatch(&a)
	}
	switch {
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

// dispatch returns nil for a request that a case must judge. Unless it has answered it, a step must.
func (s *Server) dispatch(a *Arrival) *refusal {
	m, in := a.Request, a.incoming
	var err error
	if a.Parts, err = m.Parts(); err != nil {
		return refuse(400, "Bad Request", "%w", err)
	}
	inDialog, event := m.Value("To").Has("tag") && m.Method != "MESSAGE" && m.Method != "PUBLISH", m.Value("Event").Main
	if inDialog && m.Method == "SUBSCRIBE" {
		if refused := s.inDialog(a); refused != nil {
			return refused
		}
	}
	switch {
	case m.Method == "CANCEL":
		return s.cancel(in)
	case m.Method == "SUBSCRIBE" && event == reginfo.Event:
		return s.subscribeRegistration(a)
	case m.Method == "SUBSCRIBE" && event == xcapdiff.Event && s.Core != nil:
		return s.subscribeDocuments(a)
	case m.Method == "PUBLISH" && event == pocsettings.Event:
		return s.publishSettings(a)
	case s.Core != nil && len(a.keys) == 0:
		return s.unknownUser(errors.New("the client has had no service authorisation"))
	}
	if refused := s.unlock(a); refused != nil {
		return refused
	}
	if inDialog && m.Method != "SUBSCRIBE" {
		return s.inDialog(a)
	}
	switch m.Method {
	case "MESSAGE":
		return s.message(a)
	case "INVITE":
		s.answer(in, 100, "Trying")
	case "SUBSCRIBE", "PUBLISH":
	case "ACK", "BYE", "UPDATE":
		return noDialog(errors.New("its To has no tag"))
	default:
		return refuse(405, "Method Not Allowed", "the SS has no use for %.20q", m.Method).with("Allow", allowed)
	}
	return nil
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

func (s *Server) inDialog(a *Arrival) *refusal {
	m := a.Request
	if i := slices.IndexFunc(s.calls, func(c *Call) bool { return c.dialog.Has(m) }); i >= 0 {
		return s.calls[i].request(a)
	}
	if i := slices.IndexFunc(s.subscriptions, func(sub *Subscription) bool { return sub.dialog.Has(m) }); i >= 0 && m.Method == "SUBSCRIBE" {
		return s.subscriptions[i].request(a)
	}
	if m.Method == "ACK" && !slices.ContainsFunc(s.calls, func(c *Call) bool { return c.dialog != nil && c.dialog.CallID == m.Get("Call-ID") }) {
		return errDone // of a refusal
	}
	return noDialog(errors.New("its Call-ID and tags match no dialog"))
}
