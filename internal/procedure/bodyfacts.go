package procedure

import (
	"slices"

	"mcxbench/internal/csc"
	"mcxbench/internal/defaults"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/presence"
)

// bodyFacts adds what the rows of a SIP message's XML bodies refer to. It learns the client's ID for the next message.
func (s *Session) bodyFacts(f template.Facts, a ss.Arrival) template.Facts {
	f = defaults.WithDefaultReport(f).
		Set(defaults.FirstClientID, s.ClientID).
		Set(defaults.IssuedTokens, s.issuedTokens(a)...).
		Set(defaults.UserProfileIndex)
	if _, hasSettings := a.Parts.Find(pocsettings.Type); hasSettings && s.SS.Core != nil {
		f = f.Set(defaults.UserProfileIndex, s.SS.Core.ProfileIndex(s.Service))
	}
	s.LearnClientID(a)
	return f
}

// issuedTokens returns those access tokens of a request that the IdMS has issued, for whatever use.
func (s *Session) issuedTokens(a ss.Arrival) (issued []string) {
	if s.SS.Core == nil || !slices.Contains([]string{"REGISTER", "PUBLISH", "SUBSCRIBE"}, a.Method()) {
		return nil
	}
	for _, service := range mc.Services {
		for _, token := range s.BodyValues(a, service.InfoType(), defaults.InfoAccessToken(service)) {
			grants := func(scope csc.Scope) bool { return s.SS.Core.Verify(token, scope, mc.Services...) == nil }
			if slices.ContainsFunc([]csc.Scope{csc.ServiceScope, csc.ConfigScope, csc.GroupScope}, grants) {
				issued = append(issued, token)
			}
		}
	}
	return issued
}

// LearnClientID keeps the first ID that the client gives.
func (s *Session) LearnClientID(a ss.Arrival) {
	if s.ClientID != "" {
		return
	}
	ids := slices.Concat(
		s.BodyValues(a, s.Service.InfoType(), defaults.InfoClientID(s.Service)),
		s.BodyValues(a, presence.Type, defaults.PIDFClientID(s.Service)))
	if i := slices.IndexFunc(ids, defaults.IsUUIDURN); i >= 0 {
		s.ClientID = ids[i]
	}
}

// BodyValues returns a field of a message's part. It gives none for what cannot be read, which the part's table reports.
func (s *Session) BodyValues(a ss.Arrival, mediaType string, field template.Selector) []string {
	part, found := a.Parts.Find(mediaType)
	if !found {
		return nil
	}
	body := &template.Subject{Encryption: s.SS.Protection(a, s.Service).Encryption}
	body.SetBody(string(part.Content))
	values, _ := field.Get(body)
	return values
}
