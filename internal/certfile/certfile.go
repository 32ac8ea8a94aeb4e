// Package certfile reads a lab's certificates and private keys as people save them: PEM in any text encoding,
// DER, or bare base64. Any other form is refused by name, with the command that converts it.
package certfile

import (
	"crypto"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/userfile"
)

// Limits of a file.
const (
	MaxSize   = 64 << 10
	MaxBundle = 1 << 20 // of authorities
)

// read names the file in any error.
func read[T any](name string, limit int64, parse func([]byte) (T, error)) (value T, err error) {
	data, err := userfile.ReadWithin(name, limit)
	if err == nil {
		value, err = parse(data)
	}
	if err != nil {
		return value, fmt.Errorf("%s: %w", name, err)
	}
	return value, nil
}

// Pair reads a certificate with its chain, in any order, and its key. One file may hold both.
func Pair(certificateFile, keyFile string) (tls.Certificate, error) {
	chain, err := read(certificateFile, MaxSize, parseCertificates)
	if err != nil {
		return tls.Certificate{}, err
	}
	key, err := read(keyFile, MaxSize, parseKey)
	if err != nil {
		return tls.Certificate{}, err
	}
	own := slices.IndexFunc(chain, func(c *x509.Certificate) bool {
		public, ok := c.PublicKey.(interface{ Equal(crypto.PublicKey) bool })
		return ok && public.Equal(key.Public())
	})
	if own < 0 {
		return tls.Certificate{}, fmt.Errorf("the key in %s belongs to no certificate in %s", keyFile, certificateFile)
	}
	pair := tls.Certificate{PrivateKey: key, Leaf: chain[own]}
	for _, c := range leafFirst(chain, own) {
		pair.Certificate = append(pair.Certificate, c.Raw)
	}
	return pair, nil
}

// leafFirst puts each certificate before its issuer's, as TLS 1.2 demands. Any others follow.
func leafFirst(chain []*x509.Certificate, leaf int) (sorted []*x509.Certificate) {
	chain = slices.Clone(chain)
	for next := leaf; next >= 0; {
		c := chain[next]
		sorted, chain = append(sorted, c), slices.DeleteFunc(chain, c.Equal)
		next = slices.IndexFunc(chain, func(o *x509.Certificate) bool { return slices.Equal(o.RawSubject, c.RawIssuer) })
	}
	return append(sorted, chain...)
}

// RSAKey reads a private key that must be one for RSA.
func RSAKey(name string) (*rsa.PrivateKey, error) {
	return read(name, MaxSize, func(data []byte) (*rsa.PrivateKey, error) {
		key, err := parseKey(data)
		if rsaKey, isRSA := key.(*rsa.PrivateKey); isRSA || err != nil {
			return rsaKey, err
		}
		return nil, errors.New("this is not an RSA key; make one with: openssl genrsa -out key.pem 2048")
	})
}

// Authorities reads the certificates that a peer's is checked against.
func Authorities(name string) (*x509.CertPool, error) {
	return read(name, MaxBundle, func(data []byte) (*x509.CertPool, error) {
		// A system's bundle may hold one that Go cannot read, and the others still serve.
		all, err := parseCertificates(data)
		if len(all) == 0 {
			return nil, err
		}
		pool := x509.NewCertPool()
		for _, c := range all {
			pool.AddCert(c)
		}
		return pool, nil
	})
}

// CheckDates returns an error if the certificate, or one in its chain, is not valid at that time.
func CheckDates(pair tls.Certificate, at time.Time) error {
	const layout = "2006-01-02 15:04 MST"
	for _, der := range pair.Certificate {
		switch c, err := x509.ParseCertificate(der); {
		case err != nil:
			return err
		case at.After(c.NotAfter):
			return fmt.Errorf("the certificate %q expired on %s", c.Subject, c.NotAfter.Format(layout))
		case at.Before(c.NotBefore):
			return fmt.Errorf("the certificate %q is not valid until %s", c.Subject, c.NotBefore.Format(layout))
		}
	}
	return nil
}
