package tc

import (
	"bytes"
	"slices"
	"testing"
)

// The bytes of this file are worked out from the figures of TS 24.380 V16.9.0, as fields_test.go says.

const (
	hexOfMCPT = "4d435054"
	hexOfMCPC = "4d435043"
)

func indicating(bytes string, bits Indicator) fieldExample {
	return fieldExample{name: "Floor Indicator", bytes: bytes, message: Message{Indicator: &bits}}
}

func locatedAt(bytes string, kind LocationType, value ...byte) fieldExample {
	return fieldExample{name: "Location", bytes: bytes, message: Message{Location: &Location{kind, value}}}
}

// floorFieldExamples are those of 8.2.3.2 to 8.2.3.22.
var floorFieldExamples = []fieldExample{
	{name: "Floor Priority", bytes: "00020700", message: Message{Priority: new(uint8(7))}},
	{name: "Duration", bytes: "0102012c", message: Message{Duration: new(uint16(300))}},
	{name: "Reject Cause", bytes: "020200ff", message: Message{Cause: &Cause{Code: 255}}},
	{name: "Reject Cause", bytes: "02050004 77687900", message: Message{Cause: &Cause{4, "why"}}},
	{name: "Queue Info", bytes: "0302fe03", message: Message{Queue: &Queue{Position: 254, Priority: 3}}},
	{name: "Granted Party's Identity", bytes: "040b7369 703a6240 782e6f72 67000000", message: Message{GrantedParty: userB}},
	{name: "Permission to Request the Floor", bytes: "05020001", message: Message{MayRequest: new(uint16(1))}},
	{name: "User ID", bytes: "060b7369 703a6140 782e6f72 67000000", message: Message{UserID: userA}},
	{name: "Queue Size", bytes: "07020102", message: Message{QueueSize: new(uint16(258))}},
	{name: "Message Sequence Number", bytes: "0802fffe", message: Message{Sequence: new(uint16(65534))}},
	{name: "Queued User ID", bytes: "090b7369 703a6340 782e6f72 67000000", message: Message{QueuedUserID: userC}},
	{name: "Source", bytes: "0a020002", message: Message{Source: new(uint16(SourceControlling))}},
	{name: "Track Info", bytes: "0b0a0104 66697265 01020304", message: Message{Track: &track}},
	{name: "Message Type", bytes: "0c021100", message: Message{AckedSubtype: new(uint8(0b10001))}},
	indicating("0d028400", Normal|Queueing),
	indicating("0d020400", Queueing),
	indicating("0d020200", DualFloor),
	indicating("0d020100", TemporaryGroup),
	indicating("0d020080", MultiTalker),
	{name: "SSRC", bytes: "0e06aabb ccdd0000", message: Message{MediaSSRC: new(uint32(0xaabbccdd))}},
	{
		name: "List of Granted Users", bytes: "0f19020b 7369703a 6140782e 6f72670b 7369703a 6240782e 6f726700",
		message: Message{GrantedUsers: []string{userA, userB}},
	},
	{name: "List of SSRCs", bytes: "100a0200 aabbccdd 01020304", message: Message{SSRCs: []uint32{0xaabbccdd, 0x01020304}}},
	{name: "Functional Alias", bytes: "110b7369 703a6340 782e6f72 67000000", message: Message{FunctionalAlias: userC}},
	{name: "List of Functional Aliases", bytes: "120d010b 7369703a 6340782e 6f726700", message: Message{Aliases: []string{userC}}},
	locatedAt("13010000", NotProvided),
	locatedAt("13080100 f1100000 01010000", ECGI, 0x00, 0xf1, 0x10, 0, 0, 1, 1),
	locatedAt("13060200 f1100001", TrackingArea, 0x00, 0xf1, 0x10, 0, 1),
	locatedAt("13040300 f1100000", PLMN, 0x00, 0xf1, 0x10),
	locatedAt("13030412 34000000", MBMSServiceArea, 0x12, 0x34),
	locatedAt("13020509", MBSFNArea, 9),
	locatedAt("13070632 c0016360 02000000", Coordinates, 0x32, 0xc0, 0x01, 0x63, 0x60, 0x02),
	{name: "List of Locations", bytes: "14040200 05090000", message: Message{Locations: []Location{{}, {MBSFNArea, []byte{9}}}}},
}

