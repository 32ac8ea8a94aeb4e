package ss

import (
	"net/netip"
	"slices"

	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/sipmsg"
)

// maxTrails is how many are kept; the oldest goes first.
const maxTrails = 256

// Prior is what went before a REGISTER, between its SIP stack and the registrar. The zero value is nothing.
type Prior struct {
	// Request is the stack's last REGISTER, and Challenged the last that got a 401.
	Request, Challenged *sipmsg.Message
	// Nonce, Opaque and Agreement are those of that 401. Only AKA has the last two.
	Nonce, Opaque string
	Agreement     *Agreement
	// Count is the highest nc that was accepted with the nonce, or 0.
	Count int

	passwords []string
}

// EndsInChallenge reports whether the stack's last REGISTER got a 401.
func (p Prior) EndsInChallenge() bool { return p.Challenged != nil && p.Challenged == p.Request }

// RightResponses lists the digests that the credentials of a REGISTER may have: one for each length of RES.
func (p Prior) RightResponses(m *sipmsg.Message) (responses []string) {
	got, err := sipmsg.ParseCredentials(m.Get("Authorization"))
	if err != nil {
		return nil
	}
	for _, password := range p.passwords {
		responses = append(responses, digestOf(m, got, password))
	}
	return responses
}

// trail follows the REGISTERs of one SIP stack, whatever becomes of them.
type trail struct {
	Prior
	host  netip.Addr
	impu  settings.URI
	other *otherStack // nil for the client
}

// findTrail returns nil for a stack that has sent no REGISTER.
func (s *Server) findTrail(in *sipstack.Incoming, impu settings.URI, other *otherStack) *trail {
	for _, t := range slices.Backward(s.trails) {
		if t.host == in.Packet.Peer.Addr.Addr() && t.impu == impu && t.other == other {
			return t
		}
	}
	return nil
}

// continuesTrail reports whether a REGISTER has the Call-ID of the last that a user's client sent.
func (s *Server) continuesTrail(in *sipstack.Incoming, impu settings.URI) bool {
	t := s.findTrail(in, impu, nil)
	return t != nil && t.Request.Get("Call-ID") == in.Request.Get("Call-ID")
}

// extendTrail adds a REGISTER to the trail of its stack, and returns what went before.
func (s *Server) extendTrail(in *sipstack.Incoming, impu settings.URI, other *otherStack) (*trail, Prior) {
	t := s.findTrail(in, impu, other)
	if t == nil {
		t = &trail{host: in.Packet.Peer.Addr.Addr(), impu: impu, other: other}
		s.trails = append(s.trails[max(0, len(s.trails)-maxTrails+1):], t)
	}
	prior := t.Prior
	t.Request = in.Request
	return t, prior
}

// noteChallenge records the challenge that the stack's last REGISTER has just got.
func (s *Server) noteChallenge(t *trail, user settings.User) {
	t.Prior = Prior{Request: t.Request, Challenged: t.Request}
	if s.settings.IMS.Auth == settings.AKA {
		c := s.challenges[len(s.challenges)-1]
		t.Nonce, t.Opaque, t.Agreement, t.passwords = c.nonce, c.opaque, c.agreement, c.passwords()
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	t.Nonce, t.passwords = s.nonces[len(s.nonces)-1].value, []string{user.Password}
}

// noteAnswer records that the credentials of the stack's last REGISTER were accepted.
func (t *trail) noteAnswer() {
	got, err := sipmsg.ParseCredentials(t.Request.Get("Authorization"))
	if err == nil && got.Nonce == t.Nonce {
		t.Count = max(got.Nc, 1)
	}
}
