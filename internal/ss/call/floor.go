package call

import (
	"fmt"
	"math/rand/v2"
	"strconv"

	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/tc"
)

func (c *Call) hasFloorControl() bool { return c.profile.Control == mc.FloorControl }

// floorDefault returns a message of the floor control server with the contents of TS 36.579-1 5.5.6, or nil.
func (c *Call) floorDefault(kind tc.Type) *tc.Message {
	m := &tc.Message{Type: kind, Indicator: new(c.kind.Indicator() | tc.Queueing)}
	if c.kind.TemporaryGroup { // TS 24.380 6.3.4.4.2
		*m.Indicator |= tc.TemporaryGroup
	}
	switch kind {
	case tc.FloorGranted:
		m.Duration, m.MediaSSRC = new(uint16(128)), new(c.talkerSSRC())
		if c.kind.MultiTalker { // TS 24.380 6.3.4.4.7a
			*m.Indicator |= tc.MultiTalker
		}
	case tc.FloorDeny:
		m.Cause = &tc.Cause{Code: 1, Phrase: "Another MCPTT client has permission"}
	case tc.FloorIdle:
		m.Sequence = c.nextSequence(kind)
	case tc.FloorTaken:
		m.MayRequest, m.Sequence = new(uint16(1)), c.nextSequence(kind)
		if c.kind.Broadcast || c.kind.Private.IsAmbient() { // TS 24.380 6.3.4.4.2
			*m.MayRequest = 0
		}
		c.nameTalkers(m)
	case tc.FloorRevoke:
		m.Cause = &tc.Cause{Code: 4, Phrase: "Media Burst pre-empted"}
	case tc.FloorQueuePositionInfo:
		m.Queue = &tc.Queue{Position: 1}
	case tc.FloorReleaseMultiTalker:
		m.UserID = c.userB()
		*m.Indicator |= tc.MultiTalker
	default:
		return nil
	}
	return m
}

// nameTalkers says in a Floor Taken that user B talks, and in a multi-talker call whether the client does too.
func (c *Call) nameTalkers(m *tc.Message) {
	if !c.kind.MultiTalker {
		m.GrantedParty, m.MediaSSRC, m.Location = c.userB(), new(c.transmitter().AudioSSRC), &tc.Location{}
		return
	}
	*m.Indicator |= tc.MultiTalker
	add := func(user string, ssrc uint32) {
		m.GrantedUsers, m.SSRCs = append(m.GrantedUsers, user), append(m.SSRCs, ssrc)
		m.Locations = append(m.Locations, tc.Location{})
	}
	if c.streams.permission != nil {
		add(c.config.User.ServiceID(c.config.Service), c.talkerSSRC())
	}
	add(c.userB(), c.transmitter().AudioSSRC)
}

// followFloor starts and stops the speech of user B, and ends the client's, to suit a message that has been sent.
func (c *Call) followFloor(m, request *tc.Message) {
	if request != nil && request.Type == tc.FloorRelease {
		c.endTransmission()
	}
	switch {
	case m.Type == tc.FloorTaken:
		c.transmitter().Play(c.media, c.format)
	case m.Type == tc.FloorIdle,
		m.Type == tc.FloorGranted && !c.kind.MultiTalker,
		m.Type == tc.FloorReleaseMultiTalker && m.UserID == c.userB():
		c.stopPlaying()
	}
}

// talkerSSRC is that of the client's speech: the one that the SS has confirmed, else the one that the client gave.
func (c *Call) talkerSSRC() uint32 {
	if c.control.confirmedSSRC != nil {
		return *c.control.confirmedSSRC
	}
	return c.clientSSRC()
}

// confirmSSRC returns the mc_ssrc of an answer that accepts an implicit floor request (TS 24.380 14.3.6).
func (c *Call) confirmSSRC(offered sdp.Parameters) string {
	value, _ := offered.Get("mc_ssrc")
	own, err := strconv.ParseUint(value, 10, 32)
	ssrc := uint32(own)
	if err != nil {
		ssrc = c.describedSSRC()
	}
	if ssrc == 0 {
		ssrc = c.talkerSSRC()
	}
	for ssrc == 0 || ssrc == c.control.ssrc {
		ssrc = rand.Uint32()
	}
	c.control.confirmedSSRC = &ssrc
	return fmt.Sprint("mc_ssrc=", ssrc)
}
