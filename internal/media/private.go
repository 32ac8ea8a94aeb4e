package media

import (
	"errors"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/srtp"
	"mcxbench/internal/wire/mc"
)

// NewPrivateProtection is for a private call (TS 24.581 13.3.3). isCaller says whether this end began it.
func NewPrivateProtection(csk, pck mikey.Key, service mc.Service, isCaller bool) (*Protection, error) {
	rtcp, err := srtp.ForClient(csk)
	p := &Protection{rtcp: rtcp}
	return p, errors.Join(err, p.UsePCK(pck, service, isCaller))
}

// UsePCK puts the media under another key. It may be called while p is in use.
func (p *Protection) UsePCK(pck mikey.Key, service mc.Service, isCaller bool) error {
	here, there := service.Private().CalleeSession, service.Private().CallerSession
	if isCaller {
		here, there = there, here
	}
	sent, errSent := srtp.ForPrivateCall(pck, here)
	received, errReceived := srtp.ForPrivateCall(pck, there)
	if err := errors.Join(errSent, errReceived); err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.sent, p.received = sent, received
	return nil
}
