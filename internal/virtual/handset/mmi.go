package handset

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/mc"
)

// The virtual user glances at the screen this often, and for this long.
const (
	glanceEvery = 100 * time.Millisecond
	patience    = 5 * time.Second
)

// show tells the user something.
func (h *Handset) show(what mmi.Name) {
	n := notice{name: what, hidden: h.isViewed()}
	toUser.apply(h, &n)
	if !n.hidden && !slices.Contains(h.session.shown, what) {
		h.session.shown = append(h.session.shown, what)
	}
}

// tellsPriority is true of the notices that stay on the screen for as long as the call is of that sort.
func tellsPriority(name mmi.Name) bool {
	return name == mmi.ShowsEmergencyCall || name == mmi.ShowsImminentPerilCall || name == mmi.ShowsNormalCall
}

// Can implements mmi.Driver: the virtual user follows names, not words.
func (h *Handset) Can(r mmi.Request) bool { return r.Name != "" }

// keepTrying calls try, under the lock, until it succeeds or the user's patience ends.
func (h *Handset) keepTrying(ctx context.Context, try func() bool) (bool, error) {
	for deadline := h.now().Add(patience); ; {
		h.mu.Lock()
		done := try()
		h.mu.Unlock()
		if done || h.now().After(deadline) {
			return done, nil
		}
		if err := h.config.Clock.Sleep(ctx, glanceEvery); err != nil {
			return false, err
		}
	}
}

// Act implements mmi.Driver. Like a person, the user waits for the handset to offer the action.
func (h *Handset) Act(ctx context.Context, r mmi.Request) error {
	if r.Name == "" {
		return mmi.ErrCannot
	}
	if r.Seen != nil { // no user is quicker than the network
		if err := h.config.Clock.Sleep(ctx, glanceEvery); err != nil {
			return err
		}
	}
	if r.Pressed != nil { // the client takes its time over a press, as over a message
		if err := h.config.Clock.Sleep(ctx, h.config.Latency); err != nil {
			return err
		}
	}
	done, err := h.keepTrying(ctx, func() bool {
		if r.Pressed != nil {
			*r.Pressed = h.now().Add(-h.config.Latency)
		}
		return h.act(r.Name, serviceOf(r))
	})
	if err == nil && !done {
		return fmt.Errorf("%w: the handset does not offer it", mmi.ErrNoAnswer)
	}
	return err
}

// serviceOf is the service whose client the user works.
func serviceOf(r mmi.Request) mc.Service { return cmp.Or(r.Service, mc.MCVideo) }

var callKinds = map[mmi.Name]callKind{
	mmi.PreEstablish: {preEstablished: true}, mmi.GroupCall: {}, mmi.ManualCall: {manual: true},
	mmi.EmergencyCall: {priority: mc.Emergency}, mmi.ImminentPerilCall: {priority: mc.ImminentPeril},
	mmi.GroupCallWithoutRequest: {withoutRequest: true},
	mmi.BroadcastCall:           {broadcast: true}, mmi.TemporaryGroupCall: {broadcast: true, temporary: true},
	mmi.ChatCall: {chat: true}, mmi.EmergencyChatCall: {chat: true, priority: mc.Emergency},
	mmi.ImminentPerilChatCall: {chat: true, priority: mc.ImminentPeril},

	mmi.PrivateCall:         {private: mc.PrivateCall},
	mmi.DuplexCall:          {private: mc.PrivateCall, duplex: true},
	mmi.ManualDuplexCall:    {private: mc.PrivateCall, duplex: true, manual: true},
	mmi.ForcedEmergencyCall: {private: mc.PrivateCall, duplex: true, forced: true, priority: mc.Emergency},
	mmi.VideoPull:           {private: mc.VideoPull, withoutRequest: true},
	mmi.VideoPush:           {private: mc.VideoPush},
	mmi.RemoteAmbientCall:   {private: mc.RemoteAmbient, forced: true},
	mmi.LocalAmbientCall:    {private: mc.LocalAmbient, forced: true},
}

