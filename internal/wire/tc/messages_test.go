package tc

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

const sender = 0x11223344

var track = Track{Queueing: true, ParticipantType: "fire", References: []uint32{0x01020304}}

// messageExample is one message, worked out from its figure in TS 24.581 V16.8.0 as fields_test.go says.
type messageExample struct {
	name     string
	dialects []Dialect
	header   string   // table 9.1.2-1, with the acknowledgement bit clear
	fields   []string // in the order of the figure
	message  Message  // without the sender's SSRC
}

var messageExamples = []messageExample{
	// MCV0: the subtypes of table 9.2.2.1-1.

	{ // Table 9.2.4-1, subtype x0000.
		name:     "Transmission Request",
		dialects: allDialects,
		header:   "80cc0008 11223344 4d435630",
		fields:   []string{"00020500", "060b7369 703a6140 782e6f72 67000000", "0d028000"},
		message:  Message{Type: TransmissionRequest, Priority: new(uint8(5)), UserID: userA, Indicator: new(Normal)},
	},
	{ // Table 9.2.7-1, subtype x0010.
		name:     "Transmission Release",
		dialects: allDialects,
		header:   "82cc0007 11223344 4d435630",
		fields:   []string{"060b7369 703a6140 782e6f72 67000000", "0d028000"},
		message:  Message{Type: TransmissionRelease, UserID: userA, Indicator: new(Normal)},
	},
	{ // Table 9.2.11-1, subtype x0011.
		name:     "Queue Position Request",
		dialects: allDialects,
		header:   "83cc0009 11223344 4d435630",
		fields:   []string{"060b7369 703a6140 782e6f72 67000000", "0b0a0104 66697265 01020304"},
		message:  Message{Type: QueuePositionRequest, UserID: userA, Track: &track},
	},
	{ // Table 9.2.14-1, subtype x0100.
		name:     "Receive Media Request",
		dialects: allDialects,
		header:   "84cc000d 11223344 4d435630",
		fields: []string{
			"060b7369 703a6140 782e6f72 67000000", "0e06aabb ccdd0000", "0d021000", "13020300",
			"0b0a0104 66697265 01020304",
		},
		message: Message{
			Type: ReceiveMediaRequest, UserID: userA, MediaSSRC: new(uint32(0xaabbccdd)), Indicator: new(Emergency),
			ReceptionPriority: new(uint8(3)), Track: &track,
		},
	},
	{ // Table 9.2.22-1, subtype x0111. Its Remote ID is left out, since table 9.2.3.1-1 gives that no number.
		name:     "Remote Transmission Request",
		dialects: allDialects,
		header:   "87cc0006 11223344 4d435630",
		fields:   []string{"060b7369 703a6140 782e6f72 67000000"},
		message:  Message{Type: RemoteTransmissionRequest, UserID: userA},
	},
	{ // Table 9.2.24-1, subtype x1000.
		name:     "Remote Transmission Cancel Request",
		dialects: allDialects,
		header:   "88cc0006 11223344 4d435630",
		fields:   []string{"060b7369 703a6140 782e6f72 67000000"},
		message:  Message{Type: RemoteTransmissionCancelRequest, UserID: userA},
	},

	// MCV1: the subtypes of table 9.2.2.1-2.

	{ // Table 9.2.5-1, subtype x0000, on-network. The SSRC of the grantee is read as the field of 9.2.3.16.
		name:     "Transmission Granted",
		dialects: allDialects,
		header:   "80cc0007 11223344 4d435631",
		fields:   []string{"0102001e", "0e06aabb ccdd0000", "00020500", "0d028000"},
		message: Message{
			Type: TransmissionGranted, Duration: new(uint16(30)), MediaSSRC: new(uint32(0xaabbccdd)),
			Priority: new(uint8(5)), Indicator: new(Normal),
		},
	},
	{ // Table 9.2.6.1-1, subtype x0001.
		name:     "Transmission Rejected",
		dialects: allDialects,
		header:   "81cc0008 11223344 4d435631",
		fields:   []string{"02020001", "060b7369 703a6140 782e6f72 67000000", "0d028000"},
		message:  Message{Type: TransmissionRejected, Cause: &Cause{Code: 1}, UserID: userA, Indicator: new(Normal)},
	},
	{ // Table 9.2.8-1, subtype x0010.
		name:     "Transmission Arbitration Taken",
		dialects: allDialects,
		header:   "82cc000f 11223344 4d435631",
		fields: []string{
			"040b7369 703a6240 782e6f72 67000000", "05020001", "060b7369 703a6140 782e6f72 67000000", "08020009",
			"0d024000", "0e06aabb ccdd0000",
		},
		message: Message{
			Type: ArbitrationTaken, GrantedParty: userB, MayRequest: new(uint16(1)), UserID: userA,
			Sequence: new(uint16(9)), Indicator: new(Broadcast), MediaSSRC: new(uint32(0xaabbccdd)),
		},
	},
	{ // Table 9.2.9-1, subtype x0011.
		name:     "Transmission Arbitration Release",
		dialects: allDialects,
		header:   "83cc000e 11223344 4d435631",
		fields: []string{
			"040b7369 703a6240 782e6f72 67000000", "060b7369 703a6140 782e6f72 67000000", "08020009", "0d028000",
			"0e06aabb ccdd0000",
		},
		message: Message{
			Type: ArbitrationRelease, GrantedParty: userB, UserID: userA, Sequence: new(uint16(9)),
			Indicator: new(Normal), MediaSSRC: new(uint32(0xaabbccdd)),
		},
	},
	{ // Table 9.2.10.1-1, subtype x0100.
		name:     "Transmission Revoked",
		dialects: allDialects,
		header:   "84cc0004 11223344 4d435631",
		fields:   []string{"02020004", "0d020800"},
		message:  Message{Type: TransmissionRevoked, Cause: &Cause{Code: 4}, Indicator: new(ImminentPeril)},
	},
	{ // Table 9.2.12-1, subtype x0101.
		name:     "Queue Position Info",
		dialects: allDialects,
		header:   "85cc0011 11223344 4d435631",
		fields: []string{
			"060b7369 703a6140 782e6f72 67000000", "0e06aabb ccdd0000", "090b7369 703a6240 782e6f72 67000000",
			"03020105", "0b0a0104 66697265 01020304", "0d028000",
		},
		message: Message{
			Type: QueuePositionInfo, UserID: userA, MediaSSRC: new(uint32(0xaabbccdd)), QueuedUserID: userB,
			Queue: &Queue{Position: 1, Priority: 5}, Track: &track, Indicator: new(Normal),
		},
	},
	{ // Table 9.2.13-1, subtype x0110.
		name:     "Media Transmission Notification",
		dialects: []Dialect{release16},
		header:   "86cc000e 11223344 4d435631",
		fields: []string{
			"060b7369 703a6140 782e6f72 67000000", "0e06aabb ccdd0000", "05020001", "0d028000",
			"0b0a0104 66697265 01020304", "16020001",
		},
		message: Message{
			Type: MediaTransmissionNotification, UserID: userA, MediaSSRC: new(uint32(0xaabbccdd)),
			MayRequest: new(uint16(1)), Indicator: new(Normal), Track: &track,
			ReceptionMode: new(uint16(ManualReception)),
		},
	},
	{ // Table 9.2.15.1-1, subtype x0111.
		name:     "Receive Media Response",
		dialects: allDialects,
		header:   "87cc0007 11223344 4d435631",
		fields:   []string{"0f020000", "02020007", "0e06aabb ccdd0000", "0d028000"},
		message: Message{
			Type: ReceiveMediaResponse, Result: new(uint16(0)), Cause: &Cause{Code: 7},
			MediaSSRC: new(uint32(0xaabbccdd)), Indicator: new(Normal),
		},
	},
	{ // Table 9.2.16-1, subtype x1000.
		name:     "Media Reception Notification",
		dialects: allDialects,
		header:   "88cc0006 11223344 4d435631",
		fields:   []string{"060b7369 703a6140 782e6f72 67000000"},
		message:  Message{Type: MediaReceptionNotification, UserID: userA},
	},
	{ // Table 9.2.19-1, subtype x1010.
		name:     "Transmission Cancel Request Notify",
		dialects: allDialects,
		header:   "8acc0002 11223344 4d435631",
		message:  Message{Type: TransmissionCancelRequestNotify},
	},
	{ // Table 9.2.23-1, subtype x1011.
		name:     "Remote Transmission Response",
		dialects: allDialects,
		header:   "8bcc0002 11223344 4d435631",
		message:  Message{Type: RemoteTransmissionResponse},
	},
	{ // Table 9.2.25-1, subtype x1100.
		name:     "Remote Transmission Cancel Response",
		dialects: allDialects,
		header:   "8ccc0002 11223344 4d435631",
		message:  Message{Type: RemoteTransmissionCancelResponse},
	},
	{ // Table 9.2.28-1, subtype x1101.
		name:     "Media Reception Override Notification",
		dialects: allDialects,
		header:   "8dcc0010 11223344 4d435631",
		fields: []string{
			"060b7369 703a6140 782e6f72 67000000", "0e06aabb ccdd0000", "110b7369 703a6240 782e6f72 67000000",
			"120b7369 703a6340 782e6f72 67000000",
		},
		message: Message{
			Type: MediaReceptionOverride, UserID: userA, MediaSSRC: new(uint32(0xaabbccdd)), OverridingID: userB,
			OverriddenID: userC,
		},
	},
	{ // Table 9.2.29-1, subtype x1110.
		name:     "Transmission End Notify",
		dialects: []Dialect{release16},
		header:   "8ecc0008 11223344 4d435631",
		fields:   []string{"060b7369 703a6140 782e6f72 67000000", "0e06aabb ccdd0000"},
		message:  Message{Type: TransmissionEndNotify, UserID: userA, MediaSSRC: new(uint32(0xaabbccdd))},
	},
	{ // Table 9.2.30-1, subtype 01111.
		name:     "Transmission Idle",
		dialects: allDialects,
		header:   "8fcc0004 11223344 4d435631",
		fields:   []string{"08020009", "0d028000"},
		message:  Message{Type: TransmissionIdle, Sequence: new(uint16(9)), Indicator: new(Normal)},
	},

	// MCV2: the subtypes of table 9.2.2.1-3.

	{ // Table 9.2.20-1, subtype x0000.
		name:     "Transmission End Request",
		dialects: []Dialect{release16},
		header:   "80cc0007 11223344 4d435632",
		fields:   []string{"060b7369 703a6140 782e6f72 67000000", "02020008"},
		message:  Message{Type: TransmissionEndRequest, UserID: userA, Cause: &Cause{Code: 8}},
	},
	{ // Table 9.2.21-1, subtype x0001.
		name:     "Transmission End Response",
		dialects: []Dialect{release16},
		header:   "81cc0006 11223344 4d435632",
		fields:   []string{"060b7369 703a6140 782e6f72 67000000"},
		message:  Message{Type: TransmissionEndResponse, UserID: userA},
	},
	{ // Table 9.2.26-1, subtype x0010.
		name:     "Media Reception End Request",
		dialects: allDialects,
		header:   "82cc0005 11223344 4d435632",
		fields:   []string{"0e06aabb ccdd0000", "0d028000"},
		message: Message{
			Type: MediaReceptionEndRequest, MediaSSRC: new(uint32(0xaabbccdd)), Indicator: new(Normal),
		},
	},
	{ // Table 9.2.27-1, subtype x0011.
		name:     "Media Reception End Response",
		dialects: allDialects,
		header:   "83cc0004 11223344 4d435632",
		fields:   []string{"0e06aabb ccdd0000"},
		message:  Message{Type: MediaReceptionEndResponse, MediaSSRC: new(uint32(0xaabbccdd))},
	},
	{ // Table 9.2.31-1, subtype x0100.
		name:     "Transmission Control Ack",
		dialects: allDialects,
		header:   "84cc0006 11223344 4d435632",
		fields:   []string{"0a020002", "10064d43 56300000", "0c020200"},
		message: Message{
			Type: Ack, Source: new(uint16(SourceControlling)), AckedName: "MCV0", AckedSubtype: new(uint8(2)),
		},
	},

	// What Release 18 changes.

	{ // Release 18, 9.2.13: field 4 names the transmitter, here and in the next three.
		name:     "Media Transmission Notification",
		dialects: []Dialect{release18, release18Field24},
		header:   "86cc0011 11223344 4d435631",
		fields: []string{
			"040b7369 703a6140 782e6f72 67000000", "0e06aabb ccdd0000", "18065566 77880000", "05020001", "0d028000",
			"150b7369 703a6640 782e6f72 67000000", "16020001",
		},
		message: Message{
			Type: MediaTransmissionNotification, UserID: userA, MediaSSRC: new(uint32(0xaabbccdd)),
			VideoSSRC: new(uint32(0x55667788)), MayRequest: new(uint16(1)), Indicator: new(Normal),
			FunctionalAlias: "sip:f@x.org", ReceptionMode: new(uint16(ManualReception)),
		},
	},
	{ // Release 18, 9.2.29.
		name:     "Transmission End Notify",
		dialects: []Dialect{release18Field23},
		header:   "8ecc000a 11223344 4d435631",
		fields:   []string{"040b7369 703a6140 782e6f72 67000000", "0e06aabb ccdd0000", "17065566 77880000"},
		message: Message{
			Type: TransmissionEndNotify, UserID: userA, MediaSSRC: new(uint32(0xaabbccdd)),
			VideoSSRC: new(uint32(0x55667788)),
		},
	},
	{ // Release 18, 9.2.20.
		name:     "Transmission End Request",
		dialects: []Dialect{release18, release18Field24},
		header:   "80cc000b 11223344 4d435632",
		fields: []string{
			"040b7369 703a6140 782e6f72 67000000", "0e06aabb ccdd0000", "18065566 77880000", "02020008",
		},
		message: Message{
			Type: TransmissionEndRequest, UserID: userA, MediaSSRC: new(uint32(0xaabbccdd)),
			VideoSSRC: new(uint32(0x55667788)), Cause: &Cause{Code: 8},
		},
	},
	{ // Release 18, 9.2.21.
		name:     "Transmission End Response",
		dialects: []Dialect{release18Field23},
		header:   "81cc000a 11223344 4d435632",
		fields:   []string{"040b7369 703a6140 782e6f72 67000000", "0e06aabb ccdd0000", "17065566 77880000"},
		message: Message{
			Type: TransmissionEndResponse, UserID: userA, MediaSSRC: new(uint32(0xaabbccdd)),
			VideoSSRC: new(uint32(0x55667788)),
		},
	},
	{ // Release 18, 9.2.14: the requester stays in field 6, and field 4 adds the transmitter.
		name:     "Receive Media Request",
		dialects: []Dialect{release18, release18Field24},
		header:   "84cc000f 11223344 4d435630",
		fields: []string{
			"060b7369 703a6140 782e6f72 67000000", "040b7369 703a6240 782e6f72 67000000", "0e06aabb ccdd0000",
			"18065566 77880000", "0d028000",
		},
		message: Message{
			Type: ReceiveMediaRequest, UserID: userA, GrantedParty: userB, MediaSSRC: new(uint32(0xaabbccdd)),
			VideoSSRC: new(uint32(0x55667788)), Indicator: new(Normal),
		},
	},
}

