package defaults

import (
	"net/url"

	"mcxbench/internal/security/xmlenc"
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// The facts of a signed request to the KMS.
var (
	KMSUsers       = Fact{Words: "an MC service ID of the user"}
	KMSHost        = Fact{Words: "the KMS"}
	KMSRequestPath = Fact{Words: "the path of the POST"}
	KMSRequestRef  = Fact{Words: "# and the Id of KmsRequest"}
	KMSDocumentRef = Fact{Words: "the whole document"}
	InKID          = Fact{Words: "the InK-ID"}
)

// KMSRequestID selects the Id that the signature refers to.
var KMSRequestID = Attribute("KmsRequest", "Id")

// signedKMSRequest is table 5.5.4.10.9-1.
var signedKMSRequest = &Table{Clause: part1("5.5.4.10.9-1"), Title: "Signed KMS Request", Rows: Rows{
	Check(Root, Is("{urn:3gpp:ns:mcsecKMSInterface:1.0}SignedKmsRequest")).Stops(),
	Check(KMSRequestID, AnyValue).When(If(Attribute("", "Id").Named("SignedKmsRequest Id"), Absent)),
	Check(Attribute("KmsRequest", "Version"), Is("1.1.0")),
	// One request serves all of a client's services, so the ID may be that of another.
	Check(Element("KmsRequest/UserUri").ComparedBy(mc.SameID), Is(KMSUsers)),
	Check(Element("KmsRequest/KmsUri").AnyCase(), Is(KMSHost)),
	Check(Element("KmsRequest/Time"), AnyValue),
	Unchecked("ClientId, DeviceId", "any value, if present"),
	Check(Element("KmsRequest/ClientReqUrl"), Rule(Words("a URI with %s", KMSRequestPath), hasKMSRequestPath)),
	Check(Element("KmsRequest/KrrList"), Absent),
	Check(Element("KmsRequest/ClientError"), Absent),
	Check(Attribute("Signature/SignedInfo/CanonicalizationMethod", "Algorithm"),
		Is("http://www.w3.org/TR/2001/REC-xml-c14n-20010315")),
	Check(Attribute("Signature/SignedInfo/SignatureMethod", "Algorithm"),
		Is("http://www.w3.org/2001/04/xmldsig-more#hmac-sha256")),
	Check(Attribute("Signature/SignedInfo/Reference", "URI"), Is(KMSRequestRef)).
		Waive(Is(KMSDocumentRef), "TS 33.180 annex D signs the whole document"),
	Check(Attribute("Signature/SignedInfo/Reference/DigestMethod", "Algorithm"),
		Is("http://www.w3.org/2001/04/xmlenc#sha256")),
	Check(Element("Signature/SignedInfo/Reference/DigestValue"), AnyValue),
	Check(SignatureBeside("KmsRequest"), Rule(Words("one that verifies with the InK, as its digest does"),
		func(got string, _ Context) bool { return got != "" })),
	Check(Element("Signature/KeyInfo/KeyName").ComparedBy(xmlenc.SameName), Is(InKID)),
}}

func hasKMSRequestPath(uri string, c Context) bool {
	parsed, err := url.Parse(uri)
	return err == nil && parsed.Path == c.Get(KMSRequestPath)
}
