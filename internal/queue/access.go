package queue

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"mcxbench/internal/certfile"
	"mcxbench/internal/userfile"
)

// readFiles is a nats.Option. The files are read again for each connection, so a worker picks up renewed ones.
func (a Access) readFiles(o *nats.Options) error {
	var certificate nats.TLSCertHandler
	var authorities nats.RootCAsHandler
	if a.Cert != "" {
		certificate = a.certificate
	}
	if a.CA != "" {
		authorities = func() (*x509.CertPool, error) { return certfile.Authorities(a.CA) }
	}
	if certificate != nil || authorities != nil {
		if err := nats.ClientTLSConfig(certificate, authorities)(o); err != nil {
			return err
		}
	}
	if a.Credentials == "" {
		return nil
	}
	user := func() (string, error) {
		c, err := a.credentials()
		if err != nil {
			return "", err
		}
		return c.UserJWT()
	}
	sign := func(nonce []byte) ([]byte, error) {
		c, err := a.credentials()
		if err != nil {
			return nil, err
		}
		return c.SignatureCB(nonce)
	}
	return nats.UserJWT(user, sign)(o)
}

// certificate names a wrong date, of which the server would say only "bad certificate".
func (a Access) certificate() (tls.Certificate, error) {
	pair, err := certfile.Pair(a.Cert, a.Key)
	if err != nil {
		return pair, err
	}
	if err := certfile.CheckDates(tls.Certificate{Certificate: pair.Certificate[:1]}, time.Now()); err != nil {
		return pair, fmt.Errorf("%s: %w", a.Cert, err)
	}
	return pair, nil
}

// credentials returns options that hold only the callbacks for the credentials file.
func (a Access) credentials() (o nats.Options, err error) {
	data, err := userfile.ReadWithin(a.Credentials, certfile.MaxSize)
	if err == nil {
		data, err = userfile.Transcode(data)
	}
	if err == nil {
		err = nats.UserCredentialBytes(data)(&o)
	}
	if err != nil {
		return o, fmt.Errorf("%s: %w", a.Credentials, err)
	}
	return o, nil
}
