package ss

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

func TestOnlyWhatChangesNothingIsARefresh(t *testing.T) {
	const first, next, implicit = "o=- 1 1", "o=- 1 2", ";mc_implicit_request"
	offer := func(changes ...string) func(*talker) sipmsg.Parts {
		return func(k *talker) sipmsg.Parts { return sipmsg.Parts{k.changedOffer(changes...)} }
	}
	body := func(text string) func(*talker) sipmsg.Parts {
		return func(*talker) sipmsg.Parts { return sipmsg.Parts{sdpPart(text)} }
	}
	info := func(i mcinfo.Info) func(*talker) sipmsg.Parts {
		return func(k *talker) sipmsg.Parts { return sipmsg.Parts{k.changedOffer(), infoPart(i, nil)} }
	}
	for name, row := range map[string]struct {
		parts   func(*talker) sipmsg.Parts
		refresh bool
	}{
		"no body":                   {func(*talker) sipmsg.Parts { return nil }, true},
		"the same SDP":              {offer(), true},
		"a version with no change":  {offer(first, next, implicit, ""), true},
		"the same info":             {info(mcinfo.Info{SessionType: mcinfo.Prearranged}), true},
		"a new implicit request":    {offer(first, next), false},
		"no media":                  {body(noMedia), false},
		"on hold":                   {offer(first, next, implicit, "", "m=video", "a=inactive\r\nm=video"), false},
		"a change with no version":  {offer("H264", "H265"), false},
		"another control parameter": {offer(first, next, implicit, ";mc_priority=9"), false},
		"unreadable SDP":            {body("hello"), false},
		"an emergency":              {info(mcinfo.Info{Emergency: mcinfo.True}), false},
		"another group":             {info(mcinfo.Info{RequestURI: "sip:other@example.org"}), false},
	} {
		for _, method := range []string{"INVITE", "UPDATE"} {
			t.Run(name+" in "+method, func(t *testing.T) {
				k := newCaller(t).dial("mc_queueing"+implicit, Granted, nil)
				m := k.dialog.NewRequest(method, 70)
				m.SetParts(row.parts(k)...)
				k.send(m)
				status, arrivals := k.responses[method].Message.Status, k.network.arrivals
				if (status == 200) != row.refresh || (len(arrivals) == 0) != row.refresh {
					t.Errorf("got %d, and the case hears of %v", status, arrivals)
				}
			})
		}
	}
}

func TestAnAckThatChangesTheSessionReachesTheCase(t *testing.T) {
	k := newTalker(t)
	refresh := k.send(k.dialog.NewRequest("INVITE", 70))
	ack := k.dialog.NewAck(refresh.Request, 70)
	ack.SetParts(sdpPart(noMedia))
	refresh.Ack(ack)
	k.settle()
	if a := k.network.takeOne(); a.Method() != "ACK" {
		t.Errorf("got %s", a)
	}
}

var uselessBodies = map[string]sipmsg.Parts{"missing": nil, "empty": {sdpPart("")}, "unreadable": {sdpPart("v=0\r\nm=")}}

func TestAnInviteWithNoUsableOfferGets488(t *testing.T) {
	for name, parts := range uselessBodies {
		t.Run(name, func(t *testing.T) {
			k := newTalker(t)
			n := k.network
			second, err := n.NewCall(k.call.binding(), mc.MCVideo, Kind{})
			testenv.Check(t, err)
			for c, m := range map[*Call]*sipmsg.Message{second: k.invite(1), k.call: k.dialog.NewRequest("INVITE", 70)} {
				m.SetParts(append(parts, infoPart(mcinfo.Info{Emergency: mcinfo.True}, nil))...)
				k.send(m)
				a := n.takeOne()
				for range 2 { // the second time it has been answered
					err = c.Accept(a, mc.Emergency, Granted)
					k.settle()
					if got := k.responses["INVITE"].Message; !errors.Is(err, ErrNotAccepted) || got.Status != 488 {
						t.Errorf("got %v and %v, want 488", err, got)
					}
				}
			}
			if len(n.arrivals) > 0 || !slices.Equal(n.calls, []*Call{k.call}) || k.call.Kind().Priority != mc.Normal {
				t.Errorf("%d calls are left, with %v; the first is %+v", len(n.calls), n.arrivals, k.call.Kind())
			}
			second.AcceptBye(Arrival{})
			testenv.Check(t, second.Send(second.Default(tc.TransmissionGranted), nil))
			if _, err := second.Bye(nil); !errors.Is(err, ErrNoDialog) {
				t.Errorf("a BYE in the refused call: got %v", err)
			}
		})
	}
}

func TestACallWithNoUsableAnswerGoesOn(t *testing.T) {
	n, f := registeredField(t) // its 200 has no body
	b, _ := n.Binding(userA)
	c, err := n.NewCall(b, mc.MCVideo, Kind{})
	testenv.Check(t, err)
	for _, priority := range []mc.Priority{mc.Normal, mc.Emergency} {
		_, err = c.Invite(priority, false)
		testenv.Check(t, err)
		f.settle()
		if a := n.takeOne(); a.Response.Status != 200 {
			t.Fatalf("got %s", a)
		}
		testenv.Check(t, c.Send(c.Default(tc.TransmissionGranted), nil))
	}
	n.Clear()
	f.settle()
	if last := f.requests[len(f.requests)-1].Request; last.Method != "BYE" {
		t.Errorf("the client's last request is %s, want the BYE", last)
	}
}

func TestTwoCallsAtOnce(t *testing.T) {
	n, f := registeredField(t)
	c := &caller{f.client, map[string]sipstack.Response{}}
	one, two := c.dial("mc_queueing", NotAccepted, nil), c.dial("mc_queueing", NotAccepted, nil)
	if one.dialog.Target != n.SessionURI(mc.MCVideo) || two.dialog.Target == one.dialog.Target {
		t.Fatalf("the session identities are %s and %s", one.dialog.Target, two.dialog.Target)
	}
	for k, answer := range map[*talker]tc.Type{one: tc.TransmissionGranted, two: tc.TransmissionRejected} {
		k.say(&tc.Message{Type: tc.TransmissionRequest})
		a := n.takeOne()
		k.serve(answer, a.Control, false)
		if got := k.heard(); a.Call != k.call || !slices.Equal(got, []tc.Type{answer}) {
			t.Errorf("the request of %s came in %s, and got %v", k.dialog.Target, a.Call.SessionURI(), got)
		}
		subscribe := sipmsg.NewRequest("SUBSCRIBE", k.dialog.Target, userA, k.dialog.Target, 70)
		subscribe.Add("Event", conference.Event)
		subscribe.Add("Contact", "<sip:"+f.Addr().String()+">")
		f.exchange(subscribe, 200)
		f.notify()
	}

	c.send(two.dialog.NewRequest("BYE", 70))
	bye := n.takeOne()
	bye.Call.AcceptBye(bye)
	f.settle()
	last := f.notify()
	if last.Value("Contact").URI() != two.dialog.Target || !strings.HasPrefix(last.Get("Subscription-State"), "terminated") {
		t.Errorf("got:\n%s", last.Marshal())
	}
	if one.call.Conference() == nil || two.call.Conference() != nil {
		t.Error("only the subscription to the call that ended should have ended")
	}
	f.exchange(one.dialog.NewRequest("UPDATE", 70), 200)
}
