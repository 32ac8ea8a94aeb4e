package ss

import (
	"slices"

	"mcxbench/internal/csc"
	"mcxbench/internal/wire/mc"
)

// SetManualAnswer is that of csc.Core. It tells those who have subscribed to a user profile, and reports whether
// anybody has.
func (s *Server) SetManualAnswer(service mc.Service) (notified bool) {
	s.state.Lock()
	defer s.state.Unlock()
	if s.Core == nil || !s.Core.SetManualAnswer(service) {
		return false
	}
	for _, sub := range slices.Clone(s.subscriptions) {
		if slices.ContainsFunc(sub.watched.documents, func(r csc.Resource) bool { return r.Step == csc.UserProfile }) {
			sub.notifyDocuments()
			notified = true
		}
	}
	return notified
}
