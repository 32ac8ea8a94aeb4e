package mikey

import "testing"

func TestROCRates(t *testing.T) {
	for _, c := range []struct {
		name   string
		policy []byte
		want   uint16
	}{
		{"TS 33.180 table E.3.2-1", []byte{0, 1, 6, 1, 1, 16, 4, 1, 12, 5, 1, 0, 6, 1, 0, 20, 1, 16}, 0},
		{"as table E.2.2-1", []byte{0, 1, 6, 2, 1, 4, 13, 1, 1, 18, 1, 4, 19, 1, 0, 20, 1, 16}, 1},
		{"no rate", []byte{2, 1, 4}, 1},
		{"a rate of two octets, for SRTP alone", []byte{2, 1, 0, 14, 1, 4, 13, 2, 1, 2}, 258},
		{"a rate without the transform", []byte{13, 1, 1}, 0},
		{"cut short", []byte{2, 1, 4, 13, 2, 1}, 0},
	} {
		l := Layout{
			Sessions: []Session{{ID: 2, Policies: []byte{7}}, {ID: 3, Policies: []byte{1}}, {ID: 200, Policies: []byte{7}}},
			Payloads: []Payload{{Kind: PayloadPolicy, PolicyNumber: 7, Data: c.policy}},
		}
		if got, want := l.rocRates(), (ROCRates{2: c.want}); got != want {
			t.Errorf("%s: got %v, want %v", c.name, got, want)
		}
	}
}
