package scenarios

import (
	"cmp"
	"fmt"
	"regexp"
	"testing"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/presence"
)

// replacingIn replaces what an expression finds in the first value of the last field. The others lead to that.
func replacingIn(expression, with string, fields ...template.Selector) template.Edit {
	form, field := regexp.MustCompile(expression), fields[len(fields)-1]
	replacing := field
	replacing.Set = func(s *template.Subject, _ []string) error {
		values, err := field.Get(s)
		if len(values) == 0 || !form.MatchString(values[0]) {
			return cmp.Or(err, fmt.Errorf("%s lacks %s", field.Field, expression))
		}
		return field.Set(s, append([]string{form.ReplaceAllString(values[0], with)}, values[1:]...))
	}
	return template.SetTo(nil, append(fields[:len(fields)-1:len(fields)-1], replacing)...)
}

func TestSamplesOfSignatures(t *testing.T) {
	const id = "mcvideo/6.1.1.3"
	part := template.Content(mc.SignedType)
	without := func(path string) change {
		return change{message: "INVITE", edit: template.SetTo(nil, part, template.Signatures, template.Element(path))}
	}
	noSignature := change{message: "INVITE", edit: template.SetTo(nil, part, template.Signatures)}
	replacing := func(expression, with string) change {
		return change{message: "INVITE", edit: replacingIn(expression, with, part, template.Signatures)}
	}
	checkSamples(t, []sample{
		{name: "no SignatureMethod", id: id, change: without("SignedInfo/SignatureMethod"), field: "SignatureMethod"},
		{name: "no DigestMethod", id: id, change: without("SignedInfo/Reference/DigestMethod"), field: "DigestMethod"},
		{
			name: "no CanonicalizationMethod", id: id,
			change: without("SignedInfo/CanonicalizationMethod"), field: "CanonicalizationMethod",
		},
		{name: "no KeyInfo", id: id, change: without("KeyInfo"), field: "Signature KeyName"},
		{name: "no SignatureValue", id: id, change: without("SignatureValue"), field: "SignatureValue"},
		{name: "no Signature", id: id, change: noSignature, field: "Reference URI"},

		{name: "no Id", id: id, change: replacing(` Id="\w+"`, "")},
		{name: "the bare Content-ID", id: id, change: replacing(`cid:`, "")},
		{name: "exclusive canonical form", id: id, change: replacing(`TR/2001/REC-xml-c14n-20010315`, "2001/10/xml-exc-c14n#")},
		{name: "indented", id: id, change: replacing(`><(\w)`, ">\n  <$1")},
	})
}

func TestSamplesOfEncryptedData(t *testing.T) {
	const id = "mcvideo/6.1.1.3"
	part, data := template.Content(mc.MCVideo.InfoType()), template.Fragments("**/EncryptedData")
	kind, algorithm := template.Attribute("", "Type"), template.Attribute("EncryptionMethod", "Algorithm")
	setting := func(field template.Selector, values ...string) change {
		return change{message: "INVITE", edit: template.SetTo(values, part, data, field)}
	}
	checkSamples(t, []sample{
		{name: "Type is Element", id: id, change: setting(kind, xmlenc.Namespace+"Element"), field: "EncryptedData Type"},
		{name: "no Algorithm", id: id, change: setting(algorithm), field: "EncryptionMethod Algorithm"},
		{name: "an empty KeyInfo", id: id, change: setting(template.Element("KeyInfo/KeyName")), field: "EncryptedData KeyName"},
		{name: "no CipherData", id: id, change: setting(template.Element("CipherData")), field: "CipherValue"},

		{name: "no Type", id: id, change: setting(kind)},
		{name: "no EncryptionMethod", id: id, change: setting(template.Element("EncryptionMethod"))},
		{name: "no KeyInfo", id: id, change: setting(template.Element("KeyInfo"))},
	})
}

func TestSamplesOfEncryptedURIs(t *testing.T) {
	const id = "mcvideo/6.1.4.2"
	part, entity := template.Content(presence.Type), template.Attribute("", "entity")
	replacing := func(expression, with string) change {
		return change{message: "PUBLISH", skip: 1, edit: replacingIn(expression, with, part, entity)}
	}
	checkSamples(t, []sample{
		{name: "no key-id", id: id, change: replacing(`;key-id=[^;]*`, ""), field: "encrypted URI key-id"},
		{name: "no scheme", id: id, change: replacing(`^sip:`, ""), field: "encrypted URI scheme"},
		{name: "a field of its own", id: id, change: replacing(`@`, ";v=1@"), field: "encrypted URI other fields"},

		{name: "key-id without padding", id: id, change: replacing(`==;alg`, ";alg")},
	})
}

func TestSamplesOfMIKEY(t *testing.T) {
	const id = "extra/mcptt-authorisation"
	part := template.Content(mikey.Type)
	v := template.SetTo([]string{"1"}, part, template.MIKEYHeader.Number("V", func(l *mikey.Layout) *int { return &l.V }))
	keyName := template.SetTo([]string{"AAAAAA=="},
		template.Content(mc.SignedType), template.Signatures, template.Element("KeyInfo/KeyName"))
	both := func(s *template.Subject) error { return cmp.Or(v(s), keyName(s)) }
	publishing := func(edit template.Edit) change { return change{message: "PUBLISH", edit: edit} }
	keeping := func(payloads ...string) change {
		return publishing(template.SetTo(payloads, part, template.MIKEYChain))
	}
	elsewhere := publishing(template.SetTo([]string{"sip:nobody@example.org"}, template.RequestURI))
	cutShort := publishing(template.SetTo([]string{"ARoFAQ=="}, part))
	checkSamples(t, []sample{
		{name: "cut short", id: id, change: cutShort, field: "MIKEY payloads"},
		{name: "no RAND", id: id, change: keeping("T", "IDR", "SAKKE", "SIGN"), field: "MIKEY RAND len"},
		{name: "no SAKKE", id: id, change: keeping("T", "RAND", "IDR", "SIGN"), field: "MIKEY SAKKE data"},
		{name: "no SIGN", id: id, change: keeping("T", "RAND", "IDR", "SAKKE"), field: "MIKEY S data"},
		{name: "no T", id: id, change: keeping("RAND", "IDR", "SAKKE", "SIGN"), field: "MIKEY TS Type"},
		{name: "refused before its CSK is read", id: id, change: elsewhere, field: "MIKEY IDRr ID data"},
		{name: "a refused CSK hides no row that needs it", id: id, change: publishing(both), field: "Signature KeyName"},

		{name: "base64 in lines", id: id, change: publishing(replacingIn(`(.{76})(.)`, "$1\r\n$2", part))},
	})
}
