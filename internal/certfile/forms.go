package certfile

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"mcxbench/internal/userfile"
)

// block is one object in a file.
type block struct {
	label string // of PEM; empty for DER
	line  int
	der   []byte
	err   error
}

// armour does not ask for line breaks, which are lost when PEM is pasted or files are joined.
var armour = regexp.MustCompile(`(?s)-{4,} ?BEGIN ([A-Z0-9 ]+?) ?-{4,}([^-]*(?:-[^-]+)*)(-{4,} ?END )?`)

var (
	errPassphrase = errors.New("the key has a passphrase, which nobody is there to enter; " +
		"remove it with: openssl pkey -in FILE -out key.pem")
	errPKCS12 = errors.New("this is a PKCS#12 file (.p12, .pfx); " +
		"convert it with: openssl pkcs12 -in FILE -nodes -out both.pem, and give that as the certificate and the key")
)

// blocks cuts a file into its objects.
func blocks(data []byte) ([]block, error) {
	if all := derBlocks(data); all != nil {
		return all, nil
	}
	decoded, err := userfile.Transcode(data)
	if err != nil {
		return nil, err
	}
	text := string(decoded)
	var all []block
	line, counted := 1, 0
	for _, at := range armour.FindAllStringSubmatchIndex(text, -1) {
		line, counted = line+strings.Count(text[counted:at[0]], "\n"), at[0]
		b, body := block{label: text[at[2]:at[3]], line: line}, text[at[4]:at[5]]
		b.der, err = decodeBase64(body)
		switch {
		case strings.Contains(body, "ENCRYPTED") && strings.Contains(body, "Proc-Type:"):
			b.err = errPassphrase
		case at[6] < 0:
			b.err = errors.New("the block has no END line; the file may have been cut short")
		case err != nil:
			b.err = errors.New("the block is not base64; copy the file again")
		}
		all = append(all, b)
	}
	if der, err := decodeBase64(text); all == nil && err == nil {
		return derBlocks(der), nil
	}
	return all, nil
}

// decodeBase64 also takes the \n of a value that was copied from JSON.
func decodeBase64(text string) ([]byte, error) {
	text = strings.NewReplacer(`\n`, "", `\r`, "").Replace(text)
	return base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
}

// derBlocks is nil unless the data is a row of ASN.1 sequences, with at most white space after them.
func derBlocks(data []byte) (all []block) {
	for len(bytes.TrimSpace(data)) > 0 {
		var value asn1.RawValue
		rest, err := asn1.Unmarshal(data, &value)
		switch {
		case bytes.HasPrefix(data, berPKCS12):
			return []block{{label: "PKCS12"}}
		case err != nil || data[0] != 0x30:
			return nil
		}
		all, data = append(all, block{der: value.FullBytes}), rest
	}
	return all
}

// berPKCS12 is an open length and version 3, with which browsers begin such a file.
var berPKCS12 = []byte{0x30, 0x80, 0x02, 0x01, 0x03}

func (b block) blame(err error) error {
	if b.line == 0 {
		return err
	}
	return fmt.Errorf("line %d: %w", b.line, err)
}

// parseCertificates returns those that it can read, even with an error for another.
func parseCertificates(data []byte) (certificates []*x509.Certificate, err error) {
	all, err := blocks(data)
	for _, b := range all {
		der := b.der
		if first := derBlocks(der); b.label == "TRUSTED CERTIFICATE" && first != nil { // OpenSSL's uses follow it
			der = first[0].der
		}
		switch c, parseErr := x509.ParseCertificate(der); {
		case b.err == nil && parseErr == nil:
			certificates = append(certificates, c)
		case strings.HasSuffix(b.label, "CERTIFICATE") && err == nil:
			err = b.blame(cmp.Or(b.err, parseErr))
		}
	}
	if len(certificates) == 0 && err == nil {
		err = instead("certificate", all)
	}
	return certificates, err
}

func parseKey(data []byte) (crypto.Signer, error) {
	all, err := blocks(data)
	if err != nil {
		return nil, err
	}
	for _, b := range all {
		switch key := b.key(); {
		case b.err == nil && key != nil:
			return key, nil
		case b.encrypted():
			return nil, errPassphrase
		case b.label == "OPENSSH PRIVATE KEY":
			return nil, errors.New("this key is in OpenSSH's format; convert a copy with: ssh-keygen -p -m PEM -f FILE")
		case strings.HasSuffix(b.label, "PRIVATE KEY"):
			return nil, b.blame(cmp.Or(b.err, errors.New("the key is damaged, or is not for RSA, ECDSA or Ed25519")))
		}
	}
	return nil, instead("private key", all)
}

// key goes by the content, since labels are often wrong.
func (b block) key() crypto.Signer {
	if key, err := x509.ParsePKCS8PrivateKey(b.der); err == nil {
		signer, _ := key.(crypto.Signer)
		return signer
	}
	if key, err := x509.ParsePKCS1PrivateKey(b.der); err == nil {
		return key
	}
	if key, err := x509.ParseECPrivateKey(b.der); err == nil {
		return key
	}
	return nil
}

// encrypted is true of OpenSSL's old form, and of the EncryptedPrivateKeyInfo of RFC 5958.
func (b block) encrypted() bool {
	return errors.Is(b.err, errPassphrase) || fits[struct {
		Algorithm pkix.AlgorithmIdentifier
		Data      []byte
	}](b.der)
}

func fits[Structure any](der []byte) bool {
	_, err := asn1.Unmarshal(der, new(Structure))
	return err == nil
}

// contentInfo is that of RFC 2315, which PKCS#12 wraps.
type contentInfo struct{ Type asn1.ObjectIdentifier }

// instead says what a file holds that lacks what is wanted.
func instead(wanted string, all []block) error {
	if len(all) == 0 {
		return fmt.Errorf("no %s is in it: the file is neither PEM nor DER", wanted)
	}
	b, holds := all[0], "something else"
	_, notCertificate := x509.ParseCertificate(b.der)
	_, notRequest := x509.ParseCertificateRequest(b.der)
	_, notPublic := x509.ParsePKIXPublicKey(b.der)
	switch {
	case b.label == "PKCS12", fits[struct {
		Version int
		Content contentInfo
	}](b.der) && b.key() == nil:
		return errPKCS12
	case fits[contentInfo](b.der):
		return errors.New("this is a PKCS#7 file (.p7b), which holds certificates and no key; " +
			"convert it with: openssl pkcs7 -print_certs -in FILE -out chain.pem, adding -inform DER if it is binary")
	case b.key() != nil || b.encrypted():
		holds = "a private key"
	case notCertificate == nil:
		holds = "a certificate"
	case notRequest == nil:
		holds = "a request for a certificate, which an authority has yet to sign"
	case notPublic == nil:
		holds = "a public key"
	case b.label != "":
		holds = fmt.Sprintf("a block named %.40q", b.label)
	}
	return fmt.Errorf("no %s is in it: it holds %s", wanted, holds)
}
