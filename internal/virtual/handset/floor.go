package handset

import (
	"slices"
	"strconv"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/tc"
)

// This file is the floor participant of TS 24.380 6.2.4. Its states are those of transmission control, with
// pendingEnd for 'U: pending Release'. The counters C100, C101 and C104 have their default, which is maxTries.

// floorState is what the floor participant keeps beside its state.
type floorState struct {
	keyDown bool
	// highestPriority is the negotiated one, and preempting is set if the last request asked for it.
	highestPriority uint8
	preempting      bool
	// offered is set while T132 runs: the floor is granted from the queue, and the user has yet to take it.
	offered bool
	// The indications of a dual floor.
	overriding, overridden bool
	// heardAt is when T103 last started. It is zero while T103 is stopped.
	heardAt time.Time
	ssrcs   floorSSRCs
}

func (c *call) hasFloorControl() bool { return c.service.Profile().Control == mc.FloorControl }

// floorTimer reads a timer of 11.1.1 from the initial UE configuration, where it is in seconds.
func (c *call) floorTimer(name string) time.Duration {
	if initial := c.h.session.initial; initial != nil {
		if seconds, err := strconv.Atoi(find(initial, name)); err == nil && seconds > 0 {
			return time.Duration(seconds) * time.Second
		}
	}
	return 2 * time.Second
}

// retryTimers are those that send a message of floor control again.
var retryTimers = map[tc.Type]string{
	tc.FloorRelease: "T100", tc.FloorRequest: "T101", tc.FloorQueuePositionRequest: "T104",
}

func (c *call) retryTimer(kind tc.Type) time.Duration {
	if name, ofFloor := retryTimers[kind]; ofFloor {
		return c.floorTimer(name)
	}
	return retryAfter
}

// hearing reports whether T103 runs.
func (c *call) hearing() bool {
	return !c.heardAt.IsZero() && c.h.now().Sub(c.heardAt) < c.floorTimer("T103")
}

// takeFloorParameters is 14.3.3 and 14.3.6, for an SDP of the server.
func (c *call) takeFloorParameters(d *sdp.Session) {
	parameters := d.ControlParameters()
	c.takeFloorSSRC(parameters)
	value, _ := parameters.Get("mc_priority")
	priority, _ := strconv.ParseUint(value, 10, 8)
	c.highestPriority = uint8(priority)
	value, _ = parameters.Get("mc_ssrc")
	if ssrc, err := strconv.ParseUint(value, 10, 32); err == nil && uint32(ssrc) != c.source.AudioSSRC {
		c.source.Stop()
		c.source.AudioSSRC = uint32(ssrc)
	}
}

// floorNegotiated is 6.2.4.2.2, and its like after a re-INVITE.
func (c *call) floorNegotiated(offer, answer *sdp.Session) {
	switch {
	case answer.ControlParameters().Has("mc_granted"):
		c.granted()
	case c.state != noPermission:
	case offer.ControlParameters().Has("mc_implicit_request"):
		c.enter(pendingRequest)
		c.retry(c.floorRequest(), 1, c.stillInState(), c.requestTimedOut)
	case c.keyDown:
		c.requestFloor()
	}
}

// floorIndicator has the queueing bit that TS 36.579-1 5.5.6 asks for. It may be nil unless it is needed.
func (c *call) floorIndicator(needed bool) *tc.Indicator {
	indicator := c.indicator()
	switch {
	case c.h.varies(CoreOnly) && !needed:
		return nil
	case indicator == nil:
		return new(tc.Normal)
	case c.h.config.Queueing && !c.h.varies(CoreOnly):
		*indicator |= tc.Queueing
	}
	if c.h.varies(OtherFloorOptions) && c.priority != mc.Normal {
		*indicator |= tc.Normal
	}
	return indicator
}

// floorRequest asks for the highest priority in an emergency, which is this handset's way to pre-empt.
// Its user profile lets it give no location.
func (c *call) floorRequest() *tc.Message {
	special := c.priority != mc.Normal || c.broadcast
	m := &tc.Message{Type: tc.FloorRequest, Indicator: c.floorIndicator(special), Location: &tc.Location{}}
	c.preempting = c.priority == mc.Emergency && c.highestPriority > 0
	if c.preempting || c.h.varies(OtherFloorOptions) || c.h.varies(EarlierFloorFields) {
		m.Priority = new(c.highestPriority)
	}
	if c.h.varies(EarlierFloorFields) {
		m.Location = nil
	}
	return m
}