// act reports whether the action was possible.
func (h *Handset) act(name mmi.Name, service mc.Service) bool {
	switch {
	case name == mmi.SwitchOn:
		h.radioOn()
		return true
	case name == mmi.SwitchOff:
		h.radioOff()
		return true
	case name == mmi.ClearClient:
		h.clear()
		return true
	case name == mmi.ReleaseTalkKey && (h.session == nil || h.current() == nil):
		return true
	case h.session == nil:
		return false
	}
	h.session.shown = slices.DeleteFunc(h.session.shown, func(n mmi.Name) bool {
		return h.current() == nil || !tellsPriority(n)
	})
	if done, known := h.actOutsideCall(name, service); known {
		return done
	}
	if done, known := h.actOnSession(name, service); known {
		return done
	}
	if kind, starts := callKinds[name]; starts && h.current() == nil {
		kind.service = service
		if !h.callSettings(service).private.permits(kind) {
			return false
		}
		priority := kind.priority
		kind.priority = mc.Normal
		c := h.newCall(kind)
		if c != nil {
			c.invite(priority)
		}
		return c != nil
	}
	switch name {
	case mmi.ResetLocation:
		h.forgetFix()
	case mmi.EnterEmergency, mmi.LeaveEmergency:
		h.setEmergency(name == mmi.EnterEmergency)
	default:
		return h.current() != nil && h.current().act(name)
	}
	return true
}

func (c *call) act(name mmi.Name) bool {
	switch {
	case c.isPrivate() && !c.offers(name):
		return false
	case name == mmi.AcceptCall && c.ringing != nil:
		c.pickUp()
	case name == mmi.ReleaseTalkKey && c.hasFloorControl():
		c.releaseKey()
	case !c.established || c.inviting:
		return false
	case name == mmi.EndCall && c.receptionIn(pendingReception) == nil:
		c.leave()
	case name == mmi.UpgradeToEmergency:
		c.invite(mc.Emergency)
	case name == mmi.UpgradeToImminentPeril:
		c.invite(mc.ImminentPeril)
	case name == mmi.CancelEmergency && c.priority == mc.Emergency,
		name == mmi.CancelImminentPeril && c.priority == mc.ImminentPeril:
		c.invite(mc.Normal)
	case name == mmi.SubscribeConference:
		c.h.followConference(c)
	case name == mmi.UnsubscribeConference:
		return c.h.leaveConference(c)
	case c.hasFloorControl():
		return c.actOnFloor(name)
	case name == mmi.RequestTransmission && c.state == noPermission:
		c.requestTransmission()
	case name == mmi.EndTransmission && (c.state == hasPermission || c.state == queued && !c.asking):
		c.endTransmission()
	case name == mmi.RequestReception && c.receptionIn(announced) != nil:
		c.requestReception(c.receptionIn(announced))
	case name == mmi.EndReception && c.receptionIn(receiving) != nil:
		c.endReception(c.receptionIn(receiving))
	default:
		return false
	}
	return true
}

// Check implements mmi.Driver. A notification answers one check.
func (h *Handset) Check(ctx context.Context, r mmi.Request) (bool, error) {
	if r.Name == "" {
		return false, mmi.ErrCannot
	}
	return h.keepTrying(ctx, func() bool {
		if !h.sees(r) {
			return false
		}
		h.session.shown = slices.DeleteFunc(h.session.shown, func(n mmi.Name) bool { return n == r.Name })
		return true
	})
}

// Try is for a screen: it does an action if the handset offers it now.
func (h *Handset) Try(r mmi.Request) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.act(r.Name, serviceOf(r))
}

// Shows is for a screen: it makes a check, and leaves the notification where it is.
func (h *Handset) Shows(r mmi.Request) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.sees(r)
}

func (h *Handset) sees(r mmi.Request) bool {
	s := h.session
	switch {
	case s == nil:
		return false
	case r.Name == mmi.ShowsRegistered:
		return s.registered
	case r.Name == mmi.ShowsEmergency:
		return h.emergency
	}
	if shown, known := h.lists(r.Name, serviceOf(r)); known {
		return shown
	}
	return slices.Contains(s.shown, r.Name)
}
