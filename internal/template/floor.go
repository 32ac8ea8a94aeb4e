package template

import (
	"encoding/hex"
	"fmt"
	"strings"

	"mcxbench/internal/wire/tc"
)

// The fields that only floor control has (TS 24.380 8.2.3).
var (
	FloorIndicator = ControlIndicator.Named("Floor Indicator")
	FloorPriority  = controlField("Floor Priority", func(m *tc.Message) **uint8 { return &m.Priority },
		controlDecimal, parseControlNumber).Like("255")
	// FloorLocation gives the type alone, since the codec holds the value to it.
	FloorLocation = controlField("Location Type", func(m *tc.Message) **tc.Location { return &m.Location },
		func(l tc.Location) string { return l.Type.String() }, parseLocationType).Like(tc.MBSFNArea.String())
)

func parseLocationType(text string) (tc.Location, error) {
	for _, l := range []tc.Location{{}, {Type: tc.MBSFNArea, Value: []byte{1}}} {
		if l.Type.String() == text {
			return l, nil
		}
	}
	return tc.Location{}, fmt.Errorf("there is no sample of a location of the type %.40q", text)
}

// The fields that the receiver of a control message passes over (TS 24.380 8.1.4, TS 24.581 9.1.4).
var (
	ControlUnknown = oddFields("unknown fields", func(m *tc.Message) *[]tc.RawField { return &m.Unknown }).
			Like("bf020000")
	ControlMalformed = oddFields("malformed fields", func(m *tc.Message) *[]tc.RawField { return &m.Malformed }).
				Like("00030500 00000000")
)

// oddFields gives each field as its octets in hexadecimal, and then its name in brackets.
func oddFields(field string, place func(*tc.Message) *[]tc.RawField) Selector {
	return Selector{
		Field: field,
		Get: func(s *Subject) (values []string, _ error) {
			for _, raw := range *place(s.Control) {
				values = append(values, s.Control.Describe(raw))
			}
			return values, nil
		},
		Set: func(s *Subject, values []string) error {
			var fields []tc.RawField
			for _, value := range values {
				digits, _, _ := strings.Cut(value, "(")
				raw, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
				if err != nil || len(raw) == 0 {
					return fmt.Errorf("%.40q is not a field in hexadecimal", value)
				}
				fields = append(fields, raw)
			}
			*place(s.Control) = fields
			return nil
		},
	}
}
