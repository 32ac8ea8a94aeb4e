package xcapdiff

import (
	"bytes"
	"reflect"
	"testing"

	"mcxbench/internal/security/xmlenc"
)

var (
	key  = xmlenc.NewKey(xmlenc.CSK{}, "sip:a@example.org")
	diff = Diff{"http://xcap.example.org", []Document{{GroupPrefix + "sip:g@example.org", "2", "1"}},
		[]Keys{{KeysSelector("sip:g@example.org"), GKTP{"1", []byte{1, 0xab}}, "sip:t@example.org", GKTP{"2", []byte{2}}}}}
)

func TestRoundTrip(t *testing.T) {
	for _, k := range []*xmlenc.Key{nil, key} {
		body := diff.Marshal(k)
		if got, err := Parse(body, k); err != nil || !reflect.DeepEqual(got, diff) || bytes.Contains(body, []byte(">01AB<")) != (k == nil) {
			t.Errorf("%s comes back as %+v, %v", body, got, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(diff.Marshal(nil))
	f.Fuzz(func(t *testing.T, data []byte) {
		if d, err := Parse(data, key); err == nil && len(data) < 8<<10 {
			if again, err := Parse(d.Marshal(key), key); err != nil || len(again.Documents) != len(d.Documents) || len(again.Keys) != len(d.Keys) {
				t.Errorf("%+v comes back as %+v, %v", d, again, err)
			}
		}
	})
}
