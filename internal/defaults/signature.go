package defaults

import (
	"slices"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// XMLContentIDs has one value for each part that needs a signature.
var XMLContentIDs = Fact{Words: "the Content-IDs of the XML parts"}

// signaturePart leads from a SIP message to the tables of that part. The message's own table says whether it must be there.
func signaturePart(mc.Service) Rows {
	return Join(Body(Content(mc.SignedType), signaturesTable).When(SignedXML))
}

// signaturesTable is table 5.5.13.1-1, as far as it ties the signatures to the parts and to the key.
var signaturesTable = &Table{Clause: part1("5.5.13.1-1"), Title: "XML signature MIME body from the UE", Rows: Join(
	Check(Root.Named("signatures"), Is("{"+xmlsig.SignedNamespace+"}signatures")).Stops(),
	Body(Signatures, signatureTable),
	Check(ReferenceURIs, ListRule(Words("one for each of %s, and no other", XMLContentIDs), coverTheParts)),
	Check(DigestValues, Verifies("the SHA-256 of the part that its Reference names")),
	withCSK(SignatureValues, Verifies("the HMAC of SignedInfo, with the key that the CSK gives for FC 0x52")),
)}

// signatureTable is the rest of that table, for each Signature. Its "Algorithm" rows are the Methods of XML Signature.
var signatureTable = &Table{Clause: part1("5.5.13.1-1"), Title: "Each Signature from the UE", Rows: Join(
	Check(RootNamespace.Named("Signature namespace"), Is(xmlsig.Namespace)),
	Unchecked("Signature id", "any value, if present"),
	Check(Attribute("SignedInfo/CanonicalizationMethod", "Algorithm").Named("CanonicalizationMethod"), AnyValue),
	Check(Attribute("SignedInfo/SignatureMethod", "Algorithm").Named("SignatureMethod"), Is(xmlsig.HMACSHA256)),
	Check(Element("SignedInfo/Reference"), ListRule(Words("one in each Signature"), isOne)),
	Check(Attribute("SignedInfo/Reference/DigestMethod", "Algorithm").Named("DigestMethod"), Is(xmlsig.SHA256)),
	withCSK(Element("KeyInfo/KeyName").Named("Signature KeyName").ComparedBy(xmlenc.SameName), Is(CSKName)),
)}

func isOne(got []string, _ Context) bool { return len(got) == 1 }

func coverTheParts(uris []string, c Context) bool {
	ids := c.List(XMLContentIDs)
	isUnsigned := func(id string) bool {
		return !slices.ContainsFunc(uris, func(uri string) bool { return c.Same(uri, id) })
	}
	isStray := func(uri string) bool {
		return !slices.ContainsFunc(ids, func(id string) bool { return c.Same(uri, id) })
	}
	return !slices.ContainsFunc(ids, isUnsigned) && !slices.ContainsFunc(uris, isStray)
}
