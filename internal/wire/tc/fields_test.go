package tc

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

// The handset and the SS share this codec, so only literal bytes can show a wrong constant. Work them out from the
// specification, never from what Marshal gives. Clauses are those of TS 24.581 V16.8.0.
//
// What is marked Release 18 is second hand: it follows Alea's Wireshark dissector (V18.5.0) and the definitions of
// nexlin/cims (V18.8.0).

const (
	userA = "sip:a@x.org" // 7369 703a6140 782e6f72 67
	userB = "sip:b@x.org"
	userC = "sip:c@x.org"
)

var (
	release16        = Dialect{}
	release18        = Dialect{Release18: true}
	release18Field24 = Dialect{Release18: true, VideoSSRCField: 24}
	release18Field23 = Dialect{Release18: true, VideoSSRCField: 23}

	allDialects = []Dialect{release16, release18, release18Field24, release18Field23}
)

// fieldExample is one field: its ID of table 9.2.3.1-1, its length, its value and its padding (9.1.3).
type fieldExample struct {
	name    string
	bytes   string
	message Message
}

// fieldExamples are the same in every dialect.
var fieldExamples = []fieldExample{
	// 9.2.3.2: one octet and a spare one. A priority of 0 is still sent.
	{"Transmission Priority", "0002c800", Message{Priority: new(uint8(200))}},
	{"Transmission Priority", "00020000", Message{Priority: new(uint8(0))}},

	// 9.2.3.3
	{"Duration", "0102012c", Message{Duration: new(uint16(300))}},

	// 9.2.3.4: the phrase has no length of its own. The causes are those of 9.2.10.2.
	{"Reject Cause", "02020007", Message{Cause: &Cause{Code: CauseQueued}}},
	{"Reject Cause", "020700ff 4f746865 72000000", Message{Cause: &Cause{Code: 255, Phrase: "Other"}}},

	// 9.2.3.5: the position comes first.
	{"Queue Info", "0302fe05", Message{Queue: &Queue{Position: 254, Priority: 5}}},

	// 9.2.3.6
	{"Granted Party's Identity", "040b7369 703a6140 782e6f72 67000000", Message{GrantedParty: userA}},

	// 9.2.3.7
	{"Permission to Request", "05020000", Message{MayRequest: new(uint16(0))}},
	{"Permission to Request", "05020001", Message{MayRequest: new(uint16(1))}},

	// 9.2.3.8, with each amount of padding. The length leaves the padding out.
	{"User ID", "060a7369 703a6140 782e756b", Message{UserID: "sip:a@x.uk"}},
	{"User ID", "060b7369 703a6140 782e6f72 67000000", Message{UserID: userA}},
	{"User ID", "060c7369 703a6162 40782e6f 72670000", Message{UserID: "sip:ab@x.org"}},
	{"User ID", "060d7369 703a6162 6340782e 6f726700", Message{UserID: "sip:abc@x.org"}},

	// 9.2.3.15
	{"Queue Size", "07020103", Message{QueueSize: new(uint16(259))}},

	// 9.2.3.9
	{"Message Sequence Number", "0802fffe", Message{Sequence: new(uint16(65534))}},

	// 9.2.3.14
	{"Queued User ID", "090b7369 703a6140 782e6f72 67000000", Message{QueuedUserID: userA}},

	// 9.2.3.12
	{"Source", "0a020000", Message{Source: new(uint16(SourceParticipant))}},
	{"Source", "0a020002", Message{Source: new(uint16(SourceControlling))}},

	// 9.2.3.13: the participant type is padded by itself. The text counts only the capability and the references in
	// the length, but a receiver could then not find the next field, so the whole value is counted as in 9.1.3.
	{"Track Info", "0b0a0004 66697265 01020304", Message{
		Track: &Track{ParticipantType: "fire", References: []uint32{0x01020304}},
	}},
	{"Track Info", "0b120105 6d656469 63000000 01020304 05060708", Message{
		Track: &Track{Queueing: true, ParticipantType: "medic", References: []uint32{0x01020304, 0x05060708}},
	}},

	// 9.2.3.10: 000, the five bits of the subtype, and a spare octet.
	{"Message Type", "0c021400", Message{AckedSubtype: new(uint8(0b10100))}},

	// 9.2.3.11: bits A to E from the left, and then all of them.
	{"Transmission Indicator", "0d028000", Message{Indicator: new(Normal)}},
	{"Transmission Indicator", "0d024000", Message{Indicator: new(Broadcast)}},
	{"Transmission Indicator", "0d022000", Message{Indicator: new(System)}},
	{"Transmission Indicator", "0d021000", Message{Indicator: new(Emergency)}},
	{"Transmission Indicator", "0d020800", Message{Indicator: new(ImminentPeril)}},
	{"Transmission Indicator", "0d02f800", Message{Indicator: new(CallTypes)}},

	// 9.2.3.16: the length counts two spare octets.
	{"SSRC", "0e06aabb ccdd0000", Message{MediaSSRC: new(uint32(0xaabbccdd))}},

	// 9.2.3.17
	{"Result", "0f020000", Message{Result: new(uint16(0))}},
	{"Result", "0f020001", Message{Result: new(uint16(1))}},

	// 9.2.3.18: the length counts two spare octets.
	{"Message Name", "10064d43 56310000", Message{AckedName: "MCV1"}},

	// Coded as in 9.2.3.8.
	{"Overriding ID", "110b7369 703a6140 782e6f72 67000000", Message{OverridingID: userA}},
	{"Overridden ID", "120b7369 703a6140 782e6f72 67000000", Message{OverriddenID: userA}},

	// 9.2.3.19: one octet and a spare one.
	{"Reception Priority", "1302c800", Message{ReceptionPriority: new(uint8(200))}},

	// 9.2.3.20
	{"Group Identity", "140b7369 703a6740 782e6f72 67000000", Message{GroupID: "sip:g@x.org"}},

	// Release 18, 9.2.3.21. Release 16 leaves the number unused.
	{"Functional Alias", "150b7369 703a6640 782e6f72 67000000", Message{FunctionalAlias: "sip:f@x.org"}},

	// 9.2.3.21
	{"Reception Mode", "16020000", Message{ReceptionMode: new(uint16(AutomaticReception))}},
	{"Reception Mode", "16020001", Message{ReceptionMode: new(uint16(ManualReception))}},
}

