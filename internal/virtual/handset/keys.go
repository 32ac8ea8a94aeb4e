package handset

import (
	"encoding/base64"
	"fmt"
	"net/http"

	"mcxbench/internal/security/identity"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/wire/kms"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// keyState is what the KMS has given.
type keyState struct {
	kms  identity.Certificate
	keys map[string]identity.KeySet // by MC service ID
}

// getKeys is TS 33.180 D.2.3 and D.2.4.
func (h *Handset) getKeys() error {
	s, b := h.session, h.config.Bootstrap
	s.keys = map[string]identity.KeySet{}
	for _, operation := range []string{"init", "keyprov"} {
		body, err := h.fetchAsUser(http.MethodPost, fmt.Sprintf("https://%s/keymanagement/identity/v1/%s", find(s.initial, "kms"), operation))
		if err != nil {
			return err
		}
		response, err := kms.Parse(body, kms.Derive(b.KMSUser, b.TrK, &b.InK))
		if err != nil {
			return err
		}
		if response.Certificate != nil {
			s.kms = identity.Certificate(*response.Certificate)
		}
		for _, k := range response.KeySets {
			s.keys[k.UserURI] = identity.KeySet(k)
		}
	}
	return nil
}

// cskPart is the upload of TS 33.180 9.2.1.3.
func (h *Handset) cskPart(service mc.Service, to string, csk mikey.Key) sipmsg.Part {
	s := h.session
	if h.has(CSKToOwnUser) && to == h.server(service) {
		to = h.config.ServiceIDs[service]
	}
	message, _ := mikey.SealCSK(s.kms, s.keys[h.config.ServiceIDs[service]], to, csk, h.now()) // the server refuses an empty one
	if !h.varies(OtherStartUp) {
		message = []byte(base64.StdEncoding.EncodeToString(message))
	}
	return sipmsg.Part{Type: mikey.Type, Content: message}
}

// takeKey opens only MCVideo's keys, since the handset makes no MCPTT call.
func (h *Handset) takeKey(service mc.Service, group string, data []byte) {
	s := h.session
	if message, err := mikey.Parse(data); err == nil && service == mc.MCVideo {
		if gmk, err := message.Open(s.kms, find(s.initial, "gms"), s.keys[h.config.ServiceIDs[service]]); err == nil {
			s.gmks[group] = gmk
		}
	}
}