func (e messageExample) packet(t testing.TB) []byte {
	t.Helper()
	return octets(t, e.header+strings.Join(e.fields, ""))
}

// matches says whether packet is the example with its fields in any order, which every clause of 9.2 allows.
func (e messageExample) matches(t *testing.T, packet []byte) bool {
	t.Helper()
	rest, found := bytes.CutPrefix(packet, octets(t, e.header))
	if !found {
		return false
	}
	for missing := slices.Clone(e.fields); len(missing) > 0; {
		i := slices.IndexFunc(missing, func(field string) bool { return bytes.HasPrefix(rest, octets(t, field)) })
		if i < 0 {
			return false
		}
		rest = rest[len(octets(t, missing[i])):]
		missing = slices.Delete(missing, i, i+1)
	}
	return len(rest) == 0
}

func (e messageExample) checkBothWays(t *testing.T) {
	t.Helper()
	e.message.SSRC = sender
	wantParsed(t, e.packet(t), e.message)
	for _, d := range e.dialects {
		got, err := e.message.Marshal(d)
		testenv.Check(t, err)
		if !e.matches(t, got) {
			t.Errorf("Marshal in %+v:\ngot  %x\nwant %x, with the fields in any order", d, got, e.packet(t))
		}
	}
}

func TestMessagesBothWays(t *testing.T) {
	for _, e := range messageExamples {
		t.Run(e.name, func(t *testing.T) {
			e.checkBothWays(t)
			if got := e.message.Type.String(); got != e.name {
				t.Errorf("the message is called %q", got)
			}
		})
	}
}

