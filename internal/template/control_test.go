package template

import (
	"reflect"
	"slices"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/tc"
)

func TestControlSelectorsLeaveTheOriginalAlone(t *testing.T) {
	full := func() *tc.Message {
		return &tc.Message{
			MediaSSRC: new(uint32(7)), Indicator: new(tc.Normal), Source: new(uint16(0)), AckedSubtype: new(uint8(1)),
			Cause: &tc.Cause{Code: 1}, Track: &tc.Track{ParticipantType: "a"},
		}
	}
	for value, field := range map[string]Selector{
		"1": ControlAckBit, "0x0000000A": ControlSender, "sip:b@example.org": ControlUserID, "sip:c@example.org": ControlAlias,
		"MCV1": ControlMessageName, "0xFFFFFFFF": ControlTransmitter, "0x1000 emergency": ControlIndicator,
		"2": ControlSource, "17": ControlMessageType, "255 Other reason": ControlCause, "b": ControlTrack,
	} {
		original := full()
		s := &Subject{Control: new(*original)}
		testenv.Check(t, field.Set(s, []string{value}))
		if got, _ := field.Get(s); !slices.Equal(got, []string{value}) {
			t.Errorf("%s: got %q, want %q", field.Field, got, value)
		}
		if !reflect.DeepEqual(original, full()) {
			t.Errorf("%s: the original has become %s", field.Field, original)
		}
	}
	testenv.Fails(t, ControlMessageType.Set(&Subject{Control: full()}, []string{"256"}), "does not fit")
}
