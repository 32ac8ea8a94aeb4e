package serve

import (
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/tc"
)

// notQueued is the Queue Position Info of a client that is not in the queue (TS 24.380 8.2.3.5).
const notQueued = 254

// floor is who talks or transmits in a call. With floor control it is one at a time, and nobody is queued.
type floor struct {
	clientTalks bool
	// otherTalks is also set while user B waits for the client to release a revoked floor.
	otherTalks bool
	// onlyListens is set for a client that user B has called with a broadcast.
	onlyListens bool
}

func (c *call) hasFloorControl() bool { return c.ControlProtocol() == mc.FloorControl }

// reply sends a default message of the call's protocol. request is nil if it answers none.
func (c *call) reply(ofFloor, ofTransmission tc.Type, request *tc.Message) {
	if c.hasFloorControl() {
		c.send(c.Default(ofFloor), request)
	} else {
		c.send(c.Default(ofTransmission), request)
	}
}

func (c *call) send(m, request *tc.Message) {
	if err := c.Send(m, request); err != nil {
		c.say("the %s is not sent: %v", m.Type, err)
	}
	c.board.ss.UserActs() // a person may ask again at any time, and the answer may then be another
}

// control takes a message of the client. The SS has acknowledged it, if it asks for that.
func (c *call) control(m *tc.Message) {
	if !m.Type.Known() || m.Type.Service() != c.Service() {
		return
	}
	switch m.Type {
	case tc.FloorRequest, tc.TransmissionRequest:
		c.request(m)
	case tc.FloorRelease, tc.TransmissionEndRequest:
		c.release(m)
	case tc.FloorQueuePositionRequest:
		c.denyQueue(tc.FloorQueuePositionInfo, m)
	case tc.QueuePositionRequest:
		c.denyQueue(tc.QueuePositionInfo, m)
	case tc.ReceiveMediaRequest:
		response := c.Default(tc.ReceiveMediaResponse)
		if !c.otherTalks {
			*response.Result = 0 // rejected (TS 24.581 9.2.3.17)
		}
		c.send(response, m)
	case tc.MediaReceptionEndRequest:
		c.send(c.Default(tc.MediaReceptionEndResponse), m)
	default:
	}
}

func (c *call) denyQueue(info tc.Type, request *tc.Message) {
	m := c.Default(info)
	m.Queue.Position = notQueued
	c.send(m, request)
}

// request takes a request to talk, which is nil if it was implicit. In a priority call it pre-empts user B.
func (c *call) request(m *tc.Message) {
	taken := c.hasFloorControl() && c.otherTalks && c.Kind().Priority == mc.Normal
	if taken || c.onlyListens {
		c.reply(tc.FloorDeny, tc.TransmissionRejected, m)
		c.say("the client asks to talk, and is refused")
		return
	}
	c.clientTalks, c.otherTalks = true, c.otherTalks && !c.hasFloorControl()
	c.reply(tc.FloorGranted, tc.TransmissionGranted, m)
	c.say("the client asks to talk, and may")
}

func (c *call) release(m *tc.Message) {
	c.clientTalks = false
	if c.hasFloorControl() {
		c.tellWhoTalks(m)
	} else {
		c.send(c.Default(tc.TransmissionEndResponse), m)
		c.tellWhoTalks(nil)
	}
	c.say("the client has stopped talking")
}

// tellWhoTalks is for a client that does not talk itself.
func (c *call) tellWhoTalks(request *tc.Message) {
	switch {
	case !c.otherTalks:
		c.reply(tc.FloorIdle, tc.TransmissionIdle, request)
	case c.hasFloorControl():
		c.send(c.Default(tc.FloorTaken), request)
	}
}

// talk has user B send the test pattern.
func (c *call) talk() {
	c.otherTalks = true
	switch {
	case !c.hasFloorControl():
		m := c.Default(tc.MediaTransmissionNotification)
		if kind := c.Kind(); kind.Priority != mc.Normal || kind.Broadcast || kind.Private != mc.NotPrivate {
			*m.ReceptionMode = tc.AutomaticReception
		}
		c.send(m, nil)
	case c.clientTalks:
		c.send(c.Default(tc.FloorRevoke), nil)
		c.say("user B pre-empts the client, and talks once it has released the floor")
		return
	default:
		c.tellWhoTalks(nil)
	}
	c.say("user B talks")
}

func (c *call) stopTalking() {
	c.otherTalks = false
	if !c.hasFloorControl() {
		c.send(c.Default(tc.TransmissionEndNotify), nil)
	}
	if !c.clientTalks {
		c.tellWhoTalks(nil)
	}
	c.say("user B has stopped talking")
}
