package resourcelist

import (
	"slices"
	"testing"

	"mcxbench/internal/security/xmlenc"
)

var key = xmlenc.NewKey(xmlenc.CSK{}, "sip:a@example.org")

func TestRoundTrip(t *testing.T) {
	uris := []string{"sip:b@example.org", `sip:"<c>"@example.org`}
	for _, k := range []*xmlenc.Key{nil, key} {
		if got, err := Parse(Marshal(k, uris...), key); err != nil || !slices.Equal(got.URIs, uris) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(Marshal(key, "sip:b@example.org"))
	f.Add(Marshal(nil, "sip:b@example.org"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if list, err := Parse(data, key); err == nil && len(data) < 4<<10 {
			if again, err := Parse(Marshal(key, list.URIs...), key); err != nil || len(again.URIs) != len(list.URIs) {
				t.Errorf("%+v comes back as %+v, %v", list, again, err)
			}
		}
	})
}
