package ss

import (
	"slices"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/xmldoc"
)

// target returns the other client that a MESSAGE is for, by its Request-URI or by the MC service ID
// in its info body. It is nil for a MESSAGE to the network itself.
func (s *Server) target(a *Arrival) (*Binding, *refusal) {
	names := []string{a.Request.URI}
	for _, service := range mc.Services {
		info, refused := s.info(a, service)
		if refused != nil {
			return nil, refused
		}
		if info.RequestURI != "" {
			names = append(names, info.RequestURI)
		}
	}
	for _, name := range names {
		known := false
		for _, u := range s.settings.Users() {
			if slices.ContainsFunc([]string{string(u.IMPU), string(u.MCPTTID), string(u.MCVideoID)}, func(id string) bool { return mc.SameID(id, name) }) {
				name, known = string(u.IMPU), true
			}
		}
		b, registered := s.Binding(name)
		switch {
		case sipmsg.SameURI(name, a.Sender):
		case registered:
			return &b, nil
		case known:
			return nil, refuse(480, "Temporarily Unavailable", "it is for %s, which is not registered", name)
		}
	}
	return nil, nil
}

// passOn sends a MESSAGE on to another client and its response back. A location Configuration or
// Request is removed (TS 24.281 18.2.5), whatever the Accept-Contact says: no client may steer another.
func (s *Server) passOn(a *Arrival, target Binding) *refusal {
	in, sender, keys := a.incoming, a.Binding, s.keyring(target.User)
	var kept sipmsg.Parts
	for _, part := range a.Parts {
		i := slices.IndexFunc(mc.Services, func(v mc.Service) bool { return part.Type == v.LocationType() || part.Type == v.InfoType() })
		switch {
		case part.Type == mc.SignedType: // the signature is for this hop
		case i < 0:
			kept = append(kept, part)
		case part.Type == mc.Services[i].LocationType() && location.Commands(part.Content):
			s.record.Notef("removed a location Configuration or Request from the MESSAGE of %.100s to %.100s", sender.User.IMPU, target.User.IMPU)
		default:
			root, err := xmldoc.Parse(part.Content)
			if err == nil {
				err = xmlenc.Rekey(root, s.Key(*a, mc.Services[i]), s.writingKey(keys[mc.Services[i]]))
			}
			if err != nil {
				return s.unreadable(part.Type, err)
			}
			part.Content = xmldoc.Marshal(root)
			kept = append(kept, part)
		}
	}

	from, to := string(sender.User.IMPU), string(target.User.IMPU)
	m := sipmsg.NewRequest("MESSAGE", to, from, to, 67)
	m.Copy(in.Request, "Accept-Contact")
	m.Add("P-Asserted-Identity", "<"+from+">")
	if service := in.Request.Get("P-Preferred-Service"); service != "" {
		m.Add("P-Asserted-Service", service)
	}
	if len(kept) > 0 {
		s.setParts(m, keys[a.services()[0]], kept...)
	}
	_, err := s.send(target, m, func(r sipstack.Response) {
		if r.Message == nil {
			s.answer(in, 408, "Request Timeout")
			return
		}
		s.answer(in, r.Message.Status, r.Message.Reason)
	})
	if err != nil {
		return refuse(480, "Temporarily Unavailable", "%w", err)
	}
	return nil
}
