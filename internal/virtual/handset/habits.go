package handset

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/sipmsg"
)

const (
	// lateStart is as long as the bench waits for a start-up to go on, so it races with the end of the preamble.
	lateStart    = 5 * time.Second
	refreshEvery = 7 * time.Second
)

// ownAlias is the functional alias that the handset activates.
const ownAlias = "sip:alias-a@example.org"

// onAuthorised starts what the client does for a service without being asked.
func (h *Handset) onAuthorised(service mc.Service) {
	for _, c := range h.session.clients {
		if c.service == service {
			c.awaitsAuthorisation = false
		}
	}
	wait := h.config.Latency
	if h.varies(StartsLate) {
		wait = lateStart + time.Duration(h.config.Seed)*100*time.Millisecond
	}
	h.after(wait, func() {
		if h.varies(Affiliates) {
			h.affiliateByItself(service)
		}
		if h.varies(WatchesSettings) {
			h.followSettings(service)
		}
		if h.varies(ActivatesAlias) && service == mc.MCPTT {
			h.activateAlias(service)
		}
		if h.varies(PreEstablishes) && h.sessionOf(service) == nil {
			if c := h.newCall(callKind{service: service, preEstablished: true}); c != nil {
				c.invite(mc.Normal)
			}
		}
	})
}

// affiliateByItself subscribes first, as TS 24.379 9.2.1.1 advises. It leaves alone what its user has chosen.
func (h *Handset) affiliateByItself(service mc.Service) {
	h.followAffiliations(service, h.config.ServiceIDs[service])
	if group := h.session.groups[service]; group != "" && !h.client(service).hasChosenGroups {
		h.publishOwnAffiliations(service, group)
	}
}

// activateAlias is TS 24.379 9A.2.1.3 and 9A.2.1.2.
func (h *Handset) activateAlias(service mc.Service) {
	user := h.config.ServiceIDs[service]
	status := mcinfo.Info{RequestURI: user, RequestType: presence.AliasDetermination}
	h.subscribe(h.newSubscribe(service, presence.Event, presence.Type, status), func(sipmsg.Parts) {})
	d := presence.Document{
		User: user, ClientID: h.clientID, PID: sipmsg.Token(),
		OfAliases: true, Aliases: []presence.Alias{{ID: ownAlias}},
	}
	h.publish(publication{service: service, event: presence.Event, ofAliases: true}, forEver, presenceBody(service, &d), nil)
}

// refreshAll refreshes every subscription and publication. done follows the last response.
func (h *Handset) refreshAll(done func()) {
	s, pending := h.session, 1
	one := func() {
		pending--
		if pending == 0 {
			done()
		}
	}
	for _, sub := range slices.Clone(s.subscriptions) {
		if sub.dialog != nil {
			pending++
			h.refreshSubscription(sub, one)
		}
	}
	// RFC 3903 4.1 forbids a second PUBLISH before the first has its response.
	if s.publishing == 0 {
		for _, p := range slices.SortedFunc(maps.Keys(s.etags), func(a, b publication) int {
			return cmp.Or(cmp.Compare(a.service, b.service), cmp.Compare(a.event, b.event), cmp.Compare(a.other, b.other))
		}) {
			pending++
			h.publish(p, forEver, nil, func(bool) { one() })
		}
	}
	one()
}

func (h *Handset) keepRefreshing() {
	h.after(refreshEvery, func() { h.refreshAll(h.keepRefreshing) })
}
