package handset

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/media"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

func xmlKey(csk mikey.Key) xmlenc.CSK {
	return xmlenc.CSK{ID: [4]byte(binary.BigEndian.AppendUint32(nil, csk.ID)), Key: csk.Key}
}

// encryption is nil where XML goes in clear.
func (h *Handset) encryption(csk mikey.Key, service mc.Service) *xmlenc.Key {
	if !h.config.EncryptXML {
		return nil
	}
	return xmlenc.NewKey(xmlKey(csk), h.config.ServiceIDs[service])
}

// key is for the MC servers.
func (h *Handset) key(service mc.Service) *xmlenc.Key { return h.encryption(h.csk(service), service) }

func xmlParts(parts sipmsg.Parts) (xml []xmlsig.Part) {
	for _, p := range parts {
		if strings.HasSuffix(p.Type, "+xml") && p.Type != mc.SignedType {
			xml = append(xml, xmlsig.Part{ID: p.ID, Content: p.Content})
		}
	}
	return xml
}

// signedWith reports whether a body may be trusted, under the ID of either service.
func (h *Handset) signedWith(csk mikey.Key, parts sipmsg.Parts) bool {
	return slices.ContainsFunc(mc.Services, func(s mc.Service) bool { return h.signedFor(s, csk, parts) })
}

func (h *Handset) signedFor(service mc.Service, csk mikey.Key, parts sipmsg.Parts) bool {
	signatures, _ := parts.Find(mc.SignedType)
	if !h.config.SignXML || len(xmlParts(parts)) == 0 {
		return true
	}
	return xmlsig.NewKey(xmlKey(csk), h.config.ServiceIDs[service]).Verify(signatures.Content, xmlParts(parts)...) == nil
}

// protection is nil for media in clear. The handset plays nothing, so it need not know whose media comes.
func (h *Handset) protection(service mc.Service, group string) (*media.Protection, error) {
	if !h.callSettings(service).protectMedia {
		return nil, nil
	}
	keys := callKeys{control: h.csk(service), media: h.config.GMK}
	if h.config.Bootstrap != nil {
		gmk, known := h.session.gmks[group]
		if !known {
			return nil, fmt.Errorf("no key for %s", group)
		}
		keys.media = gmk
	}
	keysOfCall.apply(h, &keys)
	user := h.config.ServiceIDs[service]
	p, err := media.NewProtection(keys.control, keys.media, user, user)
	if keys.mediaInClear {
		p.SendRTPInClear()
	}
	return p, err
}