// Release 18, 9.2.3.23, under each of its two numbers.
var (
	videoSSRCAs24 = fieldExample{"Video SSRC", "18065566 77880000", Message{VideoSSRC: new(uint32(0x55667788))}}
	videoSSRCAs23 = fieldExample{"Video SSRC", "17065566 77880000", Message{VideoSSRC: new(uint32(0x55667788))}}
)

func fieldExamplesOf(d Dialect) []fieldExample {
	switch d {
	case release16:
		return fieldExamples
	case release18Field23:
		return append(slices.Clone(fieldExamples), videoSSRCAs23)
	default:
		return append(slices.Clone(fieldExamples), videoSSRCAs24)
	}
}

// inRequest puts fields after the header of a Transmission Request from SSRC 0. The codec takes any field there.
func inRequest(t testing.TB, fields string) []byte {
	t.Helper()
	return inFirstOf(t, "4d435630", fields)
}

// inFirstOf puts fields into the message of subtype 0 that has an RTCP APP name.
func inFirstOf(t testing.TB, name, fields string) []byte {
	t.Helper()
	words := len(strings.Fields(fields))
	return octets(t, fmt.Sprintf("80cc%04x 00000000 %s %s", 2+words, name, fields))
}

func wantParsed(t *testing.T, packet []byte, want Message) {
	t.Helper()
	got, err := Parse(packet)
	if err != nil || len(got) != 1 || !reflect.DeepEqual(*got[0], want) {
		t.Errorf("Parse of %x: got %v, %v; want %v", packet, got, err, &want)
	}
}

func wantMarshalled(t *testing.T, m Message, d Dialect, want []byte) {
	t.Helper()
	got, err := m.Marshal(d)
	testenv.Check(t, err)
	if !bytes.Equal(got, want) {
		t.Errorf("Marshal of %v in %+v:\ngot  %x\nwant %x", &m, d, got, want)
	}
}

func TestFieldsBothWays(t *testing.T) {
	for _, d := range allDialects {
		for _, e := range fieldExamplesOf(d) {
			t.Run(e.name, func(t *testing.T) {
				packet := inRequest(t, e.bytes)
				wantMarshalled(t, e.message, d, packet)
				wantParsed(t, packet, e.message)
				if got := e.message.Present(); !slices.Equal(got, []string{e.name}) {
					t.Errorf("the field is called %q", got)
				}
			})
		}
	}
}

func TestRelease16SendsNoVideoSSRC(t *testing.T) {
	wantMarshalled(t, videoSSRCAs24.message, release16, octets(t, "80cc0002 00000000 4d435630"))
}

// Table 9.2.3.11-2.
func TestIndicatorBitsAreNamed(t *testing.T) {
	for bits, want := range map[Indicator]string{
		0b10000000_00000000: "0x8000 normal",
		0b01000000_00000000: "0x4000 broadcast",
		0b00100000_00000000: "0x2000 system",
		0b00010000_00000000: "0x1000 emergency",
		0b00001000_00000000: "0x0800 imminent peril",
		0b01010000_00000000: "0x5000 broadcast emergency",
		0b00000111_10000000: "0x0780 queueing dual floor temporary group multi-talker", // TS 24.380 table 8.2.3.15-2
		0b00000000_01111111: "0x007F",
	} {
		if got := bits.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// 9.1.3 and 9.1.4, and TS 24.380 8.1.3 and 8.1.4.
func TestPaddingAndOddFieldsAreIgnored(t *testing.T) {
	const user = "060b7369 703a6140 782e6f72 67ffffff" // with padding that is not zero
	for name, e := range map[string]struct{ before, after, unknown, malformed string }{
		"no odd field":                        {},
		"field 191, with a length of 1 octet": {before: "bf03ffff ff000000", unknown: "bf03ffff ff000000"},
		"field 193, with a length of 2":       {before: "c10003ff ffff0000", unknown: "c10003ff ffff0000"},
		"an indicator of one octet":           {before: "0d018000", malformed: "0d018000"},
		"a priority of one octet":             {before: "00010500", malformed: "00010500"},
		"a Track Info that is too short":      {before: "0b020104", malformed: "0b020104"},
		"a last field that is cut short":      {after: "0d098000", malformed: "0d098000"},
	} {
		t.Run(name, func(t *testing.T) {
			want := Message{UserID: userA}
			if e.unknown != "" {
				want.Unknown = []RawField{octets(t, e.unknown)}
			}
			if e.malformed != "" {
				want.Malformed = []RawField{octets(t, e.malformed)}
			}
			fields := e.before + " " + user + " " + e.after
			wantParsed(t, inRequest(t, fields), want)
			want.Type = FloorRequest
			wantParsed(t, inFirstOf(t, "4d435054", fields), want)
		})
	}
}
