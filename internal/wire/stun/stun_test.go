package stun

import (
	"bytes"
	"encoding/hex"
	"net/netip"
	"testing"
)

// The pieces of the IPv4 response of RFC 5769 2.2.
const (
	transaction = "2112a442" + "b7e7a701bc34d686fa87dfae"
	software    = "8022000b" + "7465737420766563746f7220"
	address     = "00200008" + "0001a147e112a643"
	signature   = "00080014" + "2b91f599fd9e90c38c7489f92af9ba53f06be7d7" + "80280004" + "c07d4c96"
	password    = "VOkJxbRl1RmTxUk/WvJxBt"
)

func octets(text string) []byte {
	data, _ := hex.DecodeString(text)
	return data
}

func TestTheVectorOfRFC5769(t *testing.T) {
	got := BindingResponse(octets("00010000"+transaction), netip.MustParseAddrPort("192.0.2.1:32853"), "")
	if want := octets("0101000c" + transaction + address); !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
	got = sign(octets("01010000"+transaction+software+address), password)
	if want := octets("0101003c" + transaction + software + address + signature); !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func FuzzBindingResponse(f *testing.F) {
	f.Add(octets("00010000" + transaction))
	f.Fuzz(func(t *testing.T, data []byte) {
		if !IsBindingRequest(data) {
			return
		}
		response := BindingResponse(data, netip.MustParseAddrPort("[::1]:1"), password)
		if !IsMessage(response) || IsBindingRequest(response) || !bytes.Equal(response[4:20], data[4:20]) {
			t.Errorf("%x gets %x", data, response)
		}
	})
}
