package bench

import (
	"context"
	"io"
	"strconv"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
)

// ServeOptions tune Serve.
type ServeOptions struct {
	// Verbose prints whole SIP messages instead of their first lines.
	Verbose bool
	// RequestEvery, unless zero, is how often each registered client is asked for its location.
	RequestEvery time.Duration
}

// Serve runs the SS alone until ctx ends: it registers clients, configures their location reporting,
// answers them, and prints what happens. It opens no device and judges nothing.
func Serve(ctx context.Context, config *Config, out io.Writer, options ServeOptions) error {
	release, err := lockAll(sipLockName(config.settings), "mcxbench serve")
	if err != nil {
		return err
	}
	defer release()
	screen := &printer{out: out, verbose: options.Verbose}
	defer screen.flush()
	l := &server{record: record.New(clock.Wall{}, screen)}
	s, err := ss.Start(ss.Config{Settings: config.settings, Clock: clock.Wall{}, Record: l.record, Listener: l})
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
	}
	l.record.Notef("listening on %s, UDP and TCP, with ims.auth=%s", s.Addr(), config.settings.IMS.Auth)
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
		for _, u := range config.settings.Users() {
			if b, registered := s.Binding(string(u.IMPU)); registered {
				l.send(s, b, b.Services(), func(mc.Service) location.Body { return location.Body{Request: &location.Request{ID: strconv.Itoa(id)}} })
			}
		}
	}
}

// server is the ss.Listener of Serve.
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
