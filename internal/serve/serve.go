// Package serve runs the SS alone, for client development. It opens no device and judges nothing.
package serve

import (
	"context"
	"io"
	"strconv"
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
}

// Run registers clients, configures their location reporting, answers them, and prints what happens, until ctx ends.
func Run(ctx context.Context, config *settings.Settings, out io.Writer, options Options) error {
	release, err := station.LockSIP(config, "mcxbench serve")
	if err != nil {
		return err
	}
	defer release()
	out, flush := console.Unblock(out)
	defer flush(ctx)
	screen := &printer{out: out, verbose: options.Verbose}
	defer screen.flush()
	l := &server{record: record.New(clock.Wall{}, screen)}
	s, err := ss.Start(ss.Config{Settings: config, Clock: clock.Wall{}, Record: l.record, Listener: l})
	if err != nil {
		return err
	}
	defer s.Close()
	s.Watch(func(p ss.Progress) {
		if p.Step == ss.ServiceSettings && p.Problem == nil && s.Core != nil {
			l.send(s, p.SIP.Binding, []mc.Service{p.Service}, defaultConfiguration)
		}
	})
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
	printing, asking := time.Tick(printEvery), time.Tick(options.RequestEvery) // nil for zero
	for id := 0; ; {
		select {
		case <-ctx.Done():
			return nil
		case <-printing:
			screen.flush()
			continue
		case <-asking:
			id++
		}
		for _, u := range config.Users() {
			if b, registered := s.Binding(string(u.IMPU)); registered {
				l.send(s, b, b.Services(), func(mc.Service) location.Body {
					return location.Body{Request: &location.Request{ID: strconv.Itoa(id)}}
				})
			}
		}
	}
}

// server is the ss.Listener of Run.
type server struct{ record *record.Recorder }

// Arrived declines calls: only a case can say how to go on with them.
func (l *server) Arrived(a ss.Arrival) { a.Decline() }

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
		l.send(s, b, b.Services(), defaultConfiguration)
	}
}

// send writes to each service that the client registered and may use. One that names none is taken for MCPTT.
func (l *server) send(s *ss.Server, b ss.Binding, services []mc.Service, body func(mc.Service) location.Body) {
	if len(services) == 0 {
		services = []mc.Service{mc.MCPTT}
	}
	for _, service := range services {
		if b.User.ServiceID(service) == "" {
			l.record.Notef("%.100s has no %s ID under identities, so it is not served", b.User.IMPU, service.Name())
			continue
		}
		if !s.Authorised(b, service) {
			continue
		}
		_, err := s.SendLocation(b, ss.LocationMessage{Service: service, Body: body(service)}, func(r sipstack.Response) {
			if r.Message == nil {
				l.record.Notef("%s did not answer the MESSAGE", b.User.IMPU)
			}
		})
		if err != nil {
			l.record.Notef("%s: %v", b.User.IMPU, err)
		}
	}
}
