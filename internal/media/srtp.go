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
	rtpInClear bool // of what is sent

	mu             sync.Mutex
	sent, received *srtp.Context
}

// NewProtection is for a group call. It takes the MC service IDs of whoever transmits at this end and at the other.
func NewProtection(csk, gmk mikey.Key, here, there string) (*Protection, error) {
	var p Protection
	var errs [3]error
	p.sent, errs[0] = srtp.ForGroup(gmk, here)
	p.received, errs[1] = srtp.ForGroup(gmk, there)
	p.rtcp, errs[2] = srtp.ForClient(csk)
	return &p, errors.Join(errs[:]...)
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
		return received.UnprotectRTP(data)
	}
	return p.rtcp.UnprotectRTCP(data)
}
