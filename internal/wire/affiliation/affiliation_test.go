package affiliation

import (
	"reflect"
	"testing"

	"mcxbench/internal/testenv"
)

func TestMarshalFollowsTheSchema(t *testing.T) {
	got := Command{Affiliate: []string{"sip:a&b@example.org"}}.Marshal()
	const want = `<?xml version="1.0" encoding="UTF-8"?>` + "\r\n" +
		`<command-list xmlns="urn:3gpp:ns:affiliationCommand:1.0">` +
		`<affiliate><group>sip:a&amp;b@example.org</group></affiliate></command-list>`
	if string(got) != want {
		t.Errorf("got %s", got)
	}
}

func TestParseTakesAnyPrefixAndIgnoresExtensions(t *testing.T) {
	got, err := Parse([]byte(`<c:command-list xmlns:c="urn:3gpp:ns:affiliationCommand:1.0" xmlns:x="urn:example">
		<c:affiliate><c:group> sip:a@example.org </c:group><x:group>sip:x@example.org</x:group></c:affiliate>
		<c:de-affiliate><c:group>sip:b@example.org</c:group><c:group>sip:c@example.org</c:group></c:de-affiliate>
		</c:command-list>`))
	want := Command{[]string{"sip:a@example.org"}, []string{"sip:b@example.org", "sip:c@example.org"}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	_, err = Parse([]byte(`<command-list/>`))
	testenv.Fails(t, err, Namespace)
}

func FuzzParse(f *testing.F) {
	f.Add(Command{Affiliate: []string{"sip:a@example.org"}, Deaffiliate: []string{"sip:b@example.org"}}.Marshal())
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := Parse(data)
		if err != nil || len(data) > 4<<10 {
			return
		}
		if again, err := Parse(c.Marshal()); err != nil || !reflect.DeepEqual(again, c) {
			t.Errorf("%+v comes back as %+v, %v", c, again, err)
		}
	})
}
