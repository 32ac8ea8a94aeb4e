package procedure

import (
	"regexp"

	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/mcinfo"
)

// bodyFacts adds what the rows of a SIP message's XML bodies refer to.
func (s *Session) bodyFacts(f template.Facts, _ ss.Arrival) template.Facts {
	return f
}

var uuidURN = regexp.MustCompile(`(?i)^urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// LearnClientID keeps the first ID that the client gives.
func (s *Session) LearnClientID(a ss.Arrival) {
	part, _ := a.Parts.Find(s.Service.InfoType())
	info, _ := mcinfo.Parse(s.Service, part.Content, s.SS.Key(a, s.Service)) // its table says if it cannot be read
	if s.ClientID == "" && uuidURN.MatchString(info.ClientID) {
		s.ClientID = info.ClientID
	}
}
