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
func (h *Handset) key(service mc.Service) *xmlenc.Key { return h.encryption(h.config.CSK, service) }

func xmlParts(parts sipmsg.Parts) (xml []xmlsig.Part) {
	for _, p := range parts {
		if strings.HasSuffix(p.Type, "+xml") && p.Type != mc.SignedType {
			xml = append(xml, xmlsig.Part{ID: p.ID, Content: p.Content})
		}
	}
	return xml
}

func (h *Handset) setParts(m *sipmsg.Message, service mc.Service, parts ...sipmsg.Part) {
	h.setSignedParts(m, h.config.CSK, service, parts...)
}

// setSignedParts is TS 24.281 6.6.3.3.
func (h *Handset) setSignedParts(m *sipmsg.Message, csk mikey.Key, service mc.Service, parts ...sipmsg.Part) {
	for i := range parts {
		parts[i].ID = fmt.Sprintf("<part%d@handset.example>", i)
	}
	user := h.config.ServiceIDs[service]
	if h.has(SignsWithWrongKey) {
		user = h.config.IMPU
	}
	h.lastKeys = xmlKeys{encryption: h.encryption(csk, service)}
	if h.config.SignXML && !h.has(Unsigned) {
		h.lastKeys.integrity = xmlsig.NewKey(xmlKey(csk), user)
		parts = append(parts, sipmsg.Part{Type: mc.SignedType, Content: h.lastKeys.integrity.Sign(xmlParts(parts)...)})
	}
	m.SetParts(parts...)
}

// signedWith reports whether a body may be trusted.
func (h *Handset) signedWith(csk mikey.Key, parts sipmsg.Parts) bool {
	signatures, _ := parts.Find(mc.SignedType)
	return !h.config.SignXML || len(xmlParts(parts)) == 0 || slices.ContainsFunc(mc.Services, func(s mc.Service) bool {
		return xmlsig.NewKey(xmlKey(csk), h.config.ServiceIDs[s]).Verify(signatures.Content, xmlParts(parts)...) == nil
	})
}

// protection is nil for media in clear. The handset plays nothing, so it need not know whose media comes.
func (h *Handset) protection(group string) (*media.Protection, error) {
	if !h.config.ProtectMedia {
		return nil, nil
	}
	csk, gmk, user := h.config.CSK, h.config.GMK, h.config.ServiceIDs[mc.MCVideo]
	if h.config.Bootstrap != nil {
		var known bool
		if gmk, known = h.session.gmks[group]; !known {
			return nil, fmt.Errorf("no key for %s", group)
		}
	}
	if h.has(ControlUnderGMK) {
		csk.Key = gmk.Key
	}
	if h.has(MediaUnderCSK) {
		gmk.Key = csk.Key
	}
	return media.NewProtection(csk, gmk, user, user)
}
