package ipsec

import (
	"net/netip"
	"testing"

	"mcxbench/internal/testenv"
)

// sample is a set as the network sees it.
func sample() Associations {
	return Associations{
		Local:     End{netip.MustParseAddr("192.0.2.1"), 5062, 5064, 0x1001, 0xf0001002},
		Remote:    End{netip.MustParseAddr("192.0.2.2"), 6062, 6064, 0x2001, 0x2002},
		Integrity: "hmac-sha-1-96", Encryption: "aes-cbc",
		CK: [16]byte([]byte("0123456789abcdef")), IK: [16]byte([]byte("ghijklmnopqrstuv")),
	}
}

func TestKeysAreExpanded(t *testing.T) {
	for _, c := range []struct{ integrity, encryption, ik, ck string }{
		{"hmac-sha-1-96", "aes-cbc", "ghijklmnopqrstuv\x00\x00\x00\x00", "0123456789abcdef"},
		{"hmac-md5-96", "des-ede3-cbc", "ghijklmnopqrstuv", "0123456789abcdef01234567"},
		{"hmac-md5-96", "null", "ghijklmnopqrstuv", ""},
	} {
		a := sample()
		a.Integrity, a.Encryption = c.integrity, c.encryption
		if i, e, err := a.transforms(); err != nil || string(i.key) != c.ik || string(e.key) != c.ck {
			t.Errorf("%s with %s: got %q, %q, %v", c.integrity, c.encryption, i.key, e.key, err)
		}
	}
}

func TestBadAssociationsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Associations){
		`integrity algorithm "aes-gmac"`: func(a *Associations) { a.Integrity = "aes-gmac" },
		`encryption algorithm ""`:        func(a *Associations) { a.Encryption = "" },
		"not 0.0.0.0":                    func(a *Associations) { a.Local.Addr = netip.IPv4Unspecified() },
		"not invalid IP":                 func(a *Associations) { a.Remote.Addr = netip.Addr{} },
		"port of 192.0.2.2 is 0":         func(a *Associations) { a.Remote.PortC = 0 },
		"are 0 and 8194":                 func(a *Associations) { a.Remote.SPIC = 0 },
		"are 8194 and 8194":              func(a *Associations) { a.Remote.SPIC = a.Remote.SPIS },
		"the other IPv6":                 func(a *Associations) { a.Remote.Addr = netip.MustParseAddr("2001:db8::2") },
		"cannot be told apart":           func(a *Associations) { a.Local.PortC, a.Remote.PortC = a.Local.PortS, a.Remote.PortS },
	} {
		a := sample()
		spoil(&a)
		_, _, err := a.transforms()
		if err == nil {
			err = a.checkEnds()
		}
		testenv.Fails(t, err, want)
	}
}
