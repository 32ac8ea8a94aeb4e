package startup

import (
	"context"

	"mcxbench/internal/csc"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
)

// changeProfile serves the default user profile, or with manual that of TS 36.579-6 table 6.2.6.3.3-0.
func changeProfile(ctx context.Context, s *procedure.Session, manual bool) error {
	const unserved = ": the SS cannot serve a user profile without automatic commencement; the client must have one"
	var service mc.Service
	switch {
	case !manual:
	case s.SS.Core == nil:
		s.Deviate("mcx.bootstrap=preshared" + unserved)
	case s.SS.Core.HasOwnProfile(s.Service):
		s.Deviate("mcx.documents" + unserved)
	default:
		service = s.Service
	}
	skip := len(stateOf(s).all())
	if !s.SS.SetManualAnswer(service) { // a client that starts now gets it by itself
		return nil
	}
	complete, err := settle(ctx, s, skip, ss.ConfigNotification, csc.UserProfile)
	if err == nil && !complete && manual {
		return engine.Inconclusive("the client did not take its new user profile. %s", stateOf(s).standing())
	}
	return err
}
