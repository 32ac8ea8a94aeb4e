package handset

import (
	"slices"
	"strings"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/reginfo"
	"mcxbench/internal/wire/sipmsg"
)

const forEver = "4294967295"

// conferenceState is a topic, as are those of affiliationsOf and settingsOf. What no user asks about has none.
const conferenceState = "conference"

// subscription is the subscriber's side of RFC 6665.
type subscription struct {
	topic    string
	request  *sipmsg.Message  // that began it
	dialog   *sipstack.Dialog // nil until the 200
	onNotify func(sipmsg.Parts)
	csk      *mikey.Key // nil unless the dialog has a key of its own
}

// subscriptionTo returns one that lasts or has been asked for, or nil.
func (h *Handset) subscriptionTo(topic string) *subscription {
	if i := slices.IndexFunc(h.session.subscriptions, func(s *subscription) bool { return s.topic == topic }); i >= 0 {
		return h.session.subscriptions[i]
	}
	return nil
}

// subscribe sends a SUBSCRIBE that starts a dialog.
func (h *Handset) subscribe(m *sipmsg.Message, onNotify func(sipmsg.Parts)) *subscription {
	sub := &subscription{request: m, onNotify: onNotify}
	h.session.subscriptions = append(h.session.subscriptions, sub)
	h.send(m, func(r *sipmsg.Message, out *sipstack.Outgoing) {
		if r == nil || r.Status != 200 {
			h.dropSubscription(sub)
			return
		}
		sub.dialog = sipstack.CallerDialog(out.Request, r)
	})
	return sub
}

func (h *Handset) dropSubscription(sub *subscription) {
	h.session.subscriptions = slices.DeleteFunc(h.session.subscriptions, func(other *subscription) bool {
		return other == sub
	})
}

// refreshSubscription is RFC 6665 4.1.2.2. done follows the response.
func (h *Handset) refreshSubscription(sub *subscription, done func()) {
	m := sub.dialog.NewRequest("SUBSCRIBE", 70)
	m.Add("Contact", h.contact())
	m.Copy(sub.request, "Event", "Accept", "Expires")
	h.send(m, func(r *sipmsg.Message, _ *sipstack.Outgoing) {
		if r != nil && r.Status == 481 {
			h.dropSubscription(sub)
		}
		done()
	})
}

func (h *Handset) trusts(sub *subscription, parts sipmsg.Parts) bool {
	if sub.csk != nil {
		return h.signedWith(*sub.csk, parts)
	}
	return sub.request.Get("Event") == reginfo.Event || h.signedByServer(parts)
}

func (h *Handset) notify(in *sipstack.Incoming, parts sipmsg.Parts) {
	callID := in.Request.Get("Call-ID")
	i := slices.IndexFunc(h.session.subscriptions, func(s *subscription) bool { return s.request.Get("Call-ID") == callID })
	if i < 0 {
		h.reply(in, 481, "Call/Transaction Does Not Exist")
		return
	}
	sub := h.session.subscriptions[i]
	if !h.trusts(sub, parts) {
		h.reply(in, 403, "Forbidden")
		return
	}
	h.reply(in, 200, "OK")
	if strings.EqualFold(in.Request.Value("Subscription-State").Main, "terminated") { // 4.1.3
		h.dropSubscription(sub)
	}
	sub.onNotify(parts)
}
