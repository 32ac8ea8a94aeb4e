package csc

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/binary"
	"encoding/pem"
	"fmt"
	"net/netip"
	"path/filepath"
	"sync"
	"time"

	"mcxbench/internal/certfile"
	"mcxbench/internal/security/identity"
	"mcxbench/internal/security/kdf"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/kms"
)

const maxKeyFile = 64 << 10 // of keys.json

// Keys are the long-term keys of the servers. They are for tests, and protect nothing of worth.
type Keys struct {
	KMS       *identity.Authority
	TrK, InK  kms.SharedKey
	Transport kms.Protection

	file   string // empty unless they are stored
	stored keyFile
	seed   []byte
	ca     *x509.Certificate
	caKey  *ecdsa.PrivateKey
	token  *rsa.PrivateKey
}

// Certificates are good from long ago, since a handset on a simulated cell may not know the date.
var (
	validFrom  = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	validUntil = time.Date(2049, 12, 31, 0, 0, 0, 0, time.UTC)
)

// authorities spares the benches of one process the work of making the same KMS again.
var authorities struct {
	sync.Mutex
	name string
	last *identity.Authority
}

func loadKeys(s *settings.Settings) (*Keys, error) {
	mcx := s.MCX
	f, err := readKeyFile(mcx.KeyDir)
	var k *Keys
	if err == nil {
		k, err = f.keys()
	}
	if err != nil {
		return nil, fmt.Errorf("mcx.key_dir: %s: %w", filepath.Join(mcx.KeyDir, keyFileName), err)
	}
	if mcx.KeyDir != "" {
		if k.file, err = filepath.Abs(filepath.Join(mcx.KeyDir, keyFileName)); err != nil {
			return nil, fmt.Errorf("mcx.key_dir: %w", err)
		}
	}
	if name := mcx.OAuth.TokenKey; name != "" {
		if k.token, err = certfile.RSAKey(name); err != nil {
			return nil, fmt.Errorf("mcx.oauth.token_key: %w", err)
		}
	}
	k.TrK, k.InK = k.transportKey("TrK", mcx.TrK), k.transportKey("InK", mcx.InK)
	k.Transport = kms.Derive(mcx.KMSUser, k.TrK, &k.InK)

	uri, seed := "kms."+string(mcx.Domain), k.derive("KMS")
	period := uint64(mcx.KeyPeriod / time.Second)
	authorities.Lock()
	defer authorities.Unlock()
	if name := fmt.Sprintf("%s %d %x", uri, period, seed); authorities.name != name {
		authorities.name, authorities.last = name, identity.NewAuthority(uri, period, 0, [32]byte(seed))
	}
	k.KMS = authorities.last
	return k, nil
}

func (k *Keys) derive(label string) []byte { return kdf.Derive(k.seed, 0, []byte(label)) }

func (k *Keys) transportKey(name string, given settings.TransportKey) kms.SharedKey {
	if given != (settings.TransportKey{}) {
		return kms.SharedKey{ID: given.ID, Key: given.Key}
	}
	return kms.SharedKey{ID: [4]byte(k.derive(name + " ID")), Key: [32]byte(k.derive(name))}
}

// GMK is the same for a group from run to run, since a handset may keep it.
func (k *Keys) GMK(group string) mikey.Key {
	secret, public := k.derive("GMK "+group), k.derive("GMK-ID "+group)
	return mikey.Key{ID: binary.BigEndian.Uint32(public) >> 4, Key: [16]byte(secret), Rand: public[16:]}
}

// CA is the certificate that a handset must trust, in PEM.
func (k *Keys) CA() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: k.ca.Raw})
}

// TokenKey is the public key that tokens are verified with, in PEM.
func (k *Keys) TokenKey() []byte {
	der, _ := x509.MarshalPKIXPublicKey(&k.token.PublicKey) // an RSA key always can be
	return pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der})
}

func (c *Core) serverCertificate() (tls.Certificate, error) {
	if files := c.settings.MCX.TLS; files.Certificate != "" {
		certificate, err := certfile.Pair(files.Certificate, files.Key)
		if err != nil {
			err = fmt.Errorf("mcx.tls: %w", err)
		}
		return certificate, err
	}
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return tls.Certificate{}, err
	}
	leaf := &x509.Certificate{
		Subject: pkix.Name{CommonName: "mcxbench"}, NotBefore: validFrom, NotAfter: validUntil, KeyUsage: x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth}, DNSNames: []string{c.host("*"), c.host("xcap.cms"), c.host("xcap.gms")},
	}
	for _, a := range []netip.AddrPort{c.Addresses.Auth, c.Addresses.Token, c.Addresses.Proxy} {
		leaf.IPAddresses = append(leaf.IPAddresses, a.Addr().AsSlice())
	}
	der, err := x509.CreateCertificate(rand.Reader, leaf, c.ca, &key.PublicKey, c.caKey)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key}, err
}
