package eccsi

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func TestRFC6507AppendixA(t *testing.T) {
	data, err := os.ReadFile(testenv.Shared(t, "vectors/vectors.json"))
	testenv.Check(t, err)
	var file struct {
		Values map[string]string `json:"rfc6507_appendix_A"`
	}
	testenv.Check(t, json.Unmarshal(data, &file))
	v := func(name string) []byte {
		text := file.Values[name]
		value, err := hex.DecodeString(strings.Repeat("0", len(text)%2) + text)
		testenv.Check(t, err)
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
