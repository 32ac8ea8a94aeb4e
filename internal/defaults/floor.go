package defaults

import (
	"fmt"
	"strconv"
	"strings"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/tc"
)

// AfterRevoke holds for the Floor Release that answers a Floor Revoke.
const AfterRevoke Name = "after a Floor Revoke"

// The facts of the floor control messages.
var (
	FloorIndicatorOfCall = Fact{Words: "the type of the call, with the queueing bit under pics.queueing"}
	HighestFloorPriority = Fact{Words: "the negotiated mc_priority"}
)

// floorByType holds clause 5.5.6. It leaves out the rows for off-network calls, and those for the downlink.
var floorByType = map[tc.Type]*Table{
	tc.FloorRequest: floorTable("2-1", tc.FloorRequest,
		Check(FloorPriority, IfPresent(negotiatedPriority)),
		Check(ControlUserID, Absent),
		Check(ControlTrack, Absent),
		Check(FloorIndicator, Is(FloorIndicatorOfCall)).Waive(Or(ofTheCallType, noneInANormalCall),
			"TS 24.380 6.2.4.3.5 asks only for the bit of a call that is not a normal one"),
		controlAliasRows(),
		// The user profile has allow-location-info-when-talking false.
		Check(FloorLocation, IfPresent(Is(tc.NotProvided.String()))).Per("TS 24.380 6.2.4.3.5").
			Waive(Anything, "table 5.5.6.2-1 allows any type, whatever the user profile says"),
	),
	tc.FloorRelease: floorTable("5-1", tc.FloorRelease,
		Check(ControlUserID, Absent),
		Check(ControlTrack, Absent),
		Check(FloorIndicator, Is(FloorIndicatorOfCall)).
			Waive(IfPresent(ofTheCallType), "TS 24.380 6.2.4.5.3 does not ask for the field"),
		Check(FloorIndicator, Is(FloorIndicatorOfCall)).When(AfterRevoke).
			Waive(ofTheCallType, "TS 24.380 6.2.4.5.4 asks only for the field, with its dual floor bit clear"),
	),
	tc.FloorQueuePositionRequest: floorTable("9-1", tc.FloorQueuePositionRequest,
		Check(ControlUserID, Absent),
		Check(ControlTrack, Absent),
	),
	tc.FloorAck: floorTable("11-1", tc.FloorAck,
		Check(ControlSource, Is(fmt.Sprint(tc.SourceParticipant))),
		// The table clears the acknowledgement bit, and TS 24.380 8.2.3.14 keeps it.
		Check(ControlMessageType, Or(Is(AckedSubtype), Is(AckedWholeSubtype))),
		Check(ControlTrack, Absent),
		Check(FloorLocation, IfPresent(Is(tc.NotProvided.String()))),
	),
	tc.Acknowledge: floorTable("14-1", tc.Acknowledge, Check(ReasonCode, Is(fmt.Sprint(tc.ReasonAccepted)))),
}

func floorTable(number string, kind tc.Type, fields ...Lines) *Table {
	return controlMessageTable(part1("5.5.6."+number), kind, kind == tc.FloorRelease, fields...)
}

var negotiatedPriority = Rule(Words("at most %s", HighestFloorPriority), func(got string, c Context) bool {
	priority, _ := strconv.Atoi(got)
	highest, err := strconv.Atoi(c.Get(HighestFloorPriority))
	return err == nil && priority <= highest
})

// ofTheCallType leaves free the bits that only say what the client or the group can do. In an emergency or an imminent
// peril the normal bit may stay set too, since TS 24.380 8.2.3.15 allows several.
var ofTheCallType = Rule(Words("the type of the call"), func(got string, c Context) bool {
	want, free := indicatorBits(c.Get(FloorIndicatorOfCall)), tc.Queueing|tc.TemporaryGroup|tc.MultiTalker
	if want&(tc.Emergency|tc.ImminentPeril) != 0 {
		free |= tc.Normal
	}
	return indicatorBits(got)&^free == want&^free
})

var noneInANormalCall = ListRule(Words("none in a normal call"), func(got []string, c Context) bool {
	return len(got) == 0 && indicatorBits(c.Get(FloorIndicatorOfCall))&tc.CallTypes == tc.Normal
})

// indicatorBits reads what tc.Indicator.String writes.
func indicatorBits(text string) tc.Indicator {
	number, _, _ := strings.Cut(text, " ")
	bits, _ := strconv.ParseUint(number, 0, 16)
	return tc.Indicator(bits)
}
