package ipsec

import (
	"net/netip"
	"testing"

	"mcxbench/internal/testenv"
)

// sample is a set as the network sees it.
func sample() Associations {
	return Associations{
		Local:      End{netip.MustParseAddr("192.0.2.1"), 5062, 5064, 0x1001, 0xf0001002},
		Remote:     End{netip.MustParseAddr("192.0.2.2"), 6062, 6064, 0x2001, 0x2002},
		Algorithms: Algorithms{"hmac-sha-1-96", "aes-cbc"},
		CK:         [16]byte([]byte("0123456789abcdef")), IK: [16]byte([]byte("ghijklmnopqrstuv")),
	}
}

// The salts for the keys of sample: the last four octets of `openssl dgst -sha256 -mac hmac` over the S of annex I.
const gcmSalt, gmacSalt = "\xec\x7b\xe1\x76", "\xc9\x4e\xda\x34"

func TestKeysAreExpanded(t *testing.T) {
	const ck, ik = "0123456789abcdef", "ghijklmnopqrstuv"
	type keys struct{ integrity, encryption, combined string }
	a := sample()
	for algorithms, want := range map[Algorithms]keys{
		{"hmac-sha-1-96", "aes-cbc"}:    {integrity: ik + "\x00\x00\x00\x00", encryption: ck},
		{"hmac-md5-96", "des-ede3-cbc"}: {integrity: ik, encryption: ck + "01234567"},
		{"hmac-md5-96", "null"}:         {integrity: ik},
		{"null", "aes-gcm"}:             {combined: ck + gcmSalt},
		{"aes-gmac", "null"}:            {combined: ik + gmacSalt},
	} {
		expanded, err := algorithms.expand(a.CK, a.IK)
		testenv.Check(t, err)
		got := keys{string(expanded.integrity.key), string(expanded.encryption.key), string(expanded.combined.key)}
		if got != want {
			t.Errorf("%v: got %q, want %q", algorithms, got, want)
		}
	}
}

func TestBadAssociationsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Associations){
		`"aes-gmac" with ealg "aes-cbc"`: func(a *Associations) { a.Integrity = "aes-gmac" },
		`-96" with ealg "aes-gcm"`:       func(a *Associations) { a.Encryption = "aes-gcm" },
		`"null" with ealg "null"`:        func(a *Associations) { a.Algorithms = Algorithms{"null", "null"} },
		`with ealg ""`:                   func(a *Associations) { a.Encryption = "" },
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
		_, err := a.expand(a.CK, a.IK)
		if err == nil {
			err = a.checkEnds()
		}
		testenv.Fails(t, err, want)
	}
}
