package handset

import (
	"errors"
	"slices"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// csk is the key that the client shares with the server of a service.
func (h *Handset) csk(service mc.Service) mikey.Key {
	if downloaded := h.client(service).csk; downloaded != nil {
		return *downloaded
	}
	return h.config.CSK
}

// signedByServer reports whether a body may be trusted to come from an MC server.
func (h *Handset) signedByServer(parts sipmsg.Parts) bool {
	return slices.ContainsFunc(mc.Services, func(s mc.Service) bool { return h.signedFor(s, h.csk(s), parts) })
}

// takeCSK is TS 24.379 7.2.5. It returns the response.
func (h *Handset) takeCSK(service mc.Service, m *sipmsg.Message, content []byte) *sipmsg.Message {
	csk, err := h.openKey(service, content, h.server(service))
	if err != nil {
		return refuseKey(m)
	}
	if csk.Purpose() == mikey.CSK && h.behaviour.replacesCSK {
		h.client(service).csk = &csk
		h.renewControlKey(service)
	}
	return m.Response(200, "OK")
}

// refuseKey is the response to a request whose MIKEY message cannot be opened.
func refuseKey(request *sipmsg.Message) *sipmsg.Message {
	refusal := request.Response(488, "Not Acceptable Here")
	refusal.Add("Warning", `399 handset.example "136 authentication of the MIKEY-SAKKE I_MESSAGE failed"`)
	return refusal
}

// openKey opens the MIKEY message of a CSK or a PCK.
func (h *Handset) openKey(service mc.Service, content []byte, from string) (mikey.Key, error) {
	if h.config.Bootstrap == nil {
		return mikey.Key{}, errors.New("the handset has no keys from a KMS")
	}
	message, err := mikey.Parse(mikey.Unwrap(content))
	if err != nil {
		return mikey.Key{}, err
	}
	keys, err := h.keysAt(service, message.Time)
	if err != nil {
		return mikey.Key{}, err
	}
	return message.Open(h.session.kms, from, keys)
}
