package startup

import (
	"context"
	"errors"
	"net/netip"
	"slices"

	"mcxbench/internal/csc"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/ss"
)

// howToClear ends the reason of a case that needs a fresh client and has none.
const howToClear = "Clear the client's stored data and run the case again; " +
	"the bench does that by itself if ue.mmi has the action " + string(mmi.ClearClient)

// clearClient is for a case that judges the start-up. Switching the radio does not restart an application.
func clearClient(ctx context.Context, s *procedure.Session) error {
	r := mmi.Action(mmi.ClearClient)
	if !s.UserCan(r) {
		return nil
	}
	err := s.Act(ctx, r)
	if errors.Is(err, engine.ErrInconclusive) { // nobody was there, and the client may be fresh anyway
		s.Annotate("the client was not cleared: %v", err)
		return nil
	}
	stateOf(s).cleared = err == nil
	return err
}

// stepsWithToken are those that succeed only for a client that has signed in at some time.
var stepsWithToken = []csc.Step{
	csc.TokenRefresh, csc.KMSInit, csc.KMSKeys, ss.Authorisation, ss.ConfigSubscription, ss.GroupSubscription,
	csc.UEConfig, csc.UserProfile, csc.ServiceConfig, csc.GroupDocument,
}

func usesToken(p ss.Progress) bool {
	return p.Problem == nil && slices.Contains(stepsWithToken, p.Step)
}

func usesKeys(p ss.Progress) bool {
	_, uploadsCSK := p.SIP.Parts.Find(mikey.Type)
	return usesToken(p) && uploadsCSK
}

// heldAlready names what a step would give, if the client has shown that it holds that without the step.
func heldAlready(progress []ss.Progress, step csc.Step) string {
	switch step {
	case csc.InitialConfig, csc.AuthRequest, csc.Login, csc.TokenRequest:
		if slices.ContainsFunc(progress, usesToken) {
			return "tokens"
		}
	case csc.KMSInit, csc.KMSKeys:
		if slices.ContainsFunc(progress, usesKeys) {
			return "keys"
		}
	}
	return ""
}

// keptState names what a client has brought from before the case, so that it may rightly leave a step out.
// It is empty for a client that is fresh, as far as the bench can tell.
func keptState(s *procedure.Session, progress []ss.Progress, step csc.Step) string {
	_, signedIn := first(progress, csc.TokenRequest, false)
	_, registered := first(progress, ss.Register, false)
	_, stale := first(progress, ss.StaleState, false)
	switch {
	case stateOf(s).cleared && signedIn:
		return ""
	case heldAlready(progress, step) != "":
		return heldAlready(progress, step)
	case stateOf(s).wasRegistered && !registered:
		return "registration"
	case stale:
		return "publications or subscriptions"
	}
	return ""
}

// isRecoverable reports whether the refusal at index i may be due to what the client has kept. Once it has
// signed in afresh, only a token that has run out may.
func isRecoverable(progress []ss.Progress, i int) bool {
	signedIn := slices.ContainsFunc(progress[:i], func(p ss.Progress) bool { return p.Step == csc.TokenRequest && p.Problem == nil })
	return errors.Is(progress[i].Problem, csc.ErrExpired) || ss.IsStale(progress[i].Problem) && !signedIn
}

// ownProgress leaves out the HTTP requests of other hosts. A client may use another address for HTTP than
// for SIP, so those that succeed count until one comes from the address that it has registered.
func ownProgress(s *procedure.Session) []ss.Progress {
	progress := stateOf(s).all()
	b, registered := s.SS.Binding(s.IMPU())
	if !registered {
		return progress
	}
	from := func(p ss.Progress, host netip.Addr) bool { return p.HTTP != nil && p.HTTP.Client == host }
	host := b.Source.Addr.Addr()
	hostUsesHTTP := slices.ContainsFunc(progress, func(p ss.Progress) bool { return from(p, host) })
	return slices.DeleteFunc(slices.Clone(progress), func(p ss.Progress) bool {
		return p.HTTP != nil && !from(p, host) && (hostUsesHTTP || p.Problem != nil)
	})
}
