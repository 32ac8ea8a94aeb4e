package ss

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/xcapdiff"
)

// maxRecent is how many keys are tried on a message for the journal.
const maxRecent = 16

// xpk is a CSK with the XML keys that it gives for one MC service ID (TS 33.180 F.1.4). The zero value is no key.
type xpk struct {
	csk        mikey.Key
	encryption *xmlenc.Key
	integrity  *xmlsig.Key
}

// keyring holds a client's XPK for each service.
type keyring map[mc.Service]xpk

func (s *Server) newXPK(csk mikey.Key, userID string) xpk {
	k := forXML(csk)
	x := xpk{csk, xmlenc.NewKey(k, userID), xmlsig.NewKey(k, userID)}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.recent = append([]*xmlenc.Key{x.encryption}, s.recent[:min(len(s.recent), maxRecent-1)]...)
	return x
}

// presharedKeys gives every user of the bench file the same CSK.
func (s *Server) presharedKeys() {
	for _, u := range s.settings.Users() {
		for _, service := range mc.Services {
			s.setKey(u, service, s.newXPK(s.settings.MCX.CSK.MIKEY(), u.ServiceID(service)))
		}
	}
}

func (s *Server) setKey(u settings.User, service mc.Service, x xpk) {
	ring := keyring{}
	maps.Copy(ring, s.keyring(u)) // arrivals hold the old one
	ring[service] = x
	s.setKeyring(u, ring)
}

func (s *Server) setKeyring(u settings.User, ring keyring) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.keys[u.IMPU] = ring
}

func (s *Server) keyring(u settings.User) keyring {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.keys[u.IMPU]
}

func (s *Server) gmk(group settings.URI) mikey.Key {
	if s.Core == nil {
		return s.settings.MCX.GMK.MIKEY()
	}
	return s.Core.GMK(string(group))
}

// Key opens what the sender of a message encrypted, even where the bench does not ask for encryption.
func (s *Server) Key(a Arrival, service mc.Service) *xmlenc.Key { return a.keys[service].encryption }

func (s *Server) writingKey(x xpk) *xmlenc.Key {
	if !s.settings.MCX.EncryptXML {
		return nil
	}
	return x.encryption
}

func isSigned(p sipmsg.Part) bool {
	return strings.HasSuffix(p.Type, "+xml") && p.Type != mc.SignedType
}

// setParts gives each XML part a Content-ID, and signs it (TS 36.579-1 5.5.13.1).
func (s *Server) setParts(m *sipmsg.Message, x xpk, parts ...sipmsg.Part) {
	parts = slices.Clone(parts)
	var signed []xmlsig.Part
	for i, part := range parts {
		if isSigned(part) {
			parts[i].ID = fmt.Sprintf("<%s@%s>", sipmsg.Token(), s.settings.MCX.Domain)
			signed = append(signed, xmlsig.Part{ID: parts[i].ID, Content: part.Content})
		}
	}
	if s.settings.MCX.SignXML && len(signed) > 0 && x.integrity != nil {
		parts = append(parts, sipmsg.Part{Type: mc.SignedType, Content: x.integrity.Sign(signed...)})
	}
	m.SetParts(parts...)
}

// services are those whose keys may protect a message. A document subscription has MCPTT's info body for either.
func (a *Arrival) services() []mc.Service {
	named := slices.DeleteFunc(slices.Clone(mc.Services), func(s mc.Service) bool {
		return !slices.ContainsFunc(a.Parts, func(p sipmsg.Part) bool { return p.Type == s.InfoType() || p.Type == s.LocationType() })
	})
	if len(named) == 0 || a.isUnderEitherID() {
		return mc.Services
	}
	return named
}

func (a *Arrival) isForDocuments() bool { return a.Request.Value("Event").Main == xcapdiff.Event }

// unlock takes the CSKs that a request uploads (TS 33.180 9.2.1.3), and verifies its signatures.
func (s *Server) unlock(a *Arrival) *refusal {
	if err := s.openCSKs(a); err != nil {
		return s.forbid(136, "authentication of the MIKEY-SAKKE I_MESSAGE failed", fmt.Errorf("its CSK: %w", err))
	}
	if err := s.verify(a); err != nil {
		return s.forbid(139, "integrity protection check failed", err)
	}
	return nil
}

func signedParts(parts sipmsg.Parts) (signed []xmlsig.Part) {
	for _, part := range parts {
		if isSigned(part) && (part.Type != presence.Type || part.ID != "") { // table 5.5.2.11-1 gives the PIDF no Content-ID
			signed = append(signed, xmlsig.Part{ID: part.ID, Content: part.Content})
		}
	}
	return signed
}

func (s *Server) verify(a *Arrival) (err error) {
	signed := signedParts(a.Parts)
	if !s.settings.MCX.SignXML || len(signed) == 0 {
		return nil
	}
	signatures, found := a.Parts.Find(mc.SignedType)
	if !found {
		return fmt.Errorf("it has no signature part, %s (mcx.sign_xml)", mc.SignedType)
	}
	err = errors.New("the client has uploaded no CSK to verify its signature with")
	for _, service := range a.services() {
		if key := a.keys[service].integrity; key != nil {
			if err = key.Verify(signatures.Content, signed...); err == nil {
				break
			}
		}
	}
	return err
}