// sessionFieldExamples are those of 8.3.3.2 to 8.3.3.10.
var sessionFieldExamples = []fieldExample{
	{name: "Media Streams", bytes: "00020102", message: Message{Streams: &Streams{Audio: 1, Control: 2}}},
	{name: "MCPTT Session Identity", bytes: "01020073", message: Message{Session: &Session{NoSessionType, "s"}}},
	{name: "MCPTT Session Identity", bytes: "01020173", message: Message{Session: &Session{PrivateSession, "s"}}},
	{name: "MCPTT Session Identity", bytes: "01020373", message: Message{Session: &Session{PrearrangedSession, "s"}}},
	{name: "MCPTT Session Identity", bytes: "01030473 74000000", message: Message{Session: &Session{ChatSession, "st"}}},
	{name: "Warning Text", bytes: "02033130 37000000", message: Message{Warning: "107"}},
	{name: "MCPTT Group Identity", bytes: "030b7369 703a6340 782e6f72 67000000", message: Message{GroupID: userC}},
	{name: "Answer State", bytes: "04020000", message: Message{AnswerState: new(uint16(Unconfirmed))}},
	{name: "Answer State", bytes: "04020001", message: Message{AnswerState: new(uint16(Confirmed))}},
	{name: "Inviting MCPTT User Identity", bytes: "050b7369 703a6240 782e6f72 67000000", message: Message{InvitingUser: userB}},
	{name: "Reason Code", bytes: "06020000", message: Message{Reason: new(uint16(ReasonAccepted))}},
	{name: "Reason Code", bytes: "06020001", message: Message{Reason: new(uint16(ReasonBusy))}},
	{name: "Reason Code", bytes: "06020002", message: Message{Reason: new(uint16(ReasonNotAccepted))}},
	{name: "PCK I_MESSAGE", bytes: "c0000301 1a050000", message: Message{PCKMessage: []byte{0x01, 0x1a, 0x05}}},
}

func floorExample(name, header string, m Message, fields ...string) messageExample {
	return messageExample{name: name, dialects: allDialects, header: header, fields: fields, message: m}
}

// floorExamples are the messages of 8.2.4 to 8.2.14 and of 8.3.4 to 8.3.6.
var floorExamples = []messageExample{
	floorExample("Floor Request", "80cc0005 11223344 4d435054",
		Message{Type: FloorRequest, Priority: new(uint8(3)), Indicator: new(Normal | Queueing), Location: &Location{}},
		"00020300", "0d028400", "13010000"),
	floorExample("Floor Granted", "91cc0006 11223344 4d435054",
		Message{
			Type: FloorGranted, WantAck: true, Duration: new(uint16(128)), MediaSSRC: new(uint32(0xaabbccdd)),
			Indicator: new(Emergency | Queueing),
		},
		"01020080", "0e06aabb ccdd0000", "0d021400"),
	floorExample("Floor Deny", "83cc0004 11223344 4d435054",
		Message{Type: FloorDeny, Cause: &Cause{Code: 1}, Indicator: new(Normal)},
		"02020001", "0d028000"),
	floorExample("Floor Release", "84cc0003 11223344 4d435054",
		Message{Type: FloorRelease, Indicator: new(ImminentPeril)},
		"0d020800"),
	floorExample("Floor Idle", "85cc0004 11223344 4d435054",
		Message{Type: FloorIdle, Sequence: new(uint16(2)), Indicator: new(Broadcast)},
		"08020002", "0d024000"),
	floorExample("Floor Taken", "82cc000c 11223344 4d435054",
		Message{
			Type: FloorTaken, GrantedParty: userB, MayRequest: new(uint16(1)), Sequence: new(uint16(1)),
			Indicator: new(Normal), MediaSSRC: new(uint32(0xaabbccdd)), Location: &Location{},
		},
		"040b7369 703a6240 782e6f72 67000000", "05020001", "08020001", "0d028000", "0e06aabb ccdd0000", "13010000"),
	floorExample("Floor Revoke", "86cc0004 11223344 4d435054",
		Message{Type: FloorRevoke, Cause: &Cause{Code: 4}, Indicator: new(Normal)},
		"02020004", "0d028000"),
	floorExample("Floor Queue Position Request", "88cc0002 11223344 4d435054",
		Message{Type: FloorQueuePositionRequest}),
	floorExample("Floor Queue Position Info", "89cc0004 11223344 4d435054",
		Message{Type: FloorQueuePositionInfo, Queue: &Queue{Position: 1}, Indicator: new(Normal)},
		"03020100", "0d028000"),
	floorExample("Floor Ack", "8acc0004 11223344 4d435054",
		Message{Type: FloorAck, Source: new(uint16(SourceParticipant)), AckedSubtype: new(uint8(1))},
		"0a020000", "0c020100"),
	floorExample("Floor Release Multi Talker", "8fcc0007 11223344 4d435054",
		Message{Type: FloorReleaseMultiTalker, UserID: userB, Indicator: new(Normal | MultiTalker)},
		"060b7369 703a6240 782e6f72 67000000", "0d028080"),

	floorExample("Connect", "90cc0010 11223344 4d435043",
		Message{
			Type: Connect, WantAck: true, Session: &Session{PrearrangedSession, userA}, GroupID: userC,
			Streams: &Streams{1, 2}, AnswerState: new(uint16(Confirmed)), InvitingUser: userB,
		},
		"010c0373 69703a61 40782e6f 72670000", "030b7369 703a6340 782e6f72 67000000", "00020102", "04020001",
		"050b7369 703a6240 782e6f72 67000000"),
	floorExample("Disconnect", "81cc0006 11223344 4d435043",
		Message{Type: Disconnect, Session: &Session{PrearrangedSession, userA}},
		"010c0373 69703a61 40782e6f 72670000"),
	floorExample("Acknowledge", "82cc0003 11223344 4d435043",
		Message{Type: Acknowledge, Reason: new(uint16(ReasonAccepted))},
		"06020000"),
}

