package handset

import (
	"cmp"
	"fmt"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/wire/affiliation"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// body is what a SIP message will carry, before it is coded, encrypted and signed. A zero field is an absent part.
type body struct {
	service mc.Service

	sdp       *sdp.Session
	info      *mcinfo.Info
	report    *location.Report
	presence  *presence.Document
	command   *affiliation.Command
	resources []string
	filter    bool   // for the client's own affiliations
	cskTo     string // whom the CSK is uploaded to
	settings  *pocsettings.Settings

	infoService mc.Service // whose schema the info part has, if not that of service
	bare        bool       // its only part is the whole body, with no multipart around it
}

func sdpPart(d *sdp.Session) sipmsg.Part { return sipmsg.Part{Type: sdp.Type, Content: d.Marshal()} }

// partID is the Content-ID of a body's part, without its brackets.
func partID(i int) string { return fmt.Sprintf("part%d@handset.example", i) }

// setBody protects a body with the CSK that the server of its service has.
func (h *Handset) setBody(m *sipmsg.Message, b body) { h.setBodyUnder(h.csk(b.service), m, b) }

// setBodyUnder encrypts and signs (TS 24.281 6.6.3.3).
func (h *Handset) setBodyUnder(csk mikey.Key, m *sipmsg.Message, b body) {
	key := h.encryption(csk, b.service)
	sent := sentBody{body: b, message: m, csk: csk, contentKey: key, uriKey: key}
	if h.config.SignXML {
		sent.signingKey = xmlsig.NewKey(xmlKey(csk), h.config.ServiceIDs[b.service])
	}
	outgoingBody.apply(h, &sent)
	h.lastKeys = xmlKeys{encryption: key, integrity: sent.signingKey}

	parts := h.marshal(&sent)
	if b.bare {
		m.SetBody(parts[0])
		return
	}
	for i := range parts {
		parts[i].ID = "<" + partID(i) + ">"
	}
	if sent.signingKey != nil {
		parts = append(parts, sipmsg.Part{Type: mc.SignedType, Content: sent.signingKey.Sign(xmlParts(parts)...)})
	}
	m.SetParts(parts...)
}

func (h *Handset) marshal(b *sentBody) sipmsg.Parts {
	var parts sipmsg.Parts
	add := func(kind string, content []byte) { parts = append(parts, sipmsg.Part{Type: kind, Content: content}) }
	if b.sdp != nil {
		parts = append(parts, sdpPart(b.sdp))
	}
	if b.info != nil {
		service := cmp.Or(b.infoService, b.service)
		add(service.InfoType(), b.info.Marshal(service, b.contentKey))
	}
	if b.report != nil {
		add(b.service.LocationType(), location.Body{Report: b.report}.Marshal(b.service, b.contentKey))
	}
	if b.presence != nil {
		add(presence.Type, b.presence.Marshal(b.service, b.uriKey))
	}
	if b.command != nil {
		add(b.service.Profile().AffiliationCommandType, b.command.Marshal())
	}
	if b.filter {
		add(presence.FilterType, presence.ClientFilter(b.service, h.clientID))
	}
	if b.resources != nil {
		add(resourcelist.Type, resourcelist.Marshal(b.uriKey, b.resources...))
	}
	if b.cskTo != "" {
		parts = append(parts, h.cskPart(b.service, b.cskTo, b.csk))
	}
	if b.settings != nil {
		add(pocsettings.Type, b.settings.Marshal())
	}
	return parts
}
