package handset

import (
	"fmt"
	"math/rand/v2"
	"strconv"

	"mcxbench/internal/wire/sdp"
)

// This file has the habits of other MCPTT clients in their SDP.

// floorSSRCs are the values of mc_floor_ssrc, each of which the other side puts into its control messages.
// Each is zero until it has been given.
type floorSSRCs struct{ own, server uint32 }

// agreed holds once both sides have given theirs.
func (s floorSSRCs) agreed() bool { return s.own != 0 && s.server != 0 }

// withFloorSSRC adds the parameter to an offer, or to the answer to an offer that has it.
func (c *call) withFloorSSRC(control sdp.Parameters, isOffer bool) sdp.Parameters {
	if !c.hasFloorControl() || !c.h.varies(NamesFloorSSRC) || !isOffer && c.ssrcs.server == 0 {
		return control
	}
	for c.ssrcs.own == 0 {
		c.ssrcs.own = rand.Uint32()
	}
	return append(control, fmt.Sprint("mc_floor_ssrc=", c.ssrcs.own))
}

func (c *call) takeFloorSSRC(parameters sdp.Parameters) {
	value, _ := parameters.Get("mc_floor_ssrc")
	ssrc, _ := strconv.ParseUint(value, 10, 32)
	c.ssrcs.server = uint32(ssrc)
}

// spellOut changes the offer of a group call under the variation OtherOffer.
func (c *call) spellOut(offer *sdp.Session) {
	if !c.hasFloorControl() || c.isPrivate() || !c.h.varies(OtherOffer) {
		return
	}
	audio := offer.Find("audio")
	replaceInLines(audio, "mode-change-capability", "octet-align=0;mode-change-capability")
	audio.Add('a', "rtcp:%d", audio.Port+1)
	audio.Add('a', "sendrecv")
	replaceInLines(offer.Find("application"), ";mc_granted", "")
}
