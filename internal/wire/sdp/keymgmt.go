package sdp

import (
	"encoding/base64"
	"strings"
)

// KeyManagement is the attribute of RFC 4567.
const KeyManagement = "key-mgmt"

// MIKEY returns each MIKEY message of the section, in base64.
func (s Section) MIKEY() (messages []string) {
	for _, value := range s.Named('a', KeyManagement) {
		protocol, data, _ := strings.Cut(value, " ")
		if protocol == "mikey" { // its letter case counts (RFC 4567 3.1)
			messages = append(messages, strings.TrimSpace(data))
		}
	}
	return messages
}

// AddMIKEY appends the attribute that carries a MIKEY message.
func (s *Section) AddMIKEY(message []byte) {
	s.Add('a', "%s:mikey %s", KeyManagement, base64.StdEncoding.EncodeToString(message))
}

// MediaKeys returns the MIKEY messages that are for audio or video, in base64: the session's, and then their own.
func (t Text) MediaKeys() (messages []string) {
	for _, kind := range []string{"", "audio", "video"} {
		if i := t.Index(kind); i >= 0 && i < len(t) {
			messages = append(messages, t[i].MIKEY()...)
		}
	}
	return messages
}