// requestFloor is 6.2.4.3.5 and 6.2.4.4.5.
func (c *call) requestFloor() {
	c.enter(pendingRequest)
	c.persist(c.floorRequest(), c.stillInState(), c.requestTimedOut)
}

// requestTimedOut is 6.2.4.4.6.
func (c *call) requestTimedOut() {
	c.h.show(mmi.ShowsRequestTimeout)
	c.enter(noPermission)
}

func (c *call) floorRelease(indicated, dual bool) *tc.Message {
	m := &tc.Message{
		Type: tc.FloorRelease, WantAck: c.h.varies(OtherFloorOptions), Indicator: c.floorIndicator(indicated || dual),
	}
	if dual {
		*m.Indicator |= tc.DualFloor
	}
	return m
}

// releaseFloor is 6.2.4.4.8, 6.2.4.5.3 and 6.2.4.9.6, and then 6.2.4.6.2 and 6.2.4.6.3.
func (c *call) releaseFloor(m *tc.Message) {
	c.overriding, c.overridden, c.offered = false, false, false
	c.enter(pendingEnd)
	c.persist(m, c.stillInState(), func() { c.enter(noPermission) })
}

// askQueuePosition is 6.2.4.9.9 to 6.2.4.9.11.
func (c *call) askQueuePosition() {
	c.enter(queued) // which stops an earlier T104
	c.persist(&tc.Message{Type: tc.FloorQueuePositionRequest}, c.stillInState(), func() {
		c.h.show(mmi.ShowsRequestTimeout)
		c.releaseFloor(c.floorRelease(false, false))
	})
}

// releaseKey can always be done.
func (c *call) releaseKey() {
	c.keyDown = false
	waitsForPress := c.offered && c.h.varies(OtherFloorOptions)
	if c.established && c.state != noPermission && c.state != pendingEnd && !waitsForPress {
		c.releaseFloor(c.floorRelease(false, c.overriding))
	}
}

// actOnFloor reports whether the action was possible. The user waits until the last release is over.
func (c *call) actOnFloor(name mmi.Name) bool {
	switch {
	case name == mmi.PressTalkKey && !c.keyDown && c.state == noPermission:
		c.keyDown = true
		c.requestFloor()
	case name == mmi.PressTalkKey && !c.keyDown && c.offered:
		c.keyDown = true
		c.takeOfferedFloor()
	case name == mmi.RequestQueuePosition && c.state == queued:
		c.askQueuePosition()
	default:
		return false
	}
	return true
}

// takeOfferedFloor is 6.2.4.9.12.
func (c *call) takeOfferedFloor() {
	c.offered = false
	c.enter(hasPermission)
}

// hearSpeech is 6.2.4.3.4 and its like, and 6.2.4.6.6.
func (c *call) hearSpeech() {
	c.heardAt = c.h.now()
	if c.state == pendingEnd {
		c.enter(noPermission)
	}
}

// floorControl takes a message of the server. One for which the state has no procedure is discarded (6.2.4.1).
func (c *call) floorControl(m *tc.Message) {
	handle := c.floorProcedure(m)
	if handle == nil {
		return
	}
	if c.admit(m) {
		handle(m)
	}
}

func (c *call) floorProcedure(m *tc.Message) func(*tc.Message) {
	in := func(states ...transmissionState) bool { return slices.Contains(states, c.state) }
	endsDualFloor := c.overriding || c.overridden && m.Indicates(tc.DualFloor)
	switch {
	case m.Type == tc.FloorGranted && !in(noPermission):
		return c.onFloorGranted
	case m.Type == tc.FloorDeny && in(pendingRequest, queued):
		return c.onFloorDeny
	case m.Type == tc.FloorQueuePositionInfo && in(pendingRequest, queued):
		return c.onQueuePosition
	case m.Type == tc.FloorRevoke && in(hasPermission):
		return c.onFloorRevoke
	case m.Type == tc.FloorIdle && (in(noPermission, pendingEnd, queued) || in(hasPermission) && endsDualFloor):
		return c.onFloorIdle
	case m.Type == tc.FloorTaken && (!in(hasPermission) || m.Indicates(tc.DualFloor|tc.MultiTalker)):
		return c.onFloorTaken
	case m.Type == tc.FloorReleaseMultiTalker:
		return c.onTalkerLeft
	}
	return nil
}