// 9.2.2.1: the first bit of the subtype asks for an Ack, so the first four bits are 1001 and not 1000.
func TestMessagesThatWantAnAck(t *testing.T) {
	for _, e := range messageExamples {
		if e.message.Type == TransmissionIdle { // its subtype has no such bit
			continue
		}
		e.header = "9" + e.header[1:]
		e.message.WantAck = true
		t.Run(e.name, e.checkBothWays)
	}
}

// 9.2.5 makes one exception to the free order: Queue Size, Queued User ID and Queue Info stay together.
func TestGrantedKeepsTheQueueTogether(t *testing.T) {
	granted := Message{
		Type: TransmissionGranted, SSRC: sender, Duration: new(uint16(30)), Priority: new(uint8(5)),
		QueueSize: new(uint16(1)), QueuedUserID: userB, Queue: &Queue{Position: 1, Priority: 3}, Indicator: new(Normal),
	}
	packet := octets(t, "80cc000b 11223344 4d435631 0102001e 00020500"+
		"07020001 090b7369 703a6240 782e6f72 67000000 03020103"+
		"0d028000")
	wantMarshalled(t, granted, release16, packet)
	wantParsed(t, packet, granted)
}

// The Message Type keeps the acknowledgement bit in 9.2.3.10, and loses it in TS 36.579-1 5.5.11.3.5.
func TestAckOfARevocation(t *testing.T) {
	const (
		withoutBit = "84cc0006 00000000 4d435632 0a020000 10064d43 56310000 0c020400"
		withBit    = "84cc0006 00000000 4d435632 0a020000 10064d43 56310000 0c021400"
	)
	revoked := Message{Type: TransmissionRevoked, WantAck: true}
	wantMarshalled(t, *revoked.Acknowledge(SourceParticipant), release16, octets(t, withoutBit))

	for _, text := range []string{withoutBit, withBit} {
		got, err := Parse(octets(t, text))
		testenv.Check(t, err)
		for _, e := range messageExamples {
			want := e.message.Type == TransmissionRevoked
			if got[0].Acknowledges(e.message.Type) != want {
				t.Errorf("%s acknowledges %s: got %t, want %t", text, e.name, !want, want)
			}
		}
	}
}

// 9.1.1: one datagram may hold several messages.
func TestTwoMessagesInADatagram(t *testing.T) {
	got, err := Parse(octets(t, "8fcc0003 11223344 4d435631 08020009"+"8acc0002 11223344 4d435631"))
	if err != nil || len(got) != 2 || got[0].Type != TransmissionIdle || got[1].Type != TransmissionCancelRequestNotify {
		t.Errorf("got %v, %v", got, err)
	}
}
