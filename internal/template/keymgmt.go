package template

import (
	"errors"
	"slices"
	"strings"

	"mcxbench/internal/wire/sdp"
)

// SDPKeysInSession is the value of SDPKeyPlaces for a key at session level.
const SDPKeysInSession = "session"

// keyedSections are those whose a=key-mgmt is for the media of a call.
var keyedSections = []SDPSection{SDPSession, "audio", "video"}

func (k SDPSection) place() string {
	if k == SDPSession {
		return SDPKeysInSession
	}
	return string(k)
}

// mikey selects the data of each a=key-mgmt whose protocol is MIKEY.
func (k SDPSection) mikey() Selector {
	lines := k.Attribute(sdp.KeyManagement)
	return Selector{
		Get: func(s *Subject) ([]string, error) {
			section, err := k.read(s)
			return section.MIKEY(), err
		},
		Set: func(s *Subject, messages []string) error {
			var values []string
			for _, message := range messages {
				values = append(values, "mikey "+message)
			}
			return lines.Set(s, values)
		},
	}
}

// SDPKeys selects each MIKEY message that is for the media, in base64. Set changes them, but not their number.
var SDPKeys = Selector{
	Field: "MIKEY message of a=key-mgmt",
	Get: func(s *Subject) ([]string, error) {
		t, err := sdpOf(s)
		return t.MediaKeys(), err
	},
	Set: func(s *Subject, messages []string) error {
		for _, k := range keyedSections {
			old, err := k.mikey().Get(s)
			if err != nil || len(old) > len(messages) {
				return errors.Join(err, errors.New("too few MIKEY messages"))
			}
			if len(old) == 0 {
				continue
			}
			if err := k.mikey().Set(s, messages[:len(old)]); err != nil {
				return err
			}
			messages = messages[len(old):]
		}
		return nil
	},
}

// SDPKeyPlaces selects where those messages stand, as one value such as "audio, video". Set moves the first there.
var SDPKeyPlaces = Selector{
	Field: "a=key-mgmt", Samples: []string{"session, audio, video"},
	Get: func(s *Subject) ([]string, error) {
		var places []string
		for _, k := range keyedSections {
			messages, err := k.mikey().Get(s)
			if err != nil {
				return nil, err
			}
			places = append(places, slices.Repeat([]string{k.place()}, len(messages))...)
		}
		if places == nil {
			return nil, nil
		}
		return []string{strings.Join(places, ", ")}, nil
	},
	Set: func(s *Subject, values []string) error {
		t, err := sdpOf(s)
		if err != nil || len(t.MediaKeys()) == 0 {
			return errors.Join(err, errors.New("the SDP has no MIKEY message"))
		}
		for _, k := range keyedSections {
			if t.Index(string(k)) >= 0 {
				count := strings.Count(strings.Join(values, ","), k.place())
				err = errors.Join(err, k.mikey().Set(s, slices.Repeat(t.MediaKeys()[:1], count)))
			}
		}
		return err
	},
}

// SDPKeyIDs selects the CSB ID of each of those messages that can be read.
var SDPKeyIDs = Selector{
	Field: "CSB ID of each a=key-mgmt", Samples: []string{"10000001"},
	Get: func(s *Subject) (ids []string, _ error) {
		messages, err := SDPKeys.Get(s)
		for _, message := range messages {
			id, _ := MIKEYCSBID.Get(s.inner(message)) // the message's own table says why not
			ids = append(ids, id...)
		}
		return ids, err
	},
	Set: func(s *Subject, ids []string) error {
		messages, err := SDPKeys.Get(s)
		for i := range min(len(ids), len(messages)) {
			inner := s.inner(messages[i])
			err = errors.Join(err, MIKEYCSBID.Set(inner, ids[i:i+1]))
			messages[i] = inner.Body()
		}
		return errors.Join(err, SDPKeys.Set(s, messages))
	},
}
