package ss

import (
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

// DefaultConfiguration is that of TS 36.579-1 5.5.3.4.2.
func DefaultConfiguration(service mc.Service) *location.Configuration {
	c := &location.Configuration{
		Scope:        location.Full,
		NonEmergency: &location.Information{Items: location.AllItems, MinimumInterval: 10 * time.Second},
		Emergency:    &location.Information{Items: location.AllItems, MinimumInterval: 5 * time.Second},
	}
	if service.Profile().ListsEmergencyTriggers {
		c.EmergencyTriggers = []location.Trigger{}
	}
	return c
}

// LocationMessage is a configuration or a request for a client (TS 24.281 18.2.2 and 18.2.3).
type LocationMessage struct {
	Service     mc.Service
	Body        location.Body
	WithoutInfo bool
}

// SendLocation sends the MESSAGE of TS 36.579-1 table 5.5.2.7.2-1.
func (s *Server) SendLocation(b Binding, l LocationMessage, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	service := l.Service
	m := s.newMessage(b, service)
	m.Add("P-Asserted-Service", service.ICSI())
	m.Add("P-Asserted-Identity", "<"+s.ParticipatingPSI(service)+">")
	var parts sipmsg.Parts
	if !l.WithoutInfo {
		parts = append(parts, s.infoPart(b.User, service, mcinfo.Info{}))
	}
	s.setParts(m, s.keyring(b.User)[service], append(parts, sipmsg.Part{Type: service.LocationType(), Content: l.Body.Marshal(service, nil)})...)
	return s.send(b, m, onResponse)
}

// message takes a MESSAGE from a registered client: one for another client, a location report, or one for the MC server.
func (s *Server) message(arrival *Arrival) *refusal {
	in := arrival.incoming
	target, refused := s.target(arrival)
	switch {
	case refused != nil:
		return refused
	case target != nil:
		return s.passOn(arrival, *target)
	}
	for _, service := range mc.Services {
		if part, ok := arrival.Parts.Find(service.LocationType()); ok {
			arrival.Service = service
			if arrival.Report, refused = s.locationReport(arrival, service, part); refused == nil {
				s.answer(in, 200, "OK")
			}
			return refused
		}
	}
	if !slices.ContainsFunc(mc.Services, func(v mc.Service) bool { _, found := arrival.Parts.Find(v.InfoType()); return found }) {
		return refuse(415, "Unsupported Media Type", "it has no location-info or info body")
	}
	s.answer(in, 200, "OK")
	return nil
}

// locationReport authorises a report by the MC service ID of its sender, and reads it (TS 24.281 18.2.4).
func (s *Server) locationReport(a *Arrival, service mc.Service, part sipmsg.Part) (*location.Report, *refusal) {
	sender := a.Binding
	id := sender.User.ServiceID(service)
	if id == "" {
		return nil, s.unknownUser(fmt.Errorf("%.100s has no %s ID", sender.User.IMPU, service.Name()))
	}
	info, refused := s.info(a, service)
	if refused != nil {
		return nil, refused
	}
	if info.CallingUserID != "" && !mc.SameID(info.CallingUserID, id) {
		return nil, refuse(403, "Forbidden", "the report is in the name of %.100q, and its sender is %s", info.CallingUserID, id)
	}
	body, err := location.Parse(service, part.Content, s.Key(*a, service))
	if err != nil {
		return nil, s.unreadable("location-info", err)
	}
	if body.Report == nil {
		return nil, refuse(403, "Forbidden", "only the network may send a location Configuration or Request")
	}
	return body.Report, nil
}

// info returns the sender's info body, which is empty if there is none.
func (s *Server) info(a *Arrival, service mc.Service) (mcinfo.Info, *refusal) {
	part, ok := a.Parts.Find(service.InfoType())
	if !ok {
		return mcinfo.Info{}, nil
	}
	info, err := mcinfo.Parse(service, part.Content, s.Key(*a, service))
	if err != nil {
		return info, s.unreadable(string(service)+"-info", err)
	}
	return info, nil
}
