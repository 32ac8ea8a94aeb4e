package handset

import (
	"net/http"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// Editor may change each message that the handset sends, after its faults have.
// The handset itself goes on as if it had sent the original.
type Editor interface {
	// SIP gets a whole message, once, and the keys that its XML is encrypted and signed with.
	// A key is nil if it is not in use.
	SIP(m *sipmsg.Message, encryption *xmlenc.Key, integrity *xmlsig.Key)
	// Control gets a message before it is coded and protected, and again for each repeat.
	Control(m *tc.Message)
	// HTTP gets a request, and returns its body.
	HTTP(r *http.Request, body []byte) []byte
}

// xmlKeys are those of the last body that the handset has made.
type xmlKeys struct {
	encryption *xmlenc.Key
	integrity  *xmlsig.Key
}

func (h *Handset) editSIP(m *sipmsg.Message) {
	h.config.Editor.SIP(m, h.lastKeys.encryption, h.lastKeys.integrity)
}
