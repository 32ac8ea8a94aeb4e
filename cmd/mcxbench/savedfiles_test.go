package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"path/filepath"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

func TestAFileInThePlaceOfAnother(t *testing.T) {
	lab, own := testenv.File(t, "lab.yaml", goodBench), testenv.File(t, "c.yaml", goodCase)
	plan := testenv.File(t, "night.yaml", "cases: [mcptt/6.3.2]\nrepeat: 2")
	const benchAsCase = "is a bench file, not a case file; give it with --config"
	start(t, "run", lab).ends(2, "lab.yaml "+benchAsCase)
	start(t, "doctor", testenv.File(t, "lab.toml", "[ue.at]\nport = 'none'")).ends(2, benchAsCase)
	start(t, "run", plan).ends(2, "give it with --plan")
	start(t, "run", "--plan", lab).ends(2, "is a bench file, not a plan file")
	start(t, "run", "--config", own).ends(2, "is a case file, not a bench file")
	start(t, "run", testenv.File(t, "c.yaml", goodCase+"ue: {}")).ends(2, `unknown key "ue"`)
}

func TestACutLineOfARouteIsAWarning(t *testing.T) {
	log := filepath.Join(testenv.Root(), "internal", "route", "testdata", "last-line-cut.nmea")
	file := testenv.File(t, "c.yaml", goodCase+"- move: {route: '"+log+"'}")
	const warning = "last-line-cut.nmea:4: a sentence is cut short"
	start(t, "check", file).ends(0, warning, "a good case file")
	start(t, "run", file, "--set", "gnss.location1.latitude=35.7442", "--set", "gnss.location1.longitude=139.6958").
		ends(0, warning)
}

func TestDoctorChecksTheDatesOfALabsCertificate(t *testing.T) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	testenv.Check(t, err)
	keyDER, err := x509.MarshalECPrivateKey(key)
	testenv.Check(t, err)
	keyPEM := pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: keyDER})
	keyFile := testenv.File(t, "key.pem", "\ufeff"+string(keyPEM))
	for _, c := range []struct {
		from, until int // in days from now
		status      int
		want        string
	}{
		{-9, -1, 3, "expired on"}, {1, 90, 3, "not valid until"}, {-9, 2, 0, "within a week"}, {-9, 90, 0, "fits its key"},
	} {
		own := &x509.Certificate{NotBefore: time.Now().AddDate(0, 0, c.from), NotAfter: time.Now().AddDate(0, 0, c.until)}
		der, err := x509.CreateCertificate(rand.Reader, own, own, key.Public(), key)
		testenv.Check(t, err)
		sets := "mcx.tls.key=" + keyFile + " mcx.tls.certificate=" + testenv.File(t, "lab.cer", string(der))
		startDoctor(t, sets).ends(c.status, "lab.cer", c.want)
	}
}
