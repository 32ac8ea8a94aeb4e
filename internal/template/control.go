package template

import (
	"fmt"
	"strconv"
	"strings"

	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/tc"
)

// The fields of a control message (TS 24.581 9.2.3). An editor gets a shallow copy of the message, so a Set replaces
// a pointer and never writes through it.
var (
	ControlAckBit = Selector{
		Field: "acknowledgement bit",
		Get: func(s *Subject) ([]string, error) {
			if s.Control.WantAck {
				return []string{"1"}, nil
			}
			return []string{"0"}, nil
		},
		Set: func(s *Subject, values []string) (err error) {
			s.Control.WantAck, err = strconv.ParseBool(strings.Join(values, ""))
			return err
		},
	}
	ControlSender = Selector{
		Field: "SSRC of the sender", Samples: []string{SSRCText(1)},
		Get: func(s *Subject) ([]string, error) { return []string{SSRCText(s.Control.SSRC)}, nil },
		Set: func(s *Subject, values []string) (err error) {
			s.Control.SSRC, err = parseControlNumber[uint32](strings.Join(values, ""))
			return err
		},
	}

	ControlUserID = controlText("User ID", func(m *tc.Message) *string { return &m.UserID }).
			ComparedBy(mc.SameID).Like("sip:wrong@example.org")
	ControlAlias = controlText("Functional Alias", func(m *tc.Message) *string { return &m.FunctionalAlias }).
			ComparedBy(mc.SameID).Like("sip:alias@example.org")
	ControlMessageName = controlText("Message Name", func(m *tc.Message) *string { return &m.AckedName }).
				Like("MCV0", "MCV1")

	ControlTransmitter = controlField("SSRC of transmitter", func(m *tc.Message) **uint32 { return &m.MediaSSRC },
		SSRCText, parseControlNumber).Like(SSRCText(1))
	ControlIndicator = controlField("Transmission Indicator", func(m *tc.Message) **tc.Indicator { return &m.Indicator },
		tc.Indicator.String, parseControlNumber).Like(tc.Normal.String(), tc.Emergency.String())
	ControlSource = controlField("Source", func(m *tc.Message) **uint16 { return &m.Source },
		controlDecimal, parseControlNumber)
	ControlMessageType = controlField("Message Type", func(m *tc.Message) **uint8 { return &m.AckedSubtype },
		controlDecimal, parseControlNumber)

	ControlCause = controlField("Reject Cause", func(m *tc.Message) **tc.Cause { return &m.Cause },
		func(c tc.Cause) string { return strings.TrimSpace(fmt.Sprint(c.Code, " ", c.Phrase)) },
		func(text string) (tc.Cause, error) {
			code, err := parseControlNumber[uint16](text)
			_, phrase, _ := strings.Cut(text, " ")
			return tc.Cause{Code: code, Phrase: phrase}, err
		}).Like("255 Other reason")
	ControlTrack = controlField("Track Info", func(m *tc.Message) **tc.Track { return &m.Track },
		func(t tc.Track) string { return t.ParticipantType },
		func(text string) (tc.Track, error) { return tc.Track{ParticipantType: text}, nil })
)

// SSRCText is an SSRC as the selectors give it.
func SSRCText(ssrc uint32) string { return fmt.Sprintf("0x%08X", ssrc) }

func controlDecimal[T uint8 | uint16](n T) string { return strconv.Itoa(int(n)) }

// parseControlNumber reads the first word of a text, in decimal or after 0x.
func parseControlNumber[T ~uint8 | ~uint16 | ~uint32](text string) (T, error) {
	word, _, _ := strings.Cut(text, " ")
	n, err := strconv.ParseUint(word, 0, 32)
	if err != nil || uint64(T(n)) != n {
		return 0, fmt.Errorf("%.40q does not fit the field", text)
	}
	return T(n), nil
}

func controlText(field string, place func(*tc.Message) *string) Selector {
	return Selector{
		Field: field,
		Get: func(s *Subject) ([]string, error) {
			if *place(s.Control) == "" {
				return nil, nil
			}
			return []string{*place(s.Control)}, nil
		},
		Set: func(s *Subject, values []string) error {
			*place(s.Control) = strings.Join(values, "")
			return nil
		},
	}
}

func controlField[T any](
	field string, place func(*tc.Message) **T, show func(T) string, parse func(string) (T, error),
) Selector {
	return Selector{
		Field: field,
		Get: func(s *Subject) ([]string, error) {
			value := *place(s.Control)
			if value == nil {
				return nil, nil
			}
			return []string{show(*value)}, nil
		},
		Set: func(s *Subject, values []string) error {
			if len(values) == 0 {
				*place(s.Control) = nil
				return nil
			}
			value, err := parse(values[0])
			*place(s.Control) = &value
			return err
		},
	}
}
