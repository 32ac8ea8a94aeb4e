package procedure

import (
	"cmp"
	"encoding/hex"
	"slices"

	"mcxbench/internal/defaults"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// addProtection gives a SIP message its keys, and what the rows of its encryption and signatures refer to.
func (s *Session) addProtection(m *Message, a ss.Arrival) {
	p := s.SS.Protection(a, s.Service)
	m.Subject.Encryption, m.Subject.Integrity = p.Encryption, p.Integrity

	var contentIDs []string
	for _, part := range p.Signed {
		contentIDs = append(contentIDs, cmp.Or(part.ID, "a part with no Content-ID"))
	}
	m.Facts = m.Facts.Set(defaults.XMLContentIDs, contentIDs...)
	if p.Encryption != nil {
		m.Facts = m.Facts.With(defaults.CSKKnown).Set(defaults.CSKName, p.Encryption.Name())
	}
	if len(p.Uploads) > 0 {
		m.Facts = s.uploadFacts(m.Facts, p, a.Request.URI)
	}
}

func (s *Session) uploadFacts(f template.Facts, p ss.Protection, recipient string) template.Facts {
	var users []string
	for _, service := range p.Services {
		users = append(users, s.Settings.Identities.ServiceID(service))
	}
	sessions := []string{defaults.MCPTTCryptoSession}
	if slices.Contains(p.Services, mc.MCVideo) {
		sessions = append(sessions, defaults.MCVideoCryptoSession)
	}
	return s.WithKeyFacts(f, defaults.CSKFacts, p.Uploads, users, recipient).Set(defaults.CSKFacts.Session, sessions...)
}

// WithKeyFacts adds what the SS has made of some MIKEY messages, and all else that their rows refer to but the Session.
func (s *Session) WithKeyFacts(
	f template.Facts, facts defaults.KeyFacts, opened []ss.Upload, senders []string, recipient string,
) template.Facts {
	kms := s.SS.Core.KMS.Certificate
	var signatures, encapsulated []string
	for _, u := range opened {
		if u.Signature != nil {
			signatures = append(signatures, hex.EncodeToString(u.Signature))
		}
		if u.Encapsulated != nil {
			encapsulated = append(encapsulated, hex.EncodeToString(u.Encapsulated))
		}
	}
	uids := func(uris ...string) (all []string) {
		for _, uri := range uris {
			for _, u := range opened {
				uid := kms.UID(uri, kms.PeriodNumber(u.Time))
				all = append(all, hex.EncodeToString(uid[:]))
			}
		}
		return all
	}
	return f.With(facts.Examined).
		Set(facts.Sender, senders...).
		Set(facts.SenderUID, uids(senders...)...).
		Set(facts.Recipient, recipient).
		Set(facts.RecipientUID, uids(recipient)...).
		Set(defaults.KMSOfUsers, kms.URI).
		Set(defaults.VerifiedECCSI, signatures...).
		Set(defaults.OpenedSAKKE, encapsulated...)
}
