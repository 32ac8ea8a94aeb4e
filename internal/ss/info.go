package ss

import (
	"encoding/base64"
	"fmt"

	"mcxbench/internal/security/eccsi"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/affiliation"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

// InfoMessage is a MESSAGE of TS 36.579-1 table 5.5.2.7.2-1 with an info body.
type InfoMessage struct {
	Service mc.Service
	// From is the identity that it asserts.
	From string
	Info mcinfo.Info
	// AssertsService adds P-Asserted-Service, and WithMediaTag a second value of Accept-Contact.
	AssertsService, WithMediaTag bool
	// Report and Command may be nil.
	Report  *location.Report
	Command *affiliation.Command
}

// AlertConfirmation tells a client that its emergency alert, or else the cancellation, has come.
func (s *Server) AlertConfirmation(service mc.Service, raised bool, clientID string) InfoMessage {
	return InfoMessage{
		Service: service, From: s.PSI(service), AssertsService: true, WithMediaTag: true,
		Info: mcinfo.Info{Alert: mcinfo.FlagOf(raised), ClientID: clientID, AlertReceived: mcinfo.True},
	}
}

// SendInfo sends an InfoMessage.
func (s *Server) SendInfo(b Binding, i InfoMessage, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	service, key := i.Service, s.keyring(b.User)[i.Service]
	m := s.newMessage(b, service)
	m.Add("P-Asserted-Identity", "<"+i.From+">")
	if i.AssertsService {
		m.Add("P-Asserted-Service", service.ICSI())
	}
	if i.WithMediaTag {
		m.Add("Accept-Contact", "*;"+service.MediaTag()+";require;explicit")
	}
	parts := sipmsg.Parts{s.infoPart(b.User, service, i.Info)}
	if i.Command != nil {
		parts = append(parts, sipmsg.Part{Type: service.Profile().AffiliationCommandType, Content: i.Command.Marshal()})
	}
	if i.Report != nil {
		report := location.Body{Report: i.Report}.Marshal(service, s.writingKey(key))
		parts = append(parts, sipmsg.Part{Type: service.LocationType(), Content: report})
	}
	s.setParts(m, key, parts...)
	return s.send(b, m, onResponse)
}

// CSKDownload is a new key for the client of a service.
type CSKDownload struct {
	Service mc.Service
	// Forged spoils the signature, so that the client must refuse the key.
	Forged bool
}

// SendCSK is the key download of TS 24.379 7.3.7, with the MIKEY message of TS 36.579-1 table 5.5.9.1-1A.
// It needs the Core. The new key replaces the service's old one once the client has accepted it.
func (s *Server) SendCSK(b Binding, d CSKDownload, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	service, csk, kms, now := d.Service, mikey.NewCSK(), s.Core.KMS, s.clock.Now()
	user := b.User.ServiceID(service)
	sealed, err := mikey.SealCSK(kms.Certificate, kms.KeySet(s.PSI(service), now), user, csk, now)
	if err != nil {
		return nil, fmt.Errorf("the SS cannot seal a CSK: %w", err)
	}
	if d.Forged {
		sealed[len(sealed)-eccsi.Size] ^= 1 // in r, the first number of the signature (RFC 6507 3.3)
	}
	m := s.newMessage(b, service)
	m.Add("P-Asserted-Identity", "<"+s.PSI(service)+">")
	m.Add("P-Asserted-Service", service.ICSI())
	m.SetBody(sipmsg.Part{Type: mikey.Type, Content: []byte(base64.StdEncoding.EncodeToString(sealed))})
	return s.send(b, m, func(r sipstack.Response) {
		if r.Message != nil && r.Message.Status/100 == 2 {
			s.setKey(b.User, service, s.newXPK(csk, user))
		}
		onResponse(r)
	})
}
