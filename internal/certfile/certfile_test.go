package certfile

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/pem"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"mcxbench/internal/testenv"
)

var (
	from  = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	until = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
)

// issue makes a leaf, an intermediate that ends a year earlier, and a root, in DER, and the leaf's key.
func issue(t testing.TB) (chain [][]byte, key []byte) {
	var issuer *x509.Certificate
	var issuerKey *ecdsa.PrivateKey
	for _, name := range []string{"root", "intermediate", "mcx.example"} {
		own, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		testenv.Check(t, err)
		c := &x509.Certificate{Subject: pkix.Name{CommonName: name}, NotBefore: from, NotAfter: until}
		switch name {
		case "root":
			issuer, issuerKey = c, own
		case "intermediate":
			c.NotAfter = until.AddDate(-1, 0, 0)
		}
		der, err := x509.CreateCertificate(rand.Reader, c, issuer, own.Public(), issuerKey)
		testenv.Check(t, err)
		chain, issuer, issuerKey = slices.Insert(chain, 0, der), c, own
	}
	key, err := x509.MarshalPKCS8PrivateKey(issuerKey)
	testenv.Check(t, err)
	return chain, key
}

func armoured(label string, ders ...[]byte) (text string) {
	for _, der := range ders {
		text += string(pem.EncodeToMemory(&pem.Block{Type: label, Bytes: der}))
	}
	return text
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	chain, key := issue(t)
	replacing := func(old, with string) func(string, ...[]byte) string {
		return func(label string, ders ...[]byte) string {
			return strings.ReplaceAll(armoured(label, ders...), old, with)
		}
	}
	for name, save := range map[string]func(string, ...[]byte) string{
		"clean":                  armoured,
		"CR":                     replacing("\n", "\r"),
		"indented":               replacing("\n", " \r\n\t "),
		"on one line":            replacing("\n", ""),
		"from JSON":              replacing("\n", `\n`),
		"a mark on each block":   replacing("-----BEGIN", "\ufeff-----BEGIN"),
		"text before each block": replacing("-----BEGIN", "Bag Attributes\nsubject=CN = Caf\xe9 - a\n-----BEGIN"),
		"DER":                    func(_ string, ders ...[]byte) string { return string(slices.Concat(ders...)) },
		"bare base64": func(_ string, ders ...[]byte) string {
			return base64.StdEncoding.EncodeToString(slices.Concat(ders...)) + "\r\n"
		},
		"UTF-16": func(label string, ders ...[]byte) string {
			text, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(armoured(label, ders...))
			return text
		},
	} {
		certificates := testenv.File(t, "c", save("CERTIFICATE", chain[2], chain[0], chain[1], chain[0]))
		pair, err := Pair(certificates, testenv.File(t, "k", save("PRIVATE KEY", key)))
		if err != nil || !slices.EqualFunc(pair.Certificate, chain, bytes.Equal) {
			t.Errorf("%s: %d certificates, %v", name, len(pair.Certificate), err)
		}
		if _, err := Authorities(certificates); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestErrorsNameTheFileAndItsContent(t *testing.T) {
	chain, key := issue(t)
	_, otherKey := issue(t)
	good, goodKey := armoured("CERTIFICATE", chain...), armoured("PRIVATE KEY", key)
	for _, c := range [][3]string{
		{goodKey, good, "c.pem: no certificate is in it: it holds a private key"},
		{good, good, "k.pem: no private key is in it: it holds a certificate"},
		{"", goodKey, "c.pem: no certificate is in it: the file is neither PEM nor DER"},
		{good[:len(good)-60], goodKey, "the block has no END line"},
		{"\n" + strings.Replace(good, "M", "…", 1), goodKey, "c.pem: line 2: the block is not base64"},
		{good, armoured("PRIVATE KEY", otherKey), "k.pem belongs to no certificate in"},
		{good, armoured("OPENSSH PRIVATE KEY", []byte("x")), "ssh-keygen"},
		{"\x30\x80\x02\x01\x03\x30\x80", goodKey, "PKCS#12"},
	} {
		_, err := Pair(testenv.File(t, "c.pem", c[0]), testenv.File(t, "k.pem", c[1]))
		testenv.Fails(t, err, c[2])
	}
	_, err := RSAKey(testenv.File(t, "k.pem", goodKey))
	testenv.Fails(t, err, "k.pem", "not an RSA key")
}

func TestDatesOfTheWholeChain(t *testing.T) {
	chain, key := issue(t)
	both := testenv.File(t, "both.pem", armoured("PRIVATE KEY", key)+armoured("CERTIFICATE", chain...))
	pair, err := Pair(both, both)
	testenv.Check(t, err)
	testenv.Check(t, CheckDates(pair, from))
	testenv.Fails(t, CheckDates(pair, from.Add(-time.Hour)), "mcx.example", "not valid until 2020-01-01")
	testenv.Fails(t, CheckDates(pair, until.Add(-time.Hour)), "intermediate", "expired on 2029-01-01")
	testenv.Fails(t, CheckDates(pair, until.Add(time.Hour)), "mcx.example", "expired on 2030-01-01")
}

// A file that is refused must load after the command that the refusal gives.
func TestFilesThatOpenSSLWrites(t *testing.T) {
	program, dir := testenv.Program(t, "openssl", "openssl"), t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	openssl := func(args string) {
		t.Helper()
		command := exec.CommandContext(t.Context(), program, strings.Fields(args)...)
		command.Dir = dir
		if out, err := command.CombinedOutput(); err != nil {
			t.Fatalf("openssl %s: %v: %s", args, err, out)
		}
	}
	openssl("req -x509 -newkey rsa:2048 -nodes -subj /CN=mcx.example -keyout k -out c")
	for _, c := range []struct{ args, role, refusal, mend string }{
		{"x509 -in c -outform DER", "certificate", "", ""},
		{"x509 -in c -text", "certificate", "", ""},
		{"x509 -in c -trustout -addtrust serverAuth", "certificate", "", ""},
		{"rsa -in k -traditional", "key", "", ""},
		{"rsa -in k -traditional -outform DER", "key", "", ""},
		{"pkcs8 -topk8 -nocrypt -in k -outform DER", "key", "", ""},
		{"pkcs8 -topk8 -in k -passout pass:word", "key", "passphrase", "pkey -passin pass:word"},
		{"pkcs8 -topk8 -in k -passout pass:word -outform DER", "key", "passphrase", "pkey -passin pass:word"},
		{"rsa -in k -traditional -aes128 -passout pass:word", "key", "passphrase", "pkey -passin pass:word"},
		{"pkcs12 -export -in c -inkey k -passout pass:word", "key", "PKCS#12", "pkcs12 -nodes -passin pass:word"},
		{"pkcs12 -export -in c -inkey k -passout pass:", "certificate", "PKCS#12", "pkcs12 -nodes -passin pass:"},
		{"crl2pkcs7 -nocrl -certfile c", "certificate", "PKCS#7", "pkcs7 -print_certs"},
		{"req -new -key k -subj /CN=mcx.example", "certificate", "a request for a certificate", ""},
		{"pkey -in k -pubout", "key", "a public key", ""},
	} {
		load := func(name string) error {
			if c.role == "key" {
				_, err := RSAKey(in(name))
				return err
			}
			_, err := Pair(in(name), in("k"))
			return err
		}
		openssl(c.args + " -out saved")
		if err := load("saved"); c.refusal != "" {
			testenv.Fails(t, err, "saved", c.refusal)
		} else if err != nil {
			t.Errorf("%s: %v", c.args, err)
		}
		if c.mend != "" {
			openssl(c.mend + " -in saved -out mended")
			testenv.Check(t, load("mended"))
		}
		testenv.Check(t, os.Remove(in("saved")))
	}
}

func FuzzParse(f *testing.F) {
	chain, key := issue(f)
	f.Add([]byte(armoured("TRUSTED CERTIFICATE", chain[0]) + armoured("PRIVATE KEY", key)))
	f.Add(slices.Concat(chain[0], key))
	f.Fuzz(func(t *testing.T, data []byte) {
		if all, err := parseCertificates(data); len(all) == 0 && err == nil {
			t.Error("neither a certificate nor an error")
		}
		if key, err := parseKey(data); (key == nil) == (err == nil) {
			t.Errorf("a key of type %T, and the error %v", key, err)
		}
	})
}
