package call

import (
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/tc"
)

// Kind is what sort of call it is.
type Kind struct {
	Chat, Broadcast, TemporaryGroup bool
	Priority                        mc.Priority
	// MultiTalker is a call of a group in which several may have the floor at once.
	MultiTalker bool
	// Private is the sort of a call with user B. Such a call may be Forced on the called user, and may be
	// WithoutControl, in full duplex.
	Private                mc.Private
	Forced, WithoutControl bool
	// PreEstablished is a session that carries no call yet (TS 36.579-1 5.3.3).
	PreEstablished bool
	// InSession is a call that such a session carries.
	InSession bool
}

// SessionType is the kind's session-type in an info body.
func (k Kind) SessionType(service mc.Service) string {
	switch {
	case k.Private != mc.NotPrivate:
		return service.Private().SessionTypes[k.Private]
	case k.Chat:
		return mcinfo.Chat
	}
	return mcinfo.Prearranged
}

// Indicator is the call's type in a Transmission Indicator or a Floor Indicator.
func (k Kind) Indicator() tc.Indicator {
	switch {
	case k.Priority == mc.Emergency:
		return tc.Emergency
	case k.Priority == mc.ImminentPeril:
		return tc.ImminentPeril
	case k.Broadcast:
		return tc.Broadcast
	}
	return tc.Normal
}
