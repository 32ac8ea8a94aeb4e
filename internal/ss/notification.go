package ss

import (
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss/call"
	"mcxbench/internal/wire/sipmsg"
)

const (
	// notifiedExpiry is that of TS 36.579-1 table 5.5.2.8-1. Some stacks overflow on much more.
	notifiedExpiry = 7200 * time.Second
	// maxQueued NOTIFYs may wait for a client that does not answer.
	maxQueued = 32
)

// Notification is a NOTIFY that has been sent, or waits for its turn.
type Notification struct {
	sub     *Subscription
	request *sipmsg.Message
	out     *sipstack.Outgoing
	onEnd   func(NotifyResult) // may be nil; runs under the state lock
	result  atomic.Pointer[NotifyResult]
}

// NotifyResult is how a Notification ended: with a response, a time-out, or an Err that kept it from being sent.
type NotifyResult struct {
	sipstack.Response
	Err error
}

// Result is nil until the notification has ended. The Listener hears of that through Changed.
func (n *Notification) Result() *NotifyResult { return n.result.Load() }

// notifyState sends the whole state of the subscription's topic. pid names the PUBLISH that changed it, if one did.
func (sub *Subscription) notifyState(pid string) *Notification {
	switch sub.topic {
	case RegistrationState:
		m := sub.newNotify()
		m.SetBody(sub.registrationState())
		return sub.enqueue(&Notification{request: m})
	case Conference:
		return sub.notifyConference()
	case Affiliations:
		return sub.notifyPresence(sub.affiliations(pid))
	case Aliases:
		return sub.notifyPresence(sub.aliases(pid))
	case Settings:
		return sub.notify(nil, sub.serviceSettings()...)
	default:
		return sub.notify(nil)
	}
}

// newNotify starts the NOTIFY of TS 36.579-1 table 5.5.2.8-1.
func (sub *Subscription) newNotify() *sipmsg.Message {
	m := sub.dialog.NewRequest("NOTIFY", 67)
	call.Upstream(m, SCSCF, sub.host)
	m.Add("Contact", "<"+sub.dialog.State.Target+">")
	m.Add("Event", sub.eventHeader)
	state := "terminated;reason=" + sub.ended
	if sub.ended == "" { // RFC 6665 4.2.2 forbids more than was granted
		left := min(sub.expires.Sub(sub.server.clock.Now()), notifiedExpiry)
		if sub.published {
			left = min(left, conferenceExpiry)
		}
		state = fmt.Sprintf("active;expires=%d", max(left.Round(time.Second)/time.Second, 1))
	}
	m.Add("Subscription-State", state)
	if asserted := sub.dialog.State.Target; sub.topic != RegistrationState {
		if sub.topic == Conference {
			asserted = sub.server.PSI(sub.service)
		}
		m.Add("P-Asserted-Identity", "<"+asserted+">")
	}
	return m
}

func (sub *Subscription) notify(onEnd func(NotifyResult), parts ...sipmsg.Part) *Notification {
	m := sub.newNotify()
	if len(parts) > 0 {
		sub.server.setParts(m, sub.key(), parts...)
	}
	return sub.enqueue(&Notification{request: m, onEnd: onEnd})
}

// enqueue keeps one NOTIFY under way at a time, so that a lost one cannot be overtaken by the state after it.
func (sub *Subscription) enqueue(n *Notification) *Notification {
	n.sub, sub.queue = sub, append(sub.queue, n)
	switch len(sub.queue) {
	case 1:
		sub.sendNext()
	case maxQueued:
		sub.drop()
	}
	return n
}

func (sub *Subscription) sendNext() {
	n := sub.queue[0]
	var err error
	n.out, err = sub.send(n.request, func(r sipstack.Response) {
		defer sub.locked()()
		if len(sub.queue) > 0 && sub.queue[0] == n {
			sub.answered(n, r)
		}
	})
	if err != nil {
		sub.abandon(err)
	}
}

// answered is RFC 6665 4.2.2: a 481 or a time-out ends the subscription.
func (sub *Subscription) answered(n *Notification, r sipstack.Response) {
	sub.queue = sub.queue[1:]
	n.finish(NotifyResult{Response: r})
	switch {
	case r.Message == nil || r.Message.Status == 481:
		sub.drop()
		return
	case r.Message.Status >= 300 && sub.ended == "" && sub.other == nil:
		a := Arrival{At: r.At, Source: sub.binding().Source, Sender: string(sub.user.IMPU)}
		sub.server.note(Unasked, a, "the client answers %.60q to a NOTIFY of %s", r.Message, sub.topic)
	}
	if len(sub.queue) > 0 {
		sub.sendNext()
	}
}

// abandon gives up all that has not been answered.
func (sub *Subscription) abandon(cause error) {
	queue := sub.queue
	sub.queue = nil
	for _, n := range queue {
		if n.out != nil {
			n.out.Abandon()
		}
		n.finish(NotifyResult{Err: cause})
	}
}

func (n *Notification) finish(r NotifyResult) {
	if n.result.Store(&r); n.onEnd != nil {
		n.onEnd(r)
	}
	n.sub.server.listener.Changed()
}

// problem is nil for a 200.
func (r NotifyResult) problem() error {
	switch {
	case r.Err != nil:
		return r.Err
	case r.Message == nil:
		return errors.New("the client did not answer the NOTIFY")
	case r.Message.Status != 200:
		return fmt.Errorf("the client's response to the NOTIFY is %.60q", r.Message)
	}
	return nil
}
