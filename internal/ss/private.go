package ss

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"mcxbench/internal/media"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss/call"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
)

// CarriesPCK reports whether a MIKEY message in the offer carries the key of a private call.
// If not, the key is mcx.pck, or media is not protected.
func (s *Server) CarriesPCK() bool { return s.Core != nil && s.settings.MCX.ProtectMedia }

func (s *Server) userB(service mc.Service) string {
	return string(s.settings.Identities.Peers(service).UserB)
}

// privateKey makes the key of a new private call. The protection is nil unless the bench protects media.
func (s *Server) privateKey(u settings.User, service mc.Service) (call.PrivateKey, *media.Protection, error) {
	if !s.settings.MCX.ProtectMedia {
		return call.PrivateKey{}, nil, nil
	}
	key := call.PrivateKey{PCK: s.settings.MCX.PCK.MIKEY()}
	if s.CarriesPCK() {
		key.PCK = mikey.NewPCK()
		key.Seal = func(pck mikey.Key) ([]byte, error) {
			kms, now := s.Core.KMS, s.clock.Now()
			return mikey.SealPCK(kms.Certificate, kms.KeySet(s.userB(service), now), u.ServiceID(service), pck, now)
		}
	}
	protection, err := media.NewPrivateProtection(s.keyring(u)[service].csk, key.PCK, service, true)
	return key, protection, err
}

// OpenPCK has user B open the key in the offer of an INVITE or a re-INVITE, and keeps it for Accept.
// If that fails, or a new call has no key, the SS answers 488 as user B's client would (TS 24.281 10.2.2.2.2), and
// a has that as its Problem. The results are for the table, and come even then. CarriesPCK must hold.
func (s *Server) OpenPCK(a *Arrival, service mc.Service) (results []Upload) {
	part, _ := a.Parts.Find(sdp.Type)
	text, unreadable := sdp.Split(part.Content)
	if unreadable != nil { // Accept refuses it
		return nil
	}
	var err error
	for _, message := range slices.Compact(text.MediaKeys()) {
		result, pck, problem := s.openPCK(message, a.user.ServiceID(service), s.userB(service))
		if problem == nil && a.pck != nil && !a.pck.Equal(pck) {
			problem = errors.New("its MIKEY messages carry different keys")
		}
		a.pck, results, err = &pck, append(results, result), cmp.Or(err, problem)
	}
	if a.pck == nil && a.Call == nil {
		err = errors.New("its offer has no MIKEY message")
	}
	if err == nil || a.Problem != nil {
		return results
	}
	refused := refuse(488, "Not Acceptable Here", "its PCK: %w", err)
	a.Problem = s.warn(refused, 136, "authentication of the MIKEY-SAKKE I_MESSAGE failed")
	s.state.Lock()
	defer s.state.Unlock()
	if a.incoming != nil && !a.incoming.Answered() {
		s.deny(a.incoming, refused)
	}
	return results
}

func (s *Server) openPCK(inBase64, from, to string) (Upload, mikey.Key, error) {
	message, err := mikey.Read(mikey.Unwrap([]byte(inBase64)))
	if err != nil {
		return Upload{}, mikey.Key{}, err
	}
	kms, keys := s.Core.KMS.Certificate, s.Core.KMS.KeySet(to, message.Time)
	unsigned := message.Verify(kms, from)
	pck, unopened := message.Decapsulate(kms, keys)
	err = cmp.Or(message.Check(kms, from, keys), unsigned, unopened)
	if err == nil && pck.Purpose() != mikey.PCK {
		err = fmt.Errorf("the ID %08x is not a PCK's, which begins with 1", message.CSBID)
	}
	return uploadOf(message, unsigned, unopened), pck, err
}

// Ring answers the client's first INVITE with 180.
func (c *Call) Ring(a Arrival) {
	defer c.locked()()
	c.session.Ring(a.incoming)
}
