package handset

import (
	"slices"
	"strings"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/reginfo"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/sipmsg"
)

const forEver = "4294967295"

type groupState struct {
	subscriptions []*subscription
	etag          string
	// selection is a remote change of the selected group that waits for its affiliation, and pid names that.
	selection *mcinfo.Info
	pid       string
}

type subscription struct {
	event, callID string
	dialog        *sipstack.Dialog // nil until the 200
	onNotify      func(sipmsg.Parts)
	csk           mikey.Key
}

func (h *Handset) subscriptionTo(event string) *subscription {
	if i := slices.IndexFunc(h.session.subscriptions, func(s *subscription) bool { return s.event == event && s.dialog != nil }); i >= 0 {
		return h.session.subscriptions[i]
	}
	return nil
}

// subscribe sends a SUBSCRIBE that starts a dialog.
func (h *Handset) subscribe(m *sipmsg.Message, onNotify func(sipmsg.Parts)) *subscription {
	sub := &subscription{event: m.Get("Event"), callID: m.Get("Call-ID"), onNotify: onNotify, csk: h.config.CSK}
	h.session.subscriptions = append(h.session.subscriptions, sub)
	h.send(m, func(r *sipmsg.Message, out *sipstack.Outgoing) {
		if r != nil && r.Status == 200 {
			sub.dialog = sipstack.CallerDialog(out.Request, r)
		}
	})
	return sub
}

func (h *Handset) asSubscribe(m *sipmsg.Message, event, accept, about, expires string) *sipmsg.Message {
	if expires == forEver && h.has(ShortSubscription) {
		expires = "3600"
	}
	m.Add("Contact", h.contact())
	m.Add("Event", event)
	m.Add("Accept", accept)
	m.Add("Expires", expires)
	askFor(m, mc.MCVideo)
	h.setParts(m, mc.MCVideo, h.infoPart(mc.MCVideo, mcinfo.Info{RequestURI: about}))
	return m
}

// followConference and leaveConference are TS 24.281 9.2.3.2.
func (h *Handset) followConference(c *call) {
	h.subscribe(h.asSubscribe(h.newRequest("SUBSCRIBE", c.dialog.Target), "conference", conference.Type, h.config.GroupA, forEver), func(sipmsg.Parts) {})
}

func (h *Handset) leaveConference(sub *subscription) {
	expires := map[bool]string{false: "0", true: forEver}[h.has(UnsubscribeKeepsExpiry)]
	h.send(h.asSubscribe(sub.dialog.NewRequest("SUBSCRIBE", 70), "conference", conference.Type, h.config.GroupA, expires), nil)
}

// followAffiliations is 8.2.1.3.
func (h *Handset) followAffiliations() {
	user := h.config.ServiceIDs[mc.MCVideo]
	if h.has(SubscribesToGroup) {
		user = h.config.GroupA
	}
	h.subscribe(h.asSubscribe(h.newRequest("SUBSCRIBE", h.config.Server), "presence", presence.Type, user, forEver), func(parts sipmsg.Parts) {
		s := h.session
		part, _ := parts.Find(presence.Type)
		d, err := presence.Parse(mc.MCVideo, part.Content, h.key(mc.MCVideo))
		if err == nil && s.selection != nil && d.PID == s.pid && slices.Contains(d.Affiliations, presence.Affiliation{Group: s.selection.CallingGroupID, Status: presence.Affiliated}) {
			h.confirmSelection()
		}
	})
}

func (h *Handset) notify(in *sipstack.Incoming, parts sipmsg.Parts) {
	i := slices.IndexFunc(h.session.subscriptions, func(s *subscription) bool { return s.callID == in.Request.Get("Call-ID") })
	if i < 0 {
		h.reply(in, 481, "Call/Transaction Does Not Exist")
		return
	}
	sub := h.session.subscriptions[i]
	if sub.event != reginfo.Event && !h.signedWith(sub.csk, parts) {
		h.reply(in, 403, "Forbidden")
		return
	}
	h.reply(in, 200, "OK")
	if strings.EqualFold(in.Request.Value("Subscription-State").Main, "terminated") { // RFC 6665 4.1.3
		h.session.subscriptions = slices.Delete(h.session.subscriptions, i, i+1)
	}
	sub.onNotify(parts)
}

func (h *Handset) uriKey() *xmlenc.Key {
	if h.has(ClearURIs) {
		return nil
	}
	return h.key(mc.MCVideo)
}

// publishAffiliations is 8.2.1.2.
func (h *Handset) publishAffiliations(groups ...string) {
	s, user := h.session, h.config.ServiceIDs[mc.MCVideo]
	if s.pid = sipmsg.Token(); h.has(NoPID) {
		s.pid = ""
	}
	d := presence.Document{User: user, ClientID: h.clientID, PID: s.pid}
	for _, group := range groups {
		d.Affiliations = append(d.Affiliations, presence.Affiliation{Group: group})
	}
	m := h.newRequest("PUBLISH", h.config.Server)
	m.Add("Event", "presence")
	m.Add("Expires", map[bool]string{true: forEver, false: "0"}[len(groups) > 0 || h.has(DeaffiliateKeepsExpiry)])
	m.Add("P-Preferred-Service", mc.MCVideo.ICSI())
	if s.etag != "" {
		m.Add("SIP-If-Match", s.etag)
	}
	h.setParts(m, mc.MCVideo, h.infoPart(mc.MCVideo, mcinfo.Info{RequestURI: user}), sipmsg.Part{Type: presence.Type, Content: d.Marshal(mc.MCVideo, h.uriKey())})
	h.send(m, func(r *sipmsg.Message, _ *sipstack.Outgoing) {
		if s.etag = ""; r != nil && len(groups) > 0 {
			s.etag = r.Get("SIP-ETag")
		}
	})
}

// sendSelection is the MESSAGE of 9.2.4.2.1 and 9.2.4.2.2.
func (h *Handset) sendSelection(target string, info mcinfo.Info) {
	if h.has(SelectionTargetsSelf) {
		target = h.config.ServiceIDs[mc.MCVideo]
	}
	m := h.newRequest("MESSAGE", h.config.Server)
	askFor(m, mc.MCVideo)
	h.setParts(m, mc.MCVideo, h.infoPart(mc.MCVideo, info), sipmsg.Part{Type: resourcelist.Type, Content: resourcelist.Marshal(h.uriKey(), target)})
	h.send(m, nil)
}

func (h *Handset) groupSelection(info mcinfo.Info) {
	if info.RequestType != mcinfo.SelectionRequest {
		return
	}
	h.session.selection = &info
	h.after(h.config.Latency, func() {
		if info.AffiliationRequired != mcinfo.True {
			h.confirmSelection()
			return
		}
		if h.publishAffiliations(info.CallingGroupID); h.subscriptionTo("presence") == nil {
			h.followAffiliations()
		}
	})
}

func (h *Handset) confirmSelection() {
	request := h.session.selection
	h.session.selection = nil
	h.sendSelection(request.CallingUserID, mcinfo.Info{SelectedGroup: request.SelectedGroup, ResponseType: mcinfo.SelectionResponse, Outcome: "success"})
}
