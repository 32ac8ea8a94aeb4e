package media

import (
	"errors"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/srtp"
)

// Protection is that of a group call (TS 33.180 7.4 and 9.4): media is under the GMK, and RTCP under the CSK.
type Protection struct{ sent, received, rtcp *srtp.Context }

// NewProtection takes the MC service IDs of whoever transmits at this end and at the other.
func NewProtection(csk, gmk mikey.Key, here, there string) (*Protection, error) {
	var p Protection
	var errs [3]error
	p.sent, errs[0] = srtp.ForGroup(gmk, here)
	p.received, errs[1] = srtp.ForGroup(gmk, there)
	p.rtcp, errs[2] = srtp.ForClient(csk)
	return &p, errors.Join(errs[:]...)
}

// SendRTPInClear is for a faulty handset. It must be called before p is in use.
func (p *Protection) SendRTPInClear() { p.sent = nil }

func (p *Protection) protect(c Channel, plain []byte) ([]byte, error) {
	switch {
	case p == nil, c.IsRTP() && p.sent == nil:
		return plain, nil
	case c.IsRTP():
		return p.sent.ProtectRTP(plain)
	}
	return p.rtcp.ProtectRTCP(plain)
}

func (p *Protection) unprotect(c Channel, data []byte) ([]byte, error) {
	switch {
	case p == nil:
		return data, nil
	case c.IsRTP():
		return p.received.UnprotectRTP(data)
	}
	return p.rtcp.UnprotectRTCP(data)
}
