package ss

import (
	"cmp"
	"fmt"
	"time"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xcapdiff"
)

// gktp seals a group's key with the keys of the present period, which a client may have to fetch first.
func (s *Server) gktp(user string, group settings.URI) xcapdiff.GKTP {
	gmk, kms, now := s.gmk(group), s.Core.KMS, s.clock.Now()
	framing := mikey.TableFraming
	if s.settings.MCX.GMKParameters == settings.Bare {
		framing = mikey.BareFraming
	}
	gms := kms.KeySet(s.Core.GMSHost(), now)
	message, err := mikey.SealGMK(kms.Certificate, gms, user, gmk, []string{string(group)}, now, framing)
	if err != nil {
		s.record.Warnf("the SS cannot seal the key of %s: %v", group, err)
	}
	return xcapdiff.GKTP{ID: fmt.Sprintf("%08x", gmk.ID), Message: message}
}

// Upload is what the SS has made of a MIKEY message with a CSK.
type Upload struct {
	// Time is that of its timestamp, which chooses the key period.
	Time time.Time
	// Signature is its S data if that verifies, and Encapsulated its SAKKE data if that opens. Else they are nil.
	Signature, Encapsulated []byte
}

// openCSKs gives a request the keys that it uploads, in place of its sender's. It does so even where it
// returns an error, so that the rest of a refused request can be judged.
func (s *Server) openCSKs(a *Arrival) (err error) {
	if s.Core == nil {
		return nil
	}
	uploaded := keyring{}
	for _, part := range a.Parts {
		if part.Type == mikey.Type {
			upload, problem := s.openCSK(a, part.Content, uploaded)
			a.keys, a.uploads, err = uploaded, append(a.uploads, upload), cmp.Or(err, problem)
		}
	}
	return err
}

// openCSK puts the key under the service whose ID signed it, and under any other that has none.
// The message's timestamp chooses the key period, so one from just before a roll-over still opens.
func (s *Server) openCSK(a *Arrival, content []byte, into keyring) (Upload, error) {
	message, err := mikey.Read(mikey.Unwrap(content))
	if err != nil {
		return Upload{}, err
	}
	kms, signer := s.Core.KMS.Certificate, s.signer(a, message)
	from, to := a.user.ServiceID(signer), s.Core.KMS.KeySet(a.Request.URI, message.Time)

	unsigned := message.Verify(kms, from)
	csk, unopened := message.Decapsulate(kms, to)
	upload := uploadOf(message, unsigned, unopened)
	if unopened == nil {
		for _, service := range mc.Services {
			if _, has := into[service]; service == signer || !has {
				into[service] = s.newXPK(csk, a.user.ServiceID(service))
			}
		}
	}

	err = cmp.Or(message.Check(kms, from, to), unsigned, unopened)
	switch {
	case unsigned != nil:
		err = cmp.Or(s.checkSigningPeriod(a, message), err)
	case err == nil && csk.Purpose() != mikey.CSK:
		err = fmt.Errorf("the ID %08x is not a CSK's, which begins with 2", csk.ID)
	}
	return upload, err
}

// signer is the service whose ID the message names as its initiator, or else the first that it could have named.
func (s *Server) signer(a *Arrival, message *mikey.Message) mc.Service {
	services := a.services()
	for _, service := range services {
		if message.Names(s.Core.KMS.Certificate, a.user.ServiceID(service)) {
			return service
		}
	}
	return services[0]
}

// checkSigningPeriod names two likely causes of a wrong signature: keys kept past a roll-over, and a wrong date.
func (s *Server) checkSigningPeriod(a *Arrival, message *mikey.Message) error {
	kms := s.Core.KMS.Certificate
	stamped, present := kms.PeriodNumber(message.Time), kms.PeriodNumber(s.clock.Now())
	for _, signer := range a.services() {
		for _, period := range []uint64{present - 1, present} {
			if period != stamped && message.SignedIn(kms, a.user.ServiceID(signer), period) {
				return fmt.Errorf("it is signed with the keys of period %d, but its timestamp %s is in period %d",
					period, message.Time.Format(time.RFC3339), stamped)
			}
		}
	}
	return nil
}

// uploadOf has the signature of a message only if that has verified, and its SAKKE data only if that has opened.
func uploadOf(message *mikey.Message, unsigned, unopened error) Upload {
	upload := Upload{Time: message.Time}
	if unsigned == nil {
		upload.Signature = message.Find(mikey.PayloadSign).Data
	}
	if unopened == nil {
		upload.Encapsulated = message.Find(mikey.PayloadSAKKE).Data
	}
	return upload
}
