package defaults

import (
	"strings"

	"mcxbench/internal/security/xmlenc"
	. "mcxbench/internal/template"
)

// CSKKnown holds if the SS has a CSK for the message: the one that it uploads, or else its sender's.
const CSKKnown Name = "the SS has the CSK"

// CSKName has a value where CSKKnown holds.
var CSKName = Fact{Words: "the CSK-ID in base64"}

// withCSK is a row that needs the key. Where there is none, the SS or the rows of the upload have said why.
func withCSK(field Selector, want Matcher) Rows {
	return Rows{Unchecked(field.Field, "the SS has no CSK for this message"), Check(field, want).When(CSKKnown)}
}

// encryptedElements leads from an XML body to table 5.5.13.2-1, for each EncryptedData in it.
func encryptedElements() Rows { return Join(Body(Fragments("**/EncryptedData"), encryptedDataTable)) }

var encryptedDataTable = &Table{Clause: part1("5.5.13.2-1"), Title: "XML EncryptedData element from the UE", Rows: Join(
	Check(RootNamespace.Named("EncryptedData namespace"), Is(xmlenc.Namespace)),
	Check(Attribute("", "Type").Named("EncryptedData Type").Like(xmlenc.Namespace+"Element"),
		IfPresent(Is(xmlenc.Namespace+"Content"))),
	Check(Attribute("EncryptionMethod", "Algorithm"), Is(xmlenc.AES128GCM)).When(If(Element("EncryptionMethod"), Present)),
	withCSK(Element("KeyInfo/KeyName").Named("EncryptedData KeyName").ComparedBy(xmlenc.SameName), Is(CSKName)).
		When(If(Element("KeyInfo"), Present)),
	withCSK(CipherValue, Verifies("XML content, encrypted with the key that the CSK gives for FC 0x51")),
)}

const encryptionDomain = "mc1-encryption.3gppnetwork.org"

// encryptedURI is table 5.5.13.3-1, for the attributes that a selector gives as they crossed the wire.
// Whether one may be in clear is for the table of its body to say.
func encryptedURI(attribute Selector) Rows {
	return Join(Body(attribute.Where(attribute.Field, looksEncrypted), encryptedURITable))
}

// looksEncrypted takes any one sign, so that a URI that gets the others wrong is still judged.
func looksEncrypted(uri string) bool {
	uri = strings.ToLower(uri)
	return strings.Contains(uri, encryptionDomain) || strings.Contains(uri, ";iv=") || strings.Contains(uri, ";key-id=")
}

var encryptedURITable = &Table{Clause: part1("5.5.13.3-1"), Title: "Encrypted XML URI attribute", Rows: Join(
	Check(SealedURI(URIScheme).AnyCase().Like("sips"), Is("sip")),
	withCSK(SealedURICipherText, Verifies("a URI, encrypted with the key that the CSK gives for FC 0x51")),
	Check(SealedURIField("iv").Like("AAAAAAAAAAA="), Form("96 bits in base64", `[A-Za-z0-9+/_-]{16}`)),
	Unchecked("encrypted URI iv randomness", "one value cannot show it"),
	withCSK(SealedURIField("key-id").ComparedBy(xmlenc.SameName), Is(CSKName)),
	Check(SealedURIField("alg").AnyCase(), Is("128-aes-gcm")), // TS 33.180 9.3.4.3 has it in both cases
	Check(OtherSealedURIFields("iv", "key-id", "alg"), Absent),
	Check(SealedURI(URIPassword).Hidden(), Absent),
	Check(SealedURI(URIHost).AnyCase(), Is(encryptionDomain)),
	Check(SealedURI(URIPort).Like("5060"), Absent),
	Check(SealedURI(URIParameters).Like("user=phone"), Absent),
	Check(SealedURI(URIHeaders).Like("subject=x"), Absent),
)}