func TestFloorMessagesBothWays(t *testing.T) {
	for _, e := range floorExamples {
		t.Run(e.name, func(t *testing.T) {
			e.checkBothWays(t)
			if got := e.message.Type.String(); got != e.name {
				t.Errorf("the message is called %q", got)
			}
		})
	}
}

func TestFloorFieldsBothWays(t *testing.T) {
	check := func(first Type, name string, examples []fieldExample) {
		for _, e := range examples {
			t.Run(e.name, func(t *testing.T) {
				e.message.Type = first
				packet := inFirstOf(t, name, e.bytes)
				wantMarshalled(t, e.message, release16, packet)
				wantParsed(t, packet, e.message)
				if got := e.message.Present(); !slices.Equal(got, []string{e.name}) {
					t.Errorf("the field is called %q", got)
				}
			})
		}
	}
	check(FloorRequest, hexOfMCPT, floorFieldExamples)
	check(Connect, hexOfMCPC, sessionFieldExamples)
}

func TestMalformedFloorFieldsAreSetAside(t *testing.T) {
	for name, field := range map[string]string{
		"more users than there are":      "0f030201 61000000",
		"a user longer than its list":    "0f030105 61000000",
		"half an SSRC":                   "10040100 aabb0000",
		"coordinates of three octets":    "13040632 c0010000",
		"a location of no known type":    "13010700",
		"octets after the last location": "14030100 ff000000",
	} {
		t.Run(name, func(t *testing.T) {
			want := Message{Type: FloorRequest, Indicator: new(Normal), Malformed: []RawField{octets(t, field)}}
			wantParsed(t, inFirstOf(t, hexOfMCPT, field+" 0d028000"), want)
		})
	}
}

// 8.1.3: from field 192 on the length has two octets.
func TestAKeyMessageOfMoreThan255Octets(t *testing.T) {
	m := Message{Type: Connect, PCKMessage: bytes.Repeat([]byte{0xab}, 513)}
	packet := append(octets(t, "80cc0083 00000000 4d435043 c00201"), m.PCKMessage...)
	wantMarshalled(t, m, release16, packet)
	wantParsed(t, packet, m)
}

func TestAcknowledgementsOfMCPTT(t *testing.T) {
	ack := (&Message{Type: FloorQueuePositionInfo, WantAck: true}).Acknowledge(SourceParticipant)
	wantMarshalled(t, *ack, release16, octets(t, "8acc0004 00000000 4d435054 0a020000 0c020900"))
	if !ack.Acknowledges(FloorQueuePositionInfo) || ack.Acknowledges(FloorGranted) {
		t.Errorf("%v is taken for the Ack of the wrong message", ack)
	}
	ack = (&Message{Type: Connect, WantAck: true}).Acknowledge(SourceParticipant)
	wantMarshalled(t, *ack, release16, octets(t, "82cc0003 00000000 4d435043 06020000"))
}
