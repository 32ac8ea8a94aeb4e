package defaults

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/tc"
)

// SSRCKnown holds once the client has sent a control message in the call.
const SSRCKnown Name = "after its first control message"

// The facts of the control messages.
var (
	// ClientSSRC is needed under SSRCKnown.
	ClientSSRC      = Fact{Words: "that of its last control message"}
	TransmitterSSRC = Fact{Words: "the announced transmitter's"}
	CallIndicator   = Fact{Words: "the type of the call"}
	// The Ack's table needs these three.
	AckedName         = Fact{Words: "the name of the acknowledged message"}
	AckedSubtype      = Fact{Words: "the lower four bits of its subtype"}
	AckedWholeSubtype = Fact{Words: "its whole subtype"}
)

// Control returns the table of a control message of the client. It panics for one that no procedure takes.
func Control(kind tc.Type) *Table {
	table := cmp.Or(controlByType[kind], floorByType[kind])
	if table == nil {
		panic(fmt.Sprintf("there is no table for the client's %s", kind))
	}
	return table
}

func controlTables(service mc.Service) (tables []*Table) {
	byType := controlByType
	if service.Profile().Control == mc.FloorControl {
		byType = floorByType
	}
	for _, kind := range slices.Sorted(maps.Keys(byType)) {
		tables = append(tables, byType[kind])
	}
	return tables
}

// controlByType leaves out the rows for off-network calls, and those for the downlink.
var controlByType = map[tc.Type]*Table{
	tc.TransmissionRequest: controlTable("1.1-1", tc.TransmissionRequest,
		Unchecked("Transmission Priority", "optional, and any value is allowed"),
		Check(ControlUserID, Absent),
		indicatorRow(),
		controlAliasRows(),
	),
	tc.QueuePositionRequest: controlTable("1.3-1", tc.QueuePositionRequest,
		Check(ControlUserID, Absent),
		Check(ControlTrack, Absent),
	),
	tc.ReceiveMediaRequest: controlTable("1.4-1", tc.ReceiveMediaRequest,
		Check(ControlUserID, Is(UserA)),
		Check(ControlTransmitter, Is(TransmitterSSRC)),
		indicatorRow(),
		Unchecked("Reception Priority", "optional, and any value is allowed"),
		Check(ControlTrack, Absent),
		controlAliasRows(),
	),
	tc.TransmissionEndRequest: controlTable("3.1-1", tc.TransmissionEndRequest,
		Check(ControlUserID, Is(UserA)),
		Check(ControlCause, Absent),
	),
	tc.TransmissionEndResponse: controlTable("3.2-1", tc.TransmissionEndResponse,
		Check(ControlUserID, Is(UserA)),
	),
	tc.MediaReceptionEndRequest: controlTable("3.3-1", tc.MediaReceptionEndRequest,
		Check(ControlTransmitter, Is(TransmitterSSRC)),
		indicatorRow(),
	),
	tc.MediaReceptionEndResponse: controlTable("3.4-1", tc.MediaReceptionEndResponse,
		Check(ControlTransmitter, Is(TransmitterSSRC)),
	),
	tc.Ack: controlTable("3.5-1", tc.Ack,
		Check(ControlSource, Is(fmt.Sprint(tc.SourceParticipant))),
		Check(ControlMessageName, Is(AckedName)),
		// The table clears the acknowledgement bit, and TS 24.581 9.2.3.10 keeps it.
		Check(ControlMessageType, Or(Is(AckedSubtype), Is(AckedWholeSubtype))),
	),
}

func controlTable(number string, kind tc.Type, fields ...Lines) *Table {
	return controlMessageTable(part1("5.5.11."+number), kind, kind != tc.Ack, fields...)
}

// controlMessageTable puts the rows of the RTCP header before those of the fields.
func controlMessageTable(clause string, kind tc.Type, mayAskForAck bool, fields ...Lines) *Table {
	coding, ignoring := "TS 24.581 9.2.3", "TS 24.581 9.1.4"
	if kind.Service() == mc.MCPTT {
		coding, ignoring = "TS 24.380 8.1.3", "TS 24.380 8.1.4"
	}
	ackBit := Unchecked(ControlAckBit.Field, "the client may ask for an Ack, and then gets one")
	if !mayAskForAck {
		ackBit = Check(ControlAckBit, Is("0"))
	}
	return &Table{Clause: clause, Title: kind.String(), Rows: Join(
		Unchecked("name and subtype", "they identify the message"),
		ackBit,
		Unchecked(ControlSender.Field, "the client chooses it"),
		Check(ControlSender, Is(ClientSSRC)).When(SSRCKnown).
			Waive(Anything, "a client has several SSRCs, and may change them (RFC 3550 8.2)"),
		Join(fields...),
		Check(ControlMalformed, Absent).Per(coding),
		Check(ControlUnknown, Absent).Waive(Anything, ignoring+" has a receiver ignore the fields of a later release"),
	)}
}

// indicatorRow stands for the four rows of the field: one bit, that of a normal, broadcast, emergency or imminent
// peril call.
func indicatorRow() Row {
	absentIfNormal := ListRule(Words("none in a normal call"), func(got []string, c Context) bool {
		return len(got) == 0 && c.Get(CallIndicator) == tc.Normal.String()
	})
	return Check(ControlIndicator, Is(CallIndicator)).
		Waive(absentIfNormal, "TS 24.581 asks for the field only in a call that is not a normal one")
}

func controlAliasRows() Rows {
	return Rows{
		Check(ControlAlias, Absent),
		Unchecked(ControlAlias.Field, "no case sets the alias, so the client chooses it").When(FunctionalAlias),
	}
}
