package serve

import (
	"context"
	"errors"
	"slices"

	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
)

// maxWaiting is how many messages and orders may wait for the switchboard.
const maxWaiting = 1024

// switchboard does for calls and alerts what the steps of a case do in a run. The SS reports under its own lock,
// so the work is done on one goroutine of the switchboard's, which alone touches its fields.
type switchboard struct {
	settings *settings.Settings
	record   *record.Recorder
	waiting  chan func()

	ss    *ss.Server
	calls []*call // the newest last
	// firstCall is made when a client is ready for it. It is nil if there is none to make.
	firstCall *order
}

// post never blocks. It reports whether there was room.
func (w *switchboard) post(work func()) bool {
	select {
	case w.waiting <- work:
		return true
	default:
		return false
	}
}

func (w *switchboard) run(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case work := <-w.waiting:
			work()
		}
	}
}

// arrived declines what it has no use for.
func (w *switchboard) arrived(a ss.Arrival) {
	defer a.Decline()
	i := slices.IndexFunc(w.calls, func(c *call) bool { return c.Call == a.Call })
	switch {
	case i >= 0:
		w.calls[i].arrived(a)
	case a.Problem != nil || a.Call != nil: // the SS has printed the problem
	case a.Method() == "INVITE":
		if err := w.answer(a); err != nil {
			w.record.Notef("the call of %.100s is declined: %v", a.Sender, err)
		}
	case a.Method() == "MESSAGE":
		w.confirmAlert(a)
	}
}

// infoOf reads the info body of a request, which also tells its service.
func (w *switchboard) infoOf(a ss.Arrival) (mc.Service, mcinfo.Info, error) {
	for _, service := range mc.Services {
		if part, found := a.Parts.Find(service.InfoType()); found {
			info, err := mcinfo.Parse(service, part.Content, w.ss.Key(a, service))
			return service, info, err
		}
	}
	return "", mcinfo.Info{}, errNoInfo
}

var errNoInfo = errors.New("it has no mcptt-info or mcvideo-info body")

func (w *switchboard) mayUse(b ss.Binding, service mc.Service) bool {
	return b.User.ServiceID(service) != "" && w.ss.Authorised(b, service)
}

func (w *switchboard) confirmAlert(a ss.Arrival) {
	service, info, err := w.infoOf(a)
	switch {
	case err != nil:
		w.record.Notef("the MESSAGE of %.100s: %v", a.Sender, err)
		return
	case info.Alert == "" || !w.mayUse(a.Binding, service):
		return
	case info.Alert == mcinfo.True:
		w.record.Notef("%.100s raises an %s emergency alert", a.Sender, service.Name())
	default:
		w.record.Notef("%.100s cancels its %s emergency alert", a.Sender, service.Name())
	}
	confirmation := w.ss.AlertConfirmation(service, info.Alert == mcinfo.True, info.ClientID)
	if _, err := w.ss.SendInfo(a.Binding, confirmation, w.report("confirmation of the alert")); err != nil {
		w.record.Notef("the alert is not confirmed: %v", err)
	}
}

// report returns a callback that says how a request of the SS has ended.
func (w *switchboard) report(what string) func(sipstack.Response) {
	return func(r sipstack.Response) {
		switch {
		case r.Message == nil:
			w.record.Notef("the client did not answer the %s", what)
		case r.Message.Status >= 200:
			w.record.Notef("the client answers the %s with %d", what, r.Message.Status)
		}
	}
}

// obey gives an order for a call to the newest one.
func (w *switchboard) obey(o order) error {
	switch {
	case o.verb == "":
		return nil
	case o.verb == helpVerb:
		w.record.Notef("%s", help)
		return nil
	case o.verb == callVerb:
		b, service, err := w.callee(o)
		if err != nil {
			return err
		}
		return w.invite(b, service, o)
	case len(w.calls) == 0:
		return errors.New("there is no call")
	}
	return w.calls[len(w.calls)-1].obey(o.verb)
}

// callee is the first registered client that fits the order, with the service to call it in.
func (w *switchboard) callee(o order) (ss.Binding, mc.Service, error) {
	for _, u := range w.settings.Users() {
		b, registered := w.ss.Binding(string(u.IMPU))
		for _, service := range servicesOf(b) {
			if registered && o.fits(b, service) && w.mayUse(b, service) {
				return b, service, nil
			}
		}
	}
	return ss.Binding{}, "", errors.New("no such client is registered and authorised for the service")
}

func (o order) fits(b ss.Binding, service mc.Service) bool {
	isUser := o.user == "" || mc.SameID(o.user, string(b.User.IMPU)) || mc.SameID(o.user, b.User.ServiceID(service))
	return isUser && (o.service == "" || o.service == service)
}

// ready says that a client can now take calls of a service.
func (w *switchboard) ready(b ss.Binding, service mc.Service) {
	o := w.firstCall
	if o == nil || !o.fits(b, service) {
		return
	}
	w.firstCall = nil
	if err := w.invite(b, service, *o); err != nil {
		w.record.Notef("the call is not made: %v", err)
	}
}
