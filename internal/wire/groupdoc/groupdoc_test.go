package groupdoc

import (
	"reflect"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
)

var (
	ordinary  = Group{ID: "sip:b@example.org", Name: "<B>", Members: []string{"sip:c@example.org"}, Service: mc.MCVideo}
	temporary = Group{
		ID: "sip:t@example.org", Constituents: []string{"sip:a@example.org", "sip:b@example.org"}, Service: mc.MCPTT,
	}
)

func TestRoundTrip(t *testing.T) {
	if got, err := Parse(ordinary.Marshal()); err != nil || !reflect.DeepEqual(got, ordinary) {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := ParseRegrouping(temporary.MarshalRegrouping()); err != nil || !reflect.DeepEqual(got, temporary) {
		t.Errorf("got %+v, %v", got, err)
	}
}

// The document is laid out as TS 24.481 table A.2.3-1, in which the group's namespace is the default of the whole.
func TestParseRegroupingTakesOtherPrefixes(t *testing.T) {
	got, err := ParseRegrouping([]byte(`<op:document xmlns="urn:oma:xml:poc:list-service"
		xmlns:op="urn:3gpp:ns:mcpttGMOP:1.0" xmlns:x="urn:oma:xml:xdm:extensions"
		xmlns:gi="urn:3gpp:ns:mcpttGroupInfo:1.0"><op:request><op:group-regroup-creation>
		<group><list-service uri="sip:t@example.org">
		<x:supported-services><x:service enabler="urn:example"/>
		<x:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcptt"/></x:supported-services>
		<gi:on-network-temporary><gi:constituent-MCPTT-group-IDs>
		<gi:constituent-MCPTT-group-ID>sip:a@example.org</gi:constituent-MCPTT-group-ID>
		<gi:constituent-MCPTT-group-ID>sip:b@example.org</gi:constituent-MCPTT-group-ID>
		</gi:constituent-MCPTT-group-IDs></gi:on-network-temporary>
		</list-service></group></op:group-regroup-creation></op:request></op:document>`))
	if err != nil || !reflect.DeepEqual(got, temporary) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestOtherDocumentsAreRefused(t *testing.T) {
	_, err := Parse(temporary.MarshalRegrouping())
	testenv.Fails(t, err, "not group")
	_, err = Parse([]byte(`<group xmlns="` + Namespace + `"/>`))
	testenv.Fails(t, err, "no list-service")
	_, err = ParseRegrouping(RegroupingResponse("1"))
	testenv.Fails(t, err, "no group-regroup-creation")
}

func TestOnlyAUniquenessFailureOffersAnID(t *testing.T) {
	offer := OfferID("sip:b@example.org")
	testenv.Contains(t, string(offer), `<xcap-error xmlns="urn:ietf:params:xml:ns:xcap-error"><uniqueness-failure>`+
		`<exists field="group/list-service/@uri"><alt-value>sip:b@example.org</alt-value>`)
	if got, none := OfferedID(offer), OfferedID(InvalidDocument("x")); got != "sip:b@example.org" || none != "" {
		t.Errorf("got %q and %q", got, none)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(ordinary.Marshal())
	f.Add(temporary.MarshalRegrouping())
	f.Add(OfferID("sip:b@example.org"))
	f.Add(RequestWithoutMembers())
	f.Fuzz(func(t *testing.T, data []byte) {
		OfferedID(data)
		IsRequestWithoutMembers(data)
		if bare, err := WithoutMembers(data); err == nil {
			if g, _ := Parse(bare); g.Members != nil {
				t.Errorf("%q are left", g.Members)
			}
		}
		for _, parse := range []func([]byte) (Group, error){Parse, ParseRegrouping} {
			g, err := parse(data)
			if err != nil || len(data) > 4<<10 {
				continue
			}
			again, err := Parse(g.Marshal())
			if err != nil || len(again.Members) != len(g.Members) || len(again.Constituents) != len(g.Constituents) {
				t.Errorf("%+v comes back as %+v, %v", g, again, err)
			}
		}
	})
}
