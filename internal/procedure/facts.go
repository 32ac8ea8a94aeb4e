package procedure

import (
	"fmt"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
)

// Facts returns what the bench file and the session know, for any table.
func (s *Session) Facts() template.Facts {
	peers, mcx := s.Peers(), s.Settings.MCX
	return template.Facts{}.
		Set(defaults.IMPU, s.IMPU()).
		Set(defaults.PSI, s.SS.PSI(s.Service)).
		Set(defaults.ParticipatingPSI, s.SS.ParticipatingPSI(s.Service)).
		Set(defaults.SessionURI, s.SS.SessionURI(s.Service)).
		Set(defaults.UserA, s.UserA()).
		Set(defaults.UserB, string(peers.UserB)).
		Set(defaults.UserC, string(peers.UserC)).
		Set(defaults.GroupA, string(peers.GroupA)).
		Set(defaults.GroupT, string(peers.GroupT)).
		WithIf(s.Cells != nil, defaults.OverLTE).
		WithIf(mcx.EncryptXML, defaults.EncryptedXML).
		WithIf(mcx.SignXML, defaults.SignedXML).
		WithIf(mcx.ProtectMedia, defaults.ProtectedMedia).
		WithIf(s.Settings.PICS.Queueing, defaults.Queueing).
		WithIf(s.Settings.PICS.EmergencyAlert, defaults.AlertWithEmergency)
}

// SIPMessage makes a request or a response of the client ready for Judge.
func (s *Session) SIPMessage(a ss.Arrival, table *template.Table, conditions ...template.Name) Message {
	m := Message{Name: "the " + a.Method(), Table: table, Refusal: a.Problem}
	m.Subject = &template.Subject{SIP: a.Request}
	if a.Response != nil {
		m.Name, m.Subject.SIP = fmt.Sprintf("the %d to the %s", a.Response.Status, a.Request.Method), a.Response
	}
	m.Facts = s.bodyFacts(s.headerFacts(s.Facts(), a), a).With(conditions...)
	s.addProtection(&m, a)
	if s.Current().Label == engine.Preamble {
		m.Slips = AnySlips
	}
	return m
}
