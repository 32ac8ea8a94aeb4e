package media

import (
	"errors"
	"sync"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/srtp"
)

// Protection is that of a call (TS 33.180 7.4 and 9.4): media is under the GMK or the PCK, and RTCP under the CSK.
type Protection struct {
	rtcp       *srtp.Context
	csk        mikey.Key
	rtpInClear bool // of what is sent

	mu             sync.Mutex
	sent, received *srtp.Context
}

// NewProtection is for a group call. It takes the MC service IDs of whoever transmits at this end and at the other.
func NewProtection(csk, gmk mikey.Key, here, there string) (*Protection, error) {
	p := Protection{csk: csk}
	var errs [3]error
	p.sent, errs[0] = srtp.ForGroup(gmk, here)
	p.received, errs[1] = srtp.ForGroup(gmk, there)
	p.rtcp, errs[2] = srtp.ForClient(csk)
	return &p, errors.Join(errs[:]...)
}

// NewControlProtection is for a pre-established session that has no call, and so no key for media.
func NewControlProtection(csk mikey.Key) (*Protection, error) {
	rtcp, err := srtp.ForClient(csk)
	return &Protection{rtcp: rtcp, csk: csk}, err
}

var errNoMediaKey = errors.New("the session has no key for media")

// Protect puts the session under other keys, for the next call in a pre-established session. p may be nil.
// Under the same CSK the SRTCP index goes on, or the other end would drop the packets as replays.
func (s *Session) Protect(p *Protection) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if old := s.config.Protection; old != nil && p != nil && old.csk.Equal(p.csk) {
		p.rtcp = old.rtcp
	}
	s.config.Protection = p
}

func (s *Session) protection() *Protection {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.config.Protection
}

// SendRTPInClear is for a faulty handset. It must be called before p is in use.
func (p *Protection) SendRTPInClear() { p.rtpInClear = true }

func (p *Protection) rtp() (sent, received *srtp.Context) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.sent, p.received
}

func (p *Protection) protect(c Channel, plain []byte) ([]byte, error) {
	switch {
	case p == nil, c.IsRTP() && p.rtpInClear:
		return plain, nil
	case c.IsRTP():
		sent, _ := p.rtp()
		if sent == nil {
			return nil, errNoMediaKey
		}
		return sent.ProtectRTP(plain)
	}
	return p.rtcp.ProtectRTCP(plain)
}

func (p *Protection) unprotect(c Channel, data []byte) ([]byte, error) {
	switch {
	case p == nil:
		return data, nil
	case c.IsRTP():
		_, received := p.rtp()
		if received == nil {
			return nil, errNoMediaKey
		}
		return received.UnprotectRTP(data)
	}
	return p.rtcp.UnprotectRTCP(data)
}
