package sdp

import (
	"encoding/base64"
	"strings"
)

// KeyManagement is the attribute of RFC 4567.
const KeyManagement = "key-mgmt"

// MIKEYData returns the data in a value of that attribute, still in base64, if its protocol is MIKEY (RFC 4567 3.1).
func MIKEYData(value string) (data string, isMIKEY bool) {
	protocol, data, _ := strings.Cut(strings.TrimSpace(value), " ")
	return strings.TrimSpace(data), protocol == "mikey"
}

// MIKEY returns each MIKEY message of the section, in base64.
func (s Section) MIKEY() (messages []string) {
	for _, value := range s.Named('a', KeyManagement) {
		if data, isMIKEY := MIKEYData(value); isMIKEY {
			messages = append(messages, data)
		}
	}
	return messages
}

// AddMIKEY appends the attribute that carries a MIKEY message.
func (s *Section) AddMIKEY(message []byte) {
	s.Add('a', "%s:mikey %s", KeyManagement, base64.StdEncoding.EncodeToString(message))
}

// MediaKeys returns the MIKEY messages that are for audio or video, in base64: the session's, and then their own.
func (s *Session) MediaKeys() []string {
	messages := s.MIKEY()
	for _, kind := range []string{"audio", "video"} {
		if m := s.Find(kind); m != nil {
			messages = append(messages, m.MIKEY()...)
		}
	}
	return messages
}
