package ss

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/sipmsg"
)

const (
	mcpttA   = "sip:mcptt-user-a@example.org"
	clientID = "urn:uuid:00000000-0000-0000-0000-000000000007"
	groupX   = "sip:group-x@example.org"
)

func (f field) affiliationSubscribe(changes ...string) *sipmsg.Message {
	return f.withValues(f.input("affiliation-subscribe", changes...), mc.MCPTT, mcpttA)
}

func (f field) affiliationPublish(group string, changes ...string) *sipmsg.Message {
	return f.withValues(f.input("affiliation-publish", changes...), mc.MCPTT, mcpttA, mcpttA, clientID, group)
}

// bodiless is a PUBLISH that refreshes or removes a publication.
func (f field) bodiless(event, etag, expires string) *sipmsg.Message {
	return f.input("old-publication-refresh", "poc-settings", event, "iPIdSsmQW9Foqcmp", etag, "4294967295", expires)
}

func (f field) subscribe(m *sipmsg.Message) *sipstack.Dialog {
	f.network.t.Helper()
	return sipstack.CallerDialog(m, f.exchange(m, 200))
}

func resubscribe(dialog *sipstack.Dialog, event, expires string) *sipmsg.Message {
	m := dialog.NewRequest("SUBSCRIBE", 70)
	m.Add("Event", event)
	m.Add("Expires", expires)
	return m
}

// states gives the affiliations and aliases of each NOTIFY that has come since the last call.
func (f field) states() string {
	var all []string
	for _, m := range f.notifies() {
		parts, err := m.Parts()
		testenv.Check(f.network.t, err)
		part, _ := parts.Find(presence.Type)
		d, err := presence.Parse(mc.MCPTT, part.Content, f.network.key(mcpttA))
		testenv.Check(f.network.t, err)
		var one []string
		for _, a := range d.Affiliations {
			one = append(one, a.Group+" "+a.Status)
		}
		for _, a := range d.Aliases {
			one = append(one, a.ID+" "+a.Status)
		}
		all = append(all, strings.Join(one, ", "))
	}
	return fmt.Sprintf("%q", all)
}

func (f field) wantStates(want ...string) {
	f.network.t.Helper()
	if got := f.states(); got != fmt.Sprintf("%q", want) {
		f.network.t.Errorf("the NOTIFYs say %s, want %q", got, want)
	}
}

func TestAClientThatAffiliatesByItselfIsServed(t *testing.T) {
	n, f := registeredField(t)
	groupA := string(n.settings.Identities.Peers(mc.MCPTT).GroupA)

	dialog := f.subscribe(f.affiliationSubscribe())
	n.lastServed(Unasked, "subscribes to MCPTT affiliations by itself")
	f.wantStates(groupA + " affiliated")

	etag := f.exchange(f.affiliationPublish(groupX), 200).Get("SIP-ETag")
	n.lastServed(Unasked, "publishes its MCPTT affiliations by itself")
	f.wantStates(groupX+" affiliating, "+groupA+" deaffiliating", groupX+" affiliated")

	next := f.exchange(f.bodiless("presence", etag, "4294967295"), 200).Get("SIP-ETag")
	n.lastServed(Upkeep, "refreshes a publication")
	f.exchange(resubscribe(dialog, "presence", "4294967295"), 200)
	n.lastServed(Upkeep, "refreshes a subscription")
	f.wantStates(groupX + " affiliated")

	f.exchange(f.bodiless("presence", etag, "0"), 412) // RFC 3903 6: each refresh replaces the entity tag
	f.exchange(f.bodiless("presence", next, "0"), 200)
	f.wantStates(groupX+" deaffiliating", "")

	f.exchange(resubscribe(dialog, "presence", "0"), 200)
	n.lastServed(Unasked, "ends its subscription")
	testenv.Contains(t, f.notify().Get("Subscription-State"), "terminated")
	f.exchange(resubscribe(dialog, "presence", "4294967295"), 481)
	n.lastServed(Stale, "SUBSCRIBE")
}

func TestWhatTheAffiliationServerRefuses(t *testing.T) {
	n, f := registeredField(t)
	for _, name := range []string{"affiliation-subscribe", "affiliation-publish"} { // under a key that the SS lacks
		testenv.Contains(t, f.exchange(f.input(name), 403).Get("Warning"), "140 ")
		n.lastServed(Unasked, "the SS refused", "presence", "decrypted")
	}
	brief := f.exchange(f.affiliationPublish(groupX, "4294967295", "3600"), 423) // TS 24.379 9.2.2.2.3
	testenv.Contains(t, brief.Get("Min-Expires"), "4294967295")
	f.exchange(f.withValues(f.input("affiliation-subscribe"), mc.MCPTT, "sip:stranger@example.org"), 403)
	f.exchange(f.affiliationSubscribe("Event: presence", "", "presence", "dialog"), 489)
	n.lastServed(Unasked, "SUBSCRIBE", "dialog")
}

