package mcinfo

import (
	"bytes"
	"reflect"
	"testing"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
)

var (
	key  = xmlenc.NewKey(xmlenc.CSK{}, "sip:a@example.org")
	full = Info{
		SessionType: Chat, RequestURI: "sip:a@example.org", CallingUserID: "sip:b@example.org", CallingGroupID: "sip:g@example.org",
		Emergency: True, Alert: False, Broadcast: True, AssociatedGroupID: "sip:h@example.org", ClientID: "urn:uuid:1",
	}
)

func TestRoundTripAndSchema(t *testing.T) {
	for _, service := range mc.Services {
		for _, k := range []*xmlenc.Key{nil, key} {
			t.Run(string(service), func(t *testing.T) {
				body := full.Marshal(service, k)
				got, err := Parse(service, body, k)
				if inClear := bytes.Contains(body, []byte(full.RequestURI)); inClear != (k == nil) {
					t.Errorf("the body is %s", body)
				}
				if err != nil || !reflect.DeepEqual(got, full) {
					t.Errorf("got %+v, %v", got, err)
				}
				testenv.Validate(t, string(service)+"-info.xsd", body)
			})
		}
	}
}

func TestOtherServiceIsRefused(t *testing.T) {
	_, err := Parse(mc.MCVideo, full.Marshal(mc.MCPTT, nil), nil)
	testenv.Fails(t, err, "mcpttinfo", "not mcvideoinfo")
}

func FuzzParse(f *testing.F) {
	f.Add(full.Marshal(mc.MCVideo, nil))
	f.Add(full.Marshal(mc.MCVideo, key))
	f.Fuzz(func(t *testing.T, data []byte) {
		if info, err := Parse(mc.MCVideo, data, key); err == nil {
			if again, err := Parse(mc.MCVideo, info.Marshal(mc.MCVideo, key), key); err != nil || !reflect.DeepEqual(again, info) {
				t.Errorf("%+v comes back as %+v, %v", info, again, err)
			}
		}
	})
}
