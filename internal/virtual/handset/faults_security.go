package handset

import (
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/wire/xcapdiff"
)

// securityFaults are those of keys, encryption and signatures.
var securityFaults = []fault{
	newFault("csk-to-own-user", "encrypts the CSK to its own user, not to the server",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			if b.cskTo != "" && b.cskTo == h.server(b.service) {
				b.cskTo = h.config.ServiceIDs[b.service]
			}
		}),
	),
	newFault("unsigned-xml", "signs no XML",
		outgoingBody.edit(func(_ *Handset, b *sentBody) { b.signingKey = nil }),
	),
	newFault("wrong-signing-key", "derives its signing key from the IMPU",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			if b.signingKey != nil {
				b.signingKey = xmlsig.NewKey(xmlKey(b.csk), h.config.IMPU)
			}
		}),
	),
	newFault("clear-uris", "does not encrypt the URIs in attributes",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.message.Get("Event") != xcapdiff.Event {
				b.uriKey = nil
			}
		}),
	),
	newFault("clear-text", "does not encrypt its reports",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.isReport() {
				b.contentKey = nil
			}
		}),
	),
	newFault("wrong-xml-key", "derives its XML key from the IMPU instead of the MC service ID",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			if b.isReport() && b.contentKey != nil {
				b.contentKey = xmlenc.NewKey(xmlKey(b.csk), h.config.IMPU)
			}
		}),
	),
	newFault("control-under-gmk", "protects transmission control with the GMK",
		keysOfCall.edit(func(_ *Handset, k *callKeys) { k.control.Key = k.media.Key }),
	),
	newFault("media-under-csk", "protects media with the CSK",
		keysOfCall.edit(func(_ *Handset, k *callKeys) { k.media.Key = k.control.Key }),
	),
	newFault("media-in-clear", "sends plain RTP where it has agreed on SRTP",
		keysOfCall.edit(func(_ *Handset, k *callKeys) { k.mediaInClear = true }),
	),
	newFault("replays-srtcp", "sends each control packet twice under one SRTCP index",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.controlCopies = 2 }),
	),
}
