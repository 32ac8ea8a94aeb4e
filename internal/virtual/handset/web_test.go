package handset

import (
	"crypto/tls"
	"errors"
	"log"
	"net/http"
	"net/http/httptest"
	"testing"

	"mcxbench/internal/testenv"
)

// lines is a log that can be read while it is written.
type lines chan string

func (l lines) Write(line []byte) (int, error) {
	l <- string(line)
	return len(line), nil
}

func TestTheServerKnowsOfARefusedCertificateBeforeTheHandsetGoesOn(t *testing.T) {
	heard, web := make(lines, 1), httptest.NewUnstartedServer(nil)
	web.Config.ErrorLog = log.New(heard, "", 0)
	web.StartTLS()
	defer web.Close()
	h := newHandset(Config{}) // which trusts no CA
	h.session = &session{}
	h.session.web = h.newWebClient()
	for range 50 {
		_, err := h.fetch(http.MethodGet, web.URL, nil, "")
		if _, refused := errors.AsType[*tls.CertificateVerificationError](err); !refused {
			t.Fatalf("got %v, want a refused certificate", err)
		}
		if len(heard) == 0 {
			t.Fatal("the server has not yet heard of it")
		}
		testenv.Contains(t, <-heard, "bad certificate")
	}
}
