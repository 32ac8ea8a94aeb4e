package ss

import (
	"cmp"
	"slices"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
)

// Protection is what a table needs to judge the encryption, the signatures and the MIKEY messages of an Arrival.
type Protection struct {
	// Encryption and Integrity are nil if the SS has no CSK for the message.
	Encryption *xmlenc.Key
	Integrity  *xmlsig.Key
	// Signed are the parts that need a signature.
	Signed []xmlsig.Part
	// Services are those whose ID may sign a MIKEY message in it.
	Services []mc.Service
	Uploads  []Upload
}

// Protection serves for a refused message too. service is that of the case.
func (s *Server) Protection(a Arrival, service mc.Service) Protection {
	if a.Request == nil {
		return Protection{}
	}
	message := cmp.Or(a.Response, a.Request)
	a.Parts, _ = message.Parts() // its table says if they cannot be read
	if a.uploads == nil && a.Response == nil && a.user.IMPU != "" {
		_ = s.openCSKs(&a) // the SS has answered before it came to them; the rows say what is wrong
	}
	p := Protection{Signed: signedParts(a.Parts), Services: a.services(), Uploads: a.uploads}
	p.Encryption, p.Integrity = a.keys[service].encryption, a.keys[service].integrity

	// Only a trial shows whose ID the keys are derived from, where either may be meant.
	if !a.isUnderEitherID() && !a.namesEveryService() {
		return p
	}
	signatures, _ := a.Parts.Find(mc.SignedType)
	for _, other := range p.Services {
		x := a.keys[other]
		if x.integrity.HasSigned(signatures.Content) {
			p.Integrity = x.integrity
		}
		if a.isUnderEitherID() && xmlenc.Reveal(string(message.Body), []*xmlenc.Key{x.encryption}) != nil {
			p.Encryption = x.encryption
		}
	}
	return p
}

// isUnderEitherID holds for a subscription that may have MCPTT's info body for another service: one to documents, and
// the one to a conference as the draft of TS 36.579-6 6.1.3.1 prints it.
func (a *Arrival) isUnderEitherID() bool {
	_, namesMCPTT := a.Parts.Find(mc.MCPTT.InfoType())
	return a.isForDocuments() || namesMCPTT && a.Request.Value("Event").Main == conference.Event
}

func (a *Arrival) namesEveryService() bool {
	return !slices.ContainsFunc(mc.Services, func(service mc.Service) bool {
		_, named := a.Parts.Find(service.InfoType())
		return !named
	})
}
