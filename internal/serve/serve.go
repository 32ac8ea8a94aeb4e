// Package serve runs the SS alone, for client development. It opens no device and judges nothing.
package serve

import (
	"bytes"
	"context"
	"io"
	"strconv"
	"strings"
	"sync"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/record/console"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/station"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
)

// Options tune Run. bench.ServeOptions describes them, and converts to this type.
type Options struct {
	Verbose      bool
	RequestEvery time.Duration
	Call         string
	Input        io.Reader
}

// Run registers clients, configures their location reporting, takes and makes their calls, and prints what happens,
// until ctx ends.
func Run(ctx context.Context, config *settings.Settings, out io.Writer, options Options) error {
	release, err := station.LockSIP(config, "mcxbench serve")
	if err != nil {
		return err
	}
	defer release()
	out, flush := console.Unblock(out)
	defer flush(ctx)
	l, err := start(config, out, options)
	if err != nil {
		return err
	}
	l.serve(ctx, options)
	return nil
}

// start listens. serve must follow.
func start(config *settings.Settings, out io.Writer, options Options) (*server, error) {
	screen := &printer{out: out, verbose: options.Verbose}
	l := &server{screen: screen, record: record.New(clock.Wall{}, screen)}
	l.board = &switchboard{settings: config, record: l.record, waiting: make(chan func(), maxWaiting)}
	if options.Call != "" {
		first, err := parseCall(strings.Fields(options.Call))
		if err != nil {
			return nil, err
		}
		l.board.firstCall = &first
	}
	s, err := ss.Start(ss.Config{Settings: config, Clock: clock.Wall{}, Record: l.record, Listener: l})
	if err != nil {
		screen.flush()
		return nil, err
	}
	l.board.ss = s
	s.Watch(func(p ss.Progress) { l.progress(s, p) })
	if s.Core != nil {
		l.record.Notef("the initial UE configuration is at %s", s.Core.InitialConfigURL())
		if origin := s.Core.Origin(); origin != "" {
			l.record.Notef("the keys are %s", origin)
		}
		if warning := s.Core.KeyWarning(); warning != "" {
			l.record.Warnf("%s", warning)
		}
	}
	l.record.Notef("listening on %s, UDP and TCP, with ims.auth=%s", s.Addr(), config.IMS.Auth)
	return l, nil
}

// serve closes the SS when ctx has ended.
func (l *server) serve(ctx context.Context, options Options) {
	defer l.screen.flush()
	defer l.board.ss.Close()
	var working sync.WaitGroup
	defer working.Wait()
	working.Go(func() { l.board.run(ctx) })
	if options.Input != nil {
		l.record.Notef("%s", help)
		go readOrders(ctx, options.Input, func(o order, err error) { l.typed(ctx, o, err) })
	}
	printing, asking := time.Tick(printEvery), time.Tick(options.RequestEvery) // nil for zero
	for id := 0; ; {
		select {
		case <-ctx.Done():
			return
		case <-printing:
			l.screen.flush()
		case <-asking:
			id++
			l.requestLocations(strconv.Itoa(id))
		}
	}
}

func (l *server) requestLocations(id string) {
	s := l.board.ss
	for _, u := range l.board.settings.Users() {
		if b, registered := s.Binding(string(u.IMPU)); registered {
			l.send(s, b, servicesOf(b), func(mc.Service) location.Body {
				return location.Body{Request: &location.Request{ID: id}}
			})
		}
	}
}

// server is the ss.Listener of Run.
type server struct {
	screen *printer
	record *record.Recorder
	board  *switchboard
}

// Arrived leaves out plain location reports. The SS has answered them, and they may come by the thousand.
func (l *server) Arrived(a ss.Arrival) {
	if a.Report == nil || mentionsAlert(a) {
		l.handOver(a)
	}
}

// handOver is a function of its own so that only the arrivals that come here are moved to the heap.
func (l *server) handOver(a ss.Arrival) {
	if !l.board.post(func() { l.board.arrived(a) }) {
		a.Decline()
	}
}

func mentionsAlert(a ss.Arrival) bool {
	part, _ := a.Parts.Find(a.Service.InfoType())
	return bytes.Contains(part.Content, []byte("alert-ind"))
}

// typed waits for room, so that no line of a script is lost.
func (l *server) typed(ctx context.Context, o order, err error) {
	work := func() {
		if err == nil {
			err = l.board.obey(o)
		}
		if err != nil {
			l.record.Notef("not done: %v", err)
		}
	}
	select {
	case l.board.waiting <- work:
	case <-ctx.Done():
	}
}

// progress follows the full bootstrap, which has one user.
func (l *server) progress(s *ss.Server, p ss.Progress) {
	switch {
	case p.Problem != nil || s.Core == nil:
	case p.Step == ss.ServiceSettings:
		l.send(s, p.SIP.Binding, []mc.Service{p.Service}, defaultConfiguration)
	case p.Step == ss.GroupKey:
		l.board.post(func() {
			if b, registered := s.Binding(string(l.board.settings.Identities.IMPU)); registered {
				l.board.ready(b, p.Service)
			}
		})
	}
}

// servicesOf takes a client that names no service for one of MCPTT.
func servicesOf(b ss.Binding) []mc.Service {
	if services := b.Services(); len(services) > 0 {
		return services
	}
	return []mc.Service{mc.MCPTT}
}

// Served has nothing to do, since the SS has put it into the record.
func (l *server) Served(*ss.Served) {}

// Changed has no step to wake.
func (l *server) Changed() {}

func defaultConfiguration(service mc.Service) location.Body {
	return location.Body{Configuration: ss.DefaultConfiguration(service)}
}

// Registered is TS 24.281 18.2.2. Under the full bootstrap that waits for the service authorisation.
func (l *server) Registered(s *ss.Server, b ss.Binding) {
	if s.Core == nil {
		l.send(s, b, servicesOf(b), defaultConfiguration)
	}
}

// send writes to each of the services that the client may use. One that answers is ready for calls, unless it has
// yet to get its group key.
func (l *server) send(s *ss.Server, b ss.Binding, services []mc.Service, body func(mc.Service) location.Body) {
	for _, service := range services {
		if b.User.ServiceID(service) == "" {
			l.record.Notef("%.100s has no %s ID under identities, so it is not served", b.User.IMPU, service.Name())
			continue
		}
		if !s.Authorised(b, service) {
			continue
		}
		_, err := s.SendLocation(b, ss.LocationMessage{Service: service, Body: body(service)}, func(r sipstack.Response) {
			switch {
			case r.Message == nil:
				l.record.Notef("%s did not answer the MESSAGE", b.User.IMPU)
			case s.Core == nil || !l.board.settings.MCX.ProtectMedia:
				l.board.post(func() { l.board.ready(b, service) })
			}
		})
		if err != nil {
			l.record.Notef("%s: %v", b.User.IMPU, err)
		}
	}
}
