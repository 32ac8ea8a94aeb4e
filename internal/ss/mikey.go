package ss

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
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

// openCSK puts the key under the service whose ID signed it, and under any other that has none.
// The message's timestamp chooses the key period, so one from just before a roll-over still opens.
func (s *Server) openCSK(a *Arrival, content []byte, into keyring) error {
	if text, err := base64.StdEncoding.DecodeString(string(bytes.Join(bytes.Fields(content), nil))); err == nil {
		content = text
	}
	message, err := mikey.Parse(content)
	if err != nil {
		return err
	}
	var errs []error
	for _, signer := range a.services() {
		csk, err := message.Open(s.Core.KMS.Certificate, a.user.ServiceID(signer), s.Core.KMS.KeySet(a.Request.URI, message.Time))
		if err == nil && csk.Purpose() != mikey.CSK {
			err = fmt.Errorf("the ID %08x is not a CSK's, which begins with 2", csk.ID)
		}
		if errs = append(errs, err); err != nil {
			continue
		}
		for _, service := range mc.Services {
			if _, has := into[service]; service == signer || !has {
				into[service] = s.newXPK(csk, a.user.ServiceID(service))
			}
		}
		return nil
	}
	if err := s.checkSigningPeriod(a, message); err != nil {
		return err
	}
	return errors.New(strings.ReplaceAll(errors.Join(errs...).Error(), "\n", "; or "))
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
