package ss

import (
	"fmt"
	"time"

	"mcxbench/internal/csc"
	"mcxbench/internal/wire/mc"
)

// The steps over SIP of procedures 5.4.2 and 5.3.2 of TS 36.579-1.
const (
	FirstRegister      csc.Step = "first_register"
	Register           csc.Step = "register"
	Authorisation      csc.Step = "service_authorisation"
	ServiceSettings    csc.Step = "poc_settings"
	ConfigSubscription csc.Step = "configuration_subscription"
	ConfigNotification csc.Step = "configuration_notification"
	GroupSubscription  csc.Step = "group_subscription"
	GroupNotification  csc.Step = "group_notification"
	GroupKey           csc.Step = "group_key"
)

// Steps that the procedures lack.
const (
	// KeySubscription is for a group's keys alone (table 5.3.2.3-2C).
	KeySubscription csc.Step = "key_subscription"
	// StaleState is a request that has got 412 or 481, so its client has kept state.
	StaleState csc.Step = "stale_state"
)

// Progress is a message of a client that is starting up. The SS answers these by itself, in whatever order they come.
type Progress struct {
	At      time.Time
	Step    csc.Step   // empty for a refused request that is none
	Service mc.Service // empty if it is for all
	// One of these is set. For a notification, SIP is the NOTIFY with its Response, if one came.
	HTTP *csc.Request
	SIP  Arrival
	// Problem is why it was refused, or nil.
	Problem error
	// Resembles is the step that a request may have been meant for, if it is none.
	Resembles csc.Step
}

// Watch makes f hear of all progress from now on. f may be nil, and must not block.
func (s *Server) Watch(f func(Progress)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.watcher = f
}

func (s *Server) report(p Progress) {
	s.mu.Lock()
	f := s.watcher
	s.mu.Unlock()
	if f != nil {
		f(p)
	}
}

func (s *Server) reportHTTP(x csc.Exchange) {
	if x.Step == csc.GroupDocument && x.Problem == nil {
		s.groupFetched(x.Service)
	}
	s.report(Progress{At: x.At, Step: x.Step, Service: x.Service, HTTP: x.Request, Problem: x.Problem, Resembles: x.Resembles})
	if x.Problem == nil && x.Request != nil && x.Request.WithoutMembers {
		const what = "the client fetches a group's document without its members, by POST (TS 24.481 6.3.16)"
		s.listener.Served(&Served{Arrival: Arrival{At: x.At}, What: what})
	}
	if x.Problem == nil || x.Request == nil {
		return
	}
	// The core has put it into the record already.
	v := &Served{Arrival: Arrival{At: x.At, Problem: x.Problem}, What: "the SS refused an HTTP request of the client"}
	if client, registered := s.Binding(s.impu()); registered && client.Source.Addr.Addr() != x.Request.Client || x.Step == "" {
		v.Class, v.What = Foreign, fmt.Sprint("the SS refused an HTTP request from ", x.Request.Client)
	} else if IsStale(x.Problem) {
		v.Class = Stale
	}
	s.listener.Served(v)
}

// progress reports only what the handset's user does. Under serve there may be others.
func (s *Server) progress(step csc.Step, service mc.Service, a Arrival) {
	if a.user.IMPU == s.settings.Identities.IMPU {
		s.report(Progress{At: a.At, Step: step, Service: service, SIP: a, Problem: a.Problem})
	}
}

// resembles reports a request of the handset's user that was served, but has not done what a step does.
func (s *Server) resembles(step csc.Step, a Arrival) {
	if a.user.IMPU == s.settings.Identities.IMPU {
		s.report(Progress{At: a.At, Resembles: step, SIP: a})
	}
}

// turnDown refuses a request of the start-up.
func (s *Server) turnDown(step csc.Step, service mc.Service, a Arrival, r *refusal) *refusal {
	_ = s.reject(&Served{Arrival: a}, r)
	a.Problem = r
	s.progress(step, service, a)
	return errDone
}
