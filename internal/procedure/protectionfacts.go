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
	kms := s.SS.Core.KMS.Certificate
	var users, signatures, encapsulated []string
	for _, service := range p.Services {
		users = append(users, s.Settings.Identities.ServiceID(service))
	}
	for _, u := range p.Uploads {
		if u.Signature != nil {
			signatures = append(signatures, hex.EncodeToString(u.Signature))
		}
		if u.Encapsulated != nil {
			encapsulated = append(encapsulated, hex.EncodeToString(u.Encapsulated))
		}
	}
	uids := func(uris ...string) (all []string) {
		for _, uri := range uris {
			for _, u := range p.Uploads {
				uid := kms.UID(uri, kms.PeriodNumber(u.Time))
				all = append(all, hex.EncodeToString(uid[:]))
			}
		}
		return all
	}
	sessions := []string{defaults.MCPTTCryptoSession}
	if slices.Contains(p.Services, mc.MCVideo) {
		sessions = append(sessions, defaults.MCVideoCryptoSession)
	}
	return f.With(defaults.CSKExamined).
		Set(defaults.CSKSender, users...).
		Set(defaults.CSKSenderUID, uids(users...)...).
		Set(defaults.CSKRecipient, recipient).
		Set(defaults.CSKRecipientUID, uids(recipient)...).
		Set(defaults.CSKKMS, kms.URI).
		Set(defaults.CSKSession, sessions...).
		Set(defaults.VerifiedECCSI, signatures...).
		Set(defaults.OpenedSAKKE, encapsulated...)
}
