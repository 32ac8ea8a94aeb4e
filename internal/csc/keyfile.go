package csc

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"mcxbench/internal/userfile"
)

const (
	keyFileName   = "keys.json"
	keyFileFormat = 1
)

// keyFile is what the bench makes once and keeps, so that a handset need be provisioned only once.
type keyFile struct {
	Format        int    `json:"format"`
	Seed          []byte `json:"seed"`
	CACertificate []byte `json:"ca_certificate"`
	CAKey         []byte `json:"ca_key"`
	TokenKey      []byte `json:"token_key"`
	// Unprovisioned stays set until the keys have been written out for a handset.
	Unprovisioned bool `json:"unprovisioned,omitempty"`
}

func newKeyFile() (keyFile, error) {
	f := keyFile{Format: keyFileFormat, Seed: []byte(rand.Text() + rand.Text())}
	token, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		return f, err
	}
	ca, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return f, err
	}
	self := &x509.Certificate{
		Subject: pkix.Name{CommonName: "mcxbench test CA " + rand.Text()[:6]}, NotBefore: validFrom, NotAfter: validUntil,
		IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true, KeyUsage: x509.KeyUsageCertSign,
	}
	if f.CACertificate, err = x509.CreateCertificate(rand.Reader, self, self, &ca.PublicKey, ca); err != nil {
		return f, err
	}
	f.TokenKey = x509.MarshalPKCS1PrivateKey(token)
	f.CAKey, err = x509.MarshalECPrivateKey(ca)
	return f, err
}

// unstored serves every bench of this process that has no mcx.key_dir.
var unstored = sync.OnceValues(newKeyFile)

func readKeyFile(dir string) (f keyFile, err error) {
	if dir == "" {
		return unstored()
	}
	name := filepath.Join(dir, keyFileName)
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) {
		if err := createKeyFile(name); err != nil {
			return f, err
		}
	}
	data, err := userfile.ReadWithin(name, maxKeyFile)
	if err != nil {
		return f, err
	}
	return parseKeyFile(data)
}

func parseKeyFile(data []byte) (f keyFile, err error) {
	if data, err = userfile.Transcode(data); err != nil { // it may have been copied through an editor
		return f, err
	}
	if err = json.Unmarshal(data, &f); err == nil && f.Format != keyFileFormat {
		err = fmt.Errorf("its format is %d, and this version reads %d", f.Format, keyFileFormat)
	}
	return f, err
}

// keys returns those that are stored. The others derive from the seed.
func (f keyFile) keys() (*Keys, error) {
	k := &Keys{seed: f.Seed, stored: f}
	var errs [3]error
	k.ca, errs[0] = x509.ParseCertificate(f.CACertificate)
	k.caKey, errs[1] = x509.ParseECPrivateKey(f.CAKey)
	k.token, errs[2] = x509.ParsePKCS1PrivateKey(f.TokenKey)
	return k, errors.Join(errs[:]...)
}

// createKeyFile never replaces a file, nor leaves half of one, even if two benches start at once.
func createKeyFile(name string) error {
	f, err := newKeyFile()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
		return err
	}
	f.Unprovisioned = true
	return f.write(name, func(from, to string) error {
		if err := os.Link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
			return nil
		}
		return os.Rename(from, to) // a file system without links
	})
}

// write makes the file under another name, and has move give it its own.
func (f keyFile) write(name string, move func(from, to string) error) error {
	file, err := os.CreateTemp(filepath.Dir(name), "new") // private
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	if err := errors.Join(json.NewEncoder(file).Encode(f), file.Sync(), file.Close()); err != nil {
		return err
	}
	return move(file.Name(), name)
}
