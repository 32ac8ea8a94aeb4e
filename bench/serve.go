package bench

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/record/console"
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
	l := &server{options: options}
	l.record = record.New(clock.Wall{}, record.SinkFunc(func(e record.Event) { l.print(out, e) }))
	s, err := ss.Start(config.settings, clock.Wall{}, l.record, l)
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
	var tick <-chan time.Time
	if options.RequestEvery > 0 {
		ticker := time.NewTicker(options.RequestEvery)
		defer ticker.Stop()
		tick = ticker.C
	}
	for id := 1; ; id++ {
		select {
		case <-ctx.Done():
			return nil
		case <-tick:
		}
		for _, u := range config.settings.Users() {
			if b, registered := s.Binding(string(u.IMPU)); registered {
				l.send(s, b, b.Services(), func(mc.Service) location.Body { return location.Body{Request: &location.Request{ID: strconv.Itoa(id)}} })
			}
		}
	}
}

// server is the ss.Listener of Serve.
type server struct {
	options ServeOptions
	record  *record.Recorder
}

// Arrived declines calls and subscriptions: only a case can say how to go on with them.
func (l *server) Arrived(a ss.Arrival) { a.Decline() }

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

func (l *server) print(out io.Writer, e record.Event) {
	var text string
	switch p := cmp.Or(e.SIP, e.HTTP); {
	case e.Note != nil:
		text = console.Printable(e.Note.Text)
	case p != nil:
		text = string(p.Data())
		if !l.options.Verbose {
			text, _, _ = strings.Cut(text[:min(len(text), 200)], "\n")
		}
		text = strings.ReplaceAll(console.PrintableLines(text), "\n", "\n    ")
		text = fmt.Sprintf("%s %s/%s %s", map[bool]string{true: "->", false: "<-"}[p.Sent], p.Remote, p.Transport, text)
	}
	_, _ = fmt.Fprintln(out, e.Time.Format("15:04:05.000"), text)
}
