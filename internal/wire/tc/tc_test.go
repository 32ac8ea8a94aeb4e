package tc

import (
	"encoding/hex"
	"reflect"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

// examples were made by hand from TS 24.581 clause 9, and checked with Alea's Wireshark dissector.
var examples = map[string]Message{
	"80cc0004 11223344 4d435630 00020500 0d028000": {Type: TransmissionRequest, Priority: new(uint8(5)), Indicator: new(Normal)},
	"90cc0007 11223344 4d435631 0102001e 0e06aabb ccdd0000 00020500 0d028000": {
		Type: TransmissionGranted, WantAck: true, Duration: new(uint16(30)), MediaSSRC: new(uint32(0xaabbccdd)), Priority: new(uint8(5)), Indicator: new(Normal),
	},
	"86cc000b 11223344 4d435631 060b7369 703a6240 782e6f72 67000000 0e06aabb ccdd0000 05020001 0d028000 16020001": {
		Type: MediaTransmissionNotification, UserID: "sip:b@x.org", MediaSSRC: new(uint32(0xaabbccdd)),
		MayRequest: new(uint16(1)), Indicator: new(Normal), ReceptionMode: new(uint16(ManualReception)),
	},
	"84cc0006 11223344 4d435632 0a020000 10064d43 56310000 0c020000": {Type: Ack, Source: new(uint16(0)), AckedName: "MCV1", AckedSubtype: new(uint8(0))},
}

func octets(t testing.TB, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	testenv.Check(t, err)
	return data
}

func TestExamplesBothWays(t *testing.T) {
	for text, want := range examples {
		want.SSRC = 0x11223344
		got, err := Parse(octets(t, text))
		if err != nil || len(got) != 1 || !reflect.DeepEqual(*got[0], want) {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
		if data, err := want.Marshal(Dialect{}); err != nil || !reflect.DeepEqual(data, octets(t, text)) {
			t.Errorf("%v: got %x, %v", &want, data, err)
		}
	}
}

func TestRelease18MovesTheTransmitterAndAddsTheVideoSSRC(t *testing.T) {
	m := Message{Type: TransmissionEndNotify, UserID: "ab", MediaSSRC: new(uint32(1)), VideoSSRC: new(uint32(2))}
	for dialect, want := range map[Dialect]string{
		{}:                                    "06026162 0e060000 00010000",
		{Release18: true}:                     "04026162 0e060000 00010000 18060000 00020000",
		{Release18: true, VideoSSRCField: 23}: "04026162 0e060000 00010000 17060000 00020000",
	} {
		data, err := m.Marshal(dialect)
		if testenv.Check(t, err); !reflect.DeepEqual(data[12:], octets(t, want)) {
			t.Errorf("%+v: got %x", dialect, data[12:])
		}
		if got, err := Parse(data); err != nil || got[0].UserID != "ab" || (got[0].VideoSSRC != nil) != dialect.Release18 {
			t.Errorf("%+v comes back as %v, %v", dialect, got, err)
		}
	}
}

func TestWhatCannotBeRead(t *testing.T) {
	for _, text := range []string{"80cc0003 11223344 4d435630 0d098000", "80cc0003 11223344 4d435630 0d018000", "80cc0009 11223344 4d435630", "00"} {
		if got, err := Parse(octets(t, text)); err == nil {
			t.Errorf("%s: got %v", text, got)
		}
	}
	_, err := Parse(make([]byte, MaxSize+1))
	testenv.Fails(t, err, "limit")
}

func FuzzParse(f *testing.F) {
	for text := range examples {
		f.Add(octets(f, text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		messages, _ := Parse(data)
		for _, m := range messages {
			written, err := m.Marshal(Dialect{Release18: m.VideoSSRC != nil})
			if err != nil {
				continue
			}
			if again, err := Parse(written); err != nil || len(again) != 1 || again[0].Type != m.Type || again[0].UserID != m.UserID {
				t.Errorf("%v comes back as %v, %v", m, again, err)
			}
		}
	})
}
