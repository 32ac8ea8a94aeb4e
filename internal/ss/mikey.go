package ss

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xcapdiff"
)

func (s *Server) gktp(user string, group settings.URI) xcapdiff.GKTP {
	gmk, kms, now := s.gmk(group), s.Core.KMS, s.clock.Now()
	message, err := mikey.SealGMK(kms.Certificate, kms.KeySet(s.Core.GMSHost(), now), user, gmk, []string{string(group)}, now)
	if err != nil {
		s.record.Warnf("the SS cannot seal the key of %s: %v", group, err)
	}
	return xcapdiff.GKTP{ID: fmt.Sprintf("%08x", gmk.ID), Message: message}
}

// openCSK puts the key under the service whose ID signed it, and under any other that has none.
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
	return errors.New(strings.ReplaceAll(errors.Join(errs...).Error(), "\n", "; or "))
}