func TestAFunctionalAliasIsNoAffiliation(t *testing.T) {
	n, f := registeredField(t)
	psi, key := n.PSI(mc.MCPTT), n.key(mcpttA)
	f.subscribe(f.affiliationSubscribe())
	subscribe := f.affiliationSubscribe("0a3f7868", "another")
	info := mcinfo.Info{RequestURI: mcpttA, RequestType: presence.AliasDetermination}
	subscribe.SetParts(sipmsg.Part{Type: mc.MCPTT.InfoType(), Content: info.Marshal(mc.MCPTT, key)})
	f.subscribe(subscribe)
	n.lastServed(Unasked, "subscribes to MCPTT functional aliases")
	f.notifies()

	d := presence.Document{User: mcpttA, ClientID: clientID, OfAliases: true, Aliases: []presence.Alias{{ID: "sip:driver@example.org"}}}
	publish := sipmsg.NewRequest("PUBLISH", psi, userA, psi, 70)
	publish.Add("Event", "presence")
	publish.Add("Expires", "4294967295")
	publish.SetParts(sipmsg.Part{Type: presence.Type, Content: d.Marshal(mc.MCPTT, key)})
	f.exchange(publish, 200)
	f.wantStates("sip:driver@example.org activated")
	if b, _ := n.Binding(userA); !n.HasAlias(b, mc.MCPTT) || n.LastAffiliation(b, mc.MCPTT, b.User.ServiceID(mc.MCPTT)) != nil {
		t.Error("the alias is not active, or was taken for an affiliation")
	}
}

func TestAnOldPublicationGets412AndANewOneIsTaken(t *testing.T) {
	n, f := registeredField(t)
	f.exchange(f.input("old-publication-refresh"), 412)
	n.lastServed(Stale, "PUBLISH", "SIP-If-Match")

	publish := func(mode string) string {
		m := f.input("old-publication-refresh")
		m.Remove("SIP-If-Match")
		m.SetParts(sipmsg.Part{Type: pocsettings.Type, Content: pocsettings.Settings{Entity: clientID, AnswerMode: mode, ProfileIndex: "1"}.Marshal()})
		return f.exchange(m, 200).Get("SIP-ETag")
	}
	f.exchange(f.bodiless("poc-settings", publish("automatic"), "4294967295"), 200)
	f.subscribe(f.affiliationSubscribe("presence", "poc-settings"))
	testenv.Contains(t, string(f.notify().Body), "automatic")
	publish("manual")
	n.lastServed(Unasked, "changes its MCPTT service settings")
	testenv.Contains(t, string(f.notify().Body), "manual")

	etag := f.exchange(f.bodiless("poc-settings", publish("manual"), "4294967295"), 200).Get("SIP-ETag")
	n.Forget(userA) // as between two cases
	f.exchange(f.register(60), 200)
	f.exchange(f.bodiless("poc-settings", etag, "4294967295"), 412)
}

func TestASubscriptionLastsAsLongAsWasGranted(t *testing.T) {
	n, f := registeredField(t)
	for asked, want := range map[string]string{"20": "active;expires=20", "600000": "active;expires=7200"} {
		m := sipmsg.NewRequest("SUBSCRIBE", userA, userA, userA, 70)
		m.Add("Contact", fmt.Sprintf("<sip:%s>", f.Addr()))
		m.Add("Event", "reg")
		m.Add("Expires", asked)
		if granted := f.exchange(m, 200).Get("Expires"); granted != asked {
			t.Errorf("%s s were asked for, and %s granted", asked, granted)
		}
		if got := f.notify().Get("Subscription-State"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	n.wait(20 * time.Second)
	testenv.Contains(t, f.notify().Get("Subscription-State"), "terminated;reason=timeout")
}

func TestAConferenceSubscriptionLastsAsLongAsItsCall(t *testing.T) {
	n := start(t, "mcx.protect_media=false")
	f := n.field("127.0.0.1")
	f.exchange(f.register(60), 200)
	subscribe := func() *sipmsg.Message {
		return f.withValues(f.input("conference-subscribe"), mc.MCVideo, string(n.settings.Identities.Peers(mc.MCVideo).GroupA))
	}
	testenv.Contains(t, f.exchange(subscribe(), 404).Get("Warning"), "137 ")

	c := &caller{f.client, map[string]sipstack.Response{}}
	call := c.call(1)
	f.settle()
	n.arrivals = nil
	f.exchange(subscribe(), 200)
	n.lastServed(Unasked, "subscribes to MCVideo conference events by itself")
	notify := f.notify()
	testenv.Contains(t, string(notify.Marshal()), "Event: conference", "application/conference-info+xml", "P-Asserted-Identity")

	c.send(call.NewRequest("BYE", 70))
	n.arrivals[0].Call.AcceptBye(n.arrivals[0])
	f.settle()
	testenv.Contains(t, f.notify().Get("Subscription-State"), "terminated;reason=noresource")
}
