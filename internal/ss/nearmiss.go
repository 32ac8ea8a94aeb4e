package ss

import (
	"slices"

	"mcxbench/internal/csc"
	"mcxbench/internal/ss/call"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/sipmsg"
)

// This file finds what a wrong request was meant to be, so that it reaches the step that waits for it.

// meantDialog returns the dialog that a request is in, or else one with which it shares a Call-ID or the SS's tag.
// It is nil if there is none.
func (s *Server) meantDialog(m *sipmsg.Message) *call.Dialog {
	var dialogs []*call.Dialog
	switch m.Method {
	case "MESSAGE", "PUBLISH", "REFER":
	case "SUBSCRIBE":
		for _, sub := range s.subscriptions {
			dialogs = append(dialogs, &sub.dialog)
		}
	default:
		for _, c := range s.calls {
			dialogs = append(dialogs, c.session.Dialog())
		}
	}
	i := slices.IndexFunc(dialogs, func(d *call.Dialog) bool { return d.Has(m) })
	if i < 0 {
		i = slices.IndexFunc(dialogs, func(d *call.Dialog) bool { return d.NearMiss(m) != "" })
	}
	if i < 0 {
		return nil
	}
	return dialogs[i]
}

// hasStrayTag is true of a request with a To tag that is in all else one that begins a dialog. One in a dialog that
// the SS no longer holds has that dialog's target and route.
func (s *Server) hasStrayTag(m *sipmsg.Message) bool {
	if s.meantDialog(m) != nil {
		return false
	}
	route := m.Values("Route")
	hasServiceRoute := len(route) > 0 && sipmsg.SameURI(route[len(route)-1].URI(), "sip:"+SCSCF)
	return m.Method == "INVITE" && s.serviceAt(m.URI) != "" || m.Method == "SUBSCRIBE" && hasServiceRoute
}

// isFromClient reports whether an MCX request has left the registered client's stack, whatever its From says.
func (s *Server) isFromClient(a *Arrival) (Binding, bool) {
	client, registered := s.Binding(s.impu())
	return client, registered && s.isForMCX(a.Request) && client.sent(a.incoming)
}

// refuseEvent refuses a SUBSCRIBE or a PUBLISH. If it is plainly one of the start-up, that step hears of it.
func (s *Server) refuseEvent(v *Served, r *refusal) *refusal {
	step := s.meantStep(v)
	if step == "" || IsStale(r) {
		return s.reject(v, r)
	}
	return s.turnDown(step, v.Service, v.Arrival, r)
}

func (s *Server) meantStep(v *Served) csc.Step {
	m := v.Request
	_, hasSettings := v.Parts.Find(pocsettings.Type)
	publishesSettings := m.Method == "PUBLISH" && (hasSettings || v.Topic == Settings)
	subscribes := m.Method == "SUBSCRIBE" && !m.Value("To").Has("tag")
	switch {
	case s.Core == nil:
	case publishesSettings && s.Authorised(v.Binding, v.Service):
		return ServiceSettings
	case publishesSettings:
		return Authorisation
	case subscribes && sipmsg.SameURI(m.URI, s.Core.CMS()):
		return ConfigSubscription
	case subscribes && sipmsg.SameURI(m.URI, s.Core.GMS()):
		return GroupSubscription
	}
	return ""
}

// isMeantForCMS takes a subscription to documents that names neither server for the one that the start-up has first.
func (s *Server) isMeantForCMS(a *Arrival) bool {
	isCMS := func(uri string) bool { return sipmsg.SameURI(uri, s.Core.CMS()) }
	subscribed := slices.ContainsFunc(s.subscriptions, func(sub *Subscription) bool {
		return sub.user.IMPU == a.user.IMPU && isCMS(sub.dialog.State.Target)
	})
	return isCMS(a.Request.URI) || !subscribed && !sipmsg.SameURI(a.Request.URI, s.Core.GMS())
}
