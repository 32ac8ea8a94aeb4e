package presence

import (
	"bytes"
	"reflect"
	"testing"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
)

var (
	key      = xmlenc.NewKey(xmlenc.CSK{}, "sip:a@example.org")
	document = Document{User: "sip:a@example.org", ClientID: "urn:uuid:1", PID: "7", Affiliations: []Affiliation{{Group: "sip:g@example.org", Status: Affiliated}}}
)

func TestURIsAreEncryptedAndComeBack(t *testing.T) {
	body := document.Marshal(mc.MCVideo, key)
	if got, err := Parse(mc.MCVideo, body, key); err != nil || !reflect.DeepEqual(got, document) || bytes.Contains(body, []byte("g@example")) {
		t.Errorf("%s comes back as %+v, %v", body, got, err)
	}
	if got, err := Parse(mc.MCVideo, document.Marshal(mc.MCVideo, nil), key); err != nil || !reflect.DeepEqual(got, document) {
		t.Errorf("got %+v, %v", got, err)
	}
	_, err := Parse(mc.MCVideo, body, xmlenc.NewKey(xmlenc.CSK{}, "sip:b@example.org"))
	testenv.Fails(t, err, "cannot be decrypted")
}

func TestFunctionalAliasesHaveTheirOwnNamespace(t *testing.T) {
	d := Document{User: "sip:a@example.org", ClientID: "urn:uuid:1", PID: "7", OfAliases: true}
	d.Aliases = []Alias{{ID: "sip:driver@example.org", Status: Activated}}
	body := d.Marshal(mc.MCPTT, nil)
	testenv.Contains(t, string(body), "urn:3gpp:ns:mcpttPresInfoFA:1.0", `functionalAliasID="sip:driver@example.org"`, "p-id-fa>7<")
	if got, err := Parse(mc.MCPTT, d.Marshal(mc.MCPTT, key), key); err != nil || !reflect.DeepEqual(got, d) {
		t.Errorf("%+v comes back as %+v, %v", d, got, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(document.Marshal(mc.MCVideo, key))
	f.Add(document.Marshal(mc.MCVideo, nil))
	f.Fuzz(func(t *testing.T, data []byte) {
		if d, err := Parse(mc.MCVideo, data, key); err == nil && len(data) < 8<<10 {
			if again, err := Parse(mc.MCVideo, d.Marshal(mc.MCVideo, key), key); err != nil || len(again.Affiliations) != len(d.Affiliations) {
				t.Errorf("%+v comes back as %+v, %v", d, again, err)
			}
		}
	})
}