func (c *call) showCallType(m *tc.Message) {
	if m.Indicates(tc.Broadcast) {
		c.h.show(mmi.ShowsBroadcastCall)
	}
}

// onFloorGranted is 6.2.4.4.2 and 6.2.4.9.4. In the other states the message only gets its Ack.
func (c *call) onFloorGranted(m *tc.Message) {
	if c.state != pendingRequest && (c.state != queued || c.offered) {
		return
	}
	c.showCallType(m)
	c.heardAt, c.overriding = time.Time{}, m.Indicates(tc.DualFloor)
	if c.state == pendingRequest {
		c.granted()
		return
	}
	c.h.show(mmi.ShowsGranted)
	if c.keyDown && !c.h.varies(OtherFloorOptions) { // a key that is still down says that the user wants to talk
		c.takeOfferedFloor()
		return
	}
	c.enter(queued) // which stops T104
	c.offered = true
	stillOffered := c.stillInState()
	c.after(c.floorTimer("T132"), func() { // 6.2.4.9.13
		if stillOffered() {
			c.offered = false
			c.write(c.floorRelease(false, false))
			c.enter(noPermission)
		}
	})
}

// onFloorDeny is 6.2.4.4.4 and 6.2.4.9.5.
func (c *call) onFloorDeny(*tc.Message) {
	c.h.show(mmi.ShowsRejected)
	c.offered = false
	c.enter(noPermission)
}

// onQueuePosition is 6.2.4.4.9 and 6.2.4.9.7.
func (c *call) onQueuePosition(*tc.Message) {
	c.h.show(mmi.ShowsQueued)
	if !c.offered {
		c.enter(queued)
	}
}

// onFloorRevoke is 6.2.4.5.4.
func (c *call) onFloorRevoke(m *tc.Message) {
	c.h.show(mmi.ShowsRevoked)
	c.releaseFloor(c.floorRelease(true, m.Indicates(tc.DualFloor)))
}

// onFloorIdle is 6.2.4.3.2, 6.2.4.5.7, 6.2.4.6.4 and 6.2.4.9.8.
func (c *call) onFloorIdle(m *tc.Message) {
	c.heardAt = time.Time{}
	if c.state == hasPermission {
		c.overriding, c.overridden = false, false
		return
	}
	released := c.state == pendingEnd
	c.offered = false
	c.enter(noPermission)
	if !released {
		return
	}
	c.showCallType(m)
	if c.broadcast && !m.Indicates(tc.Normal) {
		c.leave()
	}
}

// onFloorTaken is 6.2.4.3.3, 6.2.4.4.11, 6.2.4.5.8, 6.2.4.6.5 and 6.2.4.9.3.
func (c *call) onFloorTaken(m *tc.Message) {
	h := c.h
	c.heardAt = h.now()
	h.show(mmi.ShowsAnnounced)
	c.showCallType(m)
	if m.Indicates(tc.MultiTalker) {
		h.show(mmi.ShowsMultiTalker)
	}
	switch {
	case c.state == hasPermission && m.Indicates(tc.DualFloor):
		c.overridden = true
		h.show(mmi.ShowsFloorOverridden)
	case c.state == pendingEnd, c.state == pendingRequest && !c.preempting:
		c.enter(noPermission)
	}
}

// onTalkerLeft is 6.2.4.3.7, 6.2.4.4.10, 6.2.4.5.9, 6.2.4.6.9 and 6.2.4.9.14.
func (c *call) onTalkerLeft(m *tc.Message) {
	c.h.show(mmi.ShowsTransmissionEnded)
	if c.state == pendingEnd && mc.SameID(m.UserID, c.userID()) {
		c.enter(noPermission)
	}
}
