package call

import (
	"fmt"
	"math/rand/v2"
	"strconv"

	"mcxbench/internal/wire/sdp"
)

// floorSSRC is the parameter by which a later release of TS 24.380 (14.2.7) lets calls share a control port.
// Each side names the SSRC that the control messages to it must have in their header.
const floorSSRC = "mc_floor_ssrc"

// askedSSRC is the one that the client's SDP wants in the messages of the SS.
func (c *Call) askedSSRC() (ssrc uint32, asked bool) {
	if c.remote == nil || !c.hasFloorControl() {
		return 0, false
	}
	value, _ := c.controlParameters(c.remote).Get(floorSSRC)
	n, err := strconv.ParseUint(value, 10, 32)
	return uint32(n), err == nil
}

// withFloorSSRC adds the SS's own for a client that has given one, and to a first offer under media.release 18.
func (c *Call) withFloorSSRC(parameters sdp.Parameters) sdp.Parameters {
	_, asked := c.askedSSRC()
	if asked || c.remote == nil && c.hasFloorControl() && c.config.Settings.Media.Release == 18 {
		return append(parameters, fmt.Sprint(floorSSRC, "=", c.control.ssrc))
	}
	return parameters
}

// headerSSRC is that of the SS's control messages.
func (c *Call) headerSSRC() uint32 {
	if ssrc, asked := c.askedSSRC(); asked {
		return ssrc
	}
	return c.control.ssrc
}

// noteSender takes the SSRC of a control message for that of the client's speech, unless it is the SS's own.
// Then the speech has the one in the client's SDP, or one that the SS gives it.
func (c *Call) noteSender(ssrc uint32) {
	switch {
	case ssrc != c.control.ssrc:
		c.control.clientSSRC = ssrc
	case c.clientSSRC() == 0:
		c.control.clientSSRC = 1 + rand.Uint32N(1<<32-1)
	}
}
