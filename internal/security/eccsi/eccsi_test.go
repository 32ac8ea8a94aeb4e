package eccsi

import (
	"bytes"
	"encoding/hex"
	"slices"
	"testing"

	"mcxbench/internal/testenv"
)

// appendixA is the test data of RFC 6507 (M. Groves), appendix A, under the names that it has there.
var appendixA = map[string]string{
	"ID":   "323031312D30320074656C3A2B34343737303039303031323300",
	"KSAK": "012345",
	"v":    "023456",
	"j":    "034567",
	"KPAK": "0450D4670BDE75244F28D2838A0D25558A7A72686D4522D4C8273FB6442AEBFA" +
		"93DBDD37551AFD263B5DFD617F3960C65A8C298850FF99F20366DCE7D4367217F4",
	"PVT": "04758A142779BE89E829E71984CB40EF758CC4AD775FC5B9A3E1C8ED52F6FA36" +
		"D9A79D247692F4EDA3A6BDAB77D6AA6474A464AE4934663C5265BA7018BA091F79",
	"HS":  "490F3FEBBC1C902F6289723D7F8CBF79DB88930849D19F38F0295B5C276C14D1",
	"SSK": "23F374AE1F4033F3E9DBDDAAEF20F4CF0B86BBD5A138A5AE9E7E006B34489A0D",
	"M":   "6D65737361676500",
	"r":   "269D4C8FDEB66A74E4EF8C0D5DCC597DDFE6029C2AFFC4936008CD2CC1045D81",
	"s":   "E09B528D0EF8D6DF1AA3ECBF80110CFCEC9FC68252CEBB679F4134846940CCFD",
}

func TestRFC6507AppendixA(t *testing.T) {
	v := func(name string) []byte {
		value, err := hex.DecodeString(appendixA[name])
		if err != nil || len(value) == 0 {
			t.Fatalf("the appendix has no value %s: %v", name, err)
		}
		return value
	}
	master, id := NewMaster(v("KSAK")), v("ID")
	kpak := master.PublicKey()
	ssk, pvt := master.Issue(id, v("v"))
	signature := sign(kpak, id, ssk, pvt, v("M"), integer(v("j")))
	for name, got := range map[string][]byte{"KPAK": kpak, "SSK": ssk, "PVT": signature[64:], "HS": hs(kpak, id, pvt), "r": signature[:32], "s": signature[32:64]} {
		if !bytes.Equal(got, v(name)) {
			t.Errorf("%s: got %x, want %x", name, got, v(name))
		}
	}
	testenv.Check(t, Validate(kpak, id, ssk, pvt))
	testenv.Check(t, Verify(kpak, id, v("M"), signature))
}

func TestWrongSignaturesAreRefused(t *testing.T) {
	master, id, message := NewMaster([]byte("master")), []byte("alice"), []byte("message")
	kpak := master.PublicKey()
	ssk, pvt := master.Issue(id, []byte("v"))
	signature, err := Sign(kpak, id, ssk, pvt, message)
	testenv.Check(t, err)
	testenv.Check(t, Verify(kpak, id, message, signature))

	testenv.Fails(t, Verify(kpak, id, []byte("other"), signature), "is wrong")
	testenv.Fails(t, Verify(kpak, []byte("bob"), message, signature), "is wrong")
	testenv.Fails(t, Verify(NewMaster([]byte("other")).PublicKey(), id, message, signature), "is wrong")
	testenv.Fails(t, Verify(kpak, id, message, slices.Concat(make([]byte, 64), pvt)), "is wrong")
	testenv.Fails(t, Verify(kpak, id, message, signature[1:]), "128 octets, want 129")
	testenv.Fails(t, Verify(nil, id, message, signature), "KPAK is not")
	for i := range signature {
		damaged := bytes.Clone(signature)
		damaged[i] ^= 1
		testenv.Fails(t, Verify(kpak, id, message, damaged))
	}
	_, err = Sign(kpak, id, nil, pvt, message)
	testenv.Fails(t, err, "0 and 65 octets")
}
