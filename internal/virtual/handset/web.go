package handset

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"time"

	"mcxbench/internal/wire/xmldoc"
)

// webTimeout is on the wall clock.
const webTimeout = time.Minute

// newWebClient reaches hosts that have names through the proxy, so it resolves none. It offers one group for
// the key exchange, since Go's default makes two key pairs for each connection.
func (h *Handset) newWebClient() *http.Client {
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(h.behaviour.trustedCA)
	return &http.Client{
		Timeout:       webTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &http.Transport{
			TLSClientConfig: &tls.Config{RootCAs: roots, CurvePreferences: []tls.CurveID{tls.CurveP256}},
			Proxy: func(r *http.Request) (*url.URL, error) {
				if _, err := netip.ParseAddr(r.URL.Hostname()); err == nil {
					return nil, nil
				}
				return url.Parse(find(h.session.initial, "http-proxy"))
			},
			DialContext: func(ctx context.Context, _, address string) (net.Conn, error) {
				if _, err := netip.ParseAddrPort(address); err != nil {
					return nil, err
				}
				conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
				if err != nil {
					return nil, err
				}
				return lingering{conn.(*net.TCPConn)}, nil
			},
		},
	}
}

// lingering is a connection whose Close waits for the server's. So the skipping clock stands still
// until the server has read the client's last words, such as the alert that ends a TLS handshake.
type lingering struct{ *net.TCPConn }

func (c lingering) Close() error {
	if c.CloseWrite() == nil && c.SetReadDeadline(time.Now().Add(webTimeout)) == nil {
		_, _ = io.Copy(io.Discard, c.TCPConn)
	}
	return c.TCPConn.Close()
}

var (
	errTokenRefused = errors.New("401")
	errConflict     = errors.New("409") // it comes with the body
)

// fetch blocks, so the skipping clock stands still for it. It returns the body, or the Location of a redirection.
func (h *Handset) fetch(method, address string, form url.Values, token string) ([]byte, error) {
	return h.fetchWith(method, address, webBody{form: form}, token)
}

// webBody is a form, a document or neither.
type webBody struct {
	form      url.Values
	xml       []byte
	mediaType string // of the document, unless it is application/xml
}

func (h *Handset) fetchWith(method, address string, b webBody, token string) ([]byte, error) {
	request, err := http.NewRequest(method, address, nil)
	if err != nil || !h.online() {
		return nil, errors.Join(err, errors.New("not sent"))
	}
	request.Host = "" // so that it follows the URL
	request.Header.Set("Cache-Control", "no-cache")
	if b.xml != nil {
		request.Header.Set("Content-Type", cmp.Or(b.mediaType, "application/xml"))
	}
	if b.form != nil {
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	outgoingHTTP.apply(h, &sentHTTP{Request: request, form: b.form})
	hasToken, content := request.Header.Get("Authorization") != "", append([]byte(b.form.Encode()), b.xml...)
	if editor := h.config.Editor; editor != nil {
		content = editor.HTTP(request, content)
	}
	setContent(request, content)
	response, err := h.session.web.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(io.LimitReader(response.Body, xmldoc.MaxSize))
	switch status := response.StatusCode; {
	case status == http.StatusOK || status == http.StatusCreated:
		return body, err
	case status == http.StatusConflict:
		return body, errConflict
	case status == http.StatusFound:
		return []byte(response.Header.Get("Location")), nil
	case status == http.StatusUnauthorized && hasToken:
		return nil, errTokenRefused
	}
	return nil, errors.New(response.Status)
}

// setContent does for a request what http.NewRequest does with a body.
func setContent(r *http.Request, content []byte) {
	if len(content) == 0 {
		return
	}
	r.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }
	r.Body, r.ContentLength = io.NopCloser(bytes.NewReader(content)), int64(len(content))
}

func (h *Handset) refreshToken() error {
	return h.askForTokens(url.Values{"grant_type": {"refresh_token"}, "refresh_token": {h.session.tokens.Refresh}})
}

// fetchAsUser refreshes a token that is refused (TS 33.180 B.5).
func (h *Handset) fetchAsUser(method, address string, b webBody) ([]byte, error) {
	s := h.session
	body, err := h.fetchWith(method, address, b, s.tokens.Access)
	if !errors.Is(err, errTokenRefused) || !h.behaviour.refreshesToken {
		return body, err
	}
	err = h.refreshToken()
	if err != nil {
		return nil, err
	}
	return h.fetchWith(method, address, b, s.tokens.Access)
}
