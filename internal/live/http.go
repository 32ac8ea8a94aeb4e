package live

import (
	"crypto/sha256"
	"crypto/subtle"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strings"
	"time"
)

const (
	maxHeader = 16 << 10
	patience  = 10 * time.Second       // with a browser that does not read or write
	pace      = 100 * time.Millisecond // between two states
	heartbeat = 5 * time.Second        // lets the page tell a quiet bench from a lost one
)

var (
	//go:embed page.html
	markup string
	//go:embed page.js
	script string
)

func (p *Page) handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = io.WriteString(w, markup+"<script>"+script+"</script>\n")
	})
	mux.HandleFunc("GET /state", p.stream)
	mux.HandleFunc("POST /stop", func(http.ResponseWriter, *http.Request) { p.update(func(s *state) { s.Stopping = true }) })
	for word, yes := range map[string]bool{"yes": true, "no": false} {
		mux.HandleFunc("POST /answer/{id}/"+word, func(w http.ResponseWriter, r *http.Request) {
			if !p.answer(r.PathValue("id"), yes) {
				http.Error(w, "That question was no longer open; the answer was not used.", http.StatusConflict)
			}
		})
	}
	return p.guard(http.NewCrossOriginProtection().Handler(mux))
}

func (p *Page) guard(next http.Handler) http.Handler {
	hash := sha256.Sum256([]byte(strings.ReplaceAll(script, "\r\n", "\n"))) // as a browser reads it
	policy := "default-src 'none'; style-src 'unsafe-inline'; connect-src 'self'; img-src data:; frame-ancestors 'none'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		switch {
		case !p.ownHost(r):
			http.Error(w, "This is not a name of the bench. Open the address that mcxbench printed.", http.StatusMisdirectedRequest)
		case p.config.Token != "" && subtle.ConstantTimeCompare([]byte(r.URL.Query().Get("token")), []byte(p.config.Token)) != 1:
			http.Error(w, "The token is missing or wrong. Open the whole address that mcxbench printed.", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// ownHost keeps out a site whose name has been pointed at this machine. The port is free, for tunnels.
func (p *Page) ownHost(r *http.Request) bool {
	host := (&url.URL{Host: r.Host}).Hostname()
	if addr, err := netip.ParseAddr(host); err == nil {
		local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
		return addr.IsLoopback() || local != nil && local.IP.Equal(addr.AsSlice())
	}
	machine, _ := os.Hostname()
	return strings.EqualFold(host, "localhost") || strings.EqualFold(host, p.host) || p.config.Token != "" && strings.EqualFold(host, machine)
}

// stream sends the whole state as a server-sent event at each change.
func (p *Page) stream(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	control := http.NewResponseController(w)
	for last := false; ; time.Sleep(pace) {
		p.mu.Lock()
		data, err := json.Marshal(&p.state)
		changed := p.changed
		p.mu.Unlock()
		_ = control.SetWriteDeadline(time.Now().Add(patience))
		if err == nil {
			_, err = fmt.Fprintf(w, "retry: 1000\ndata: %s\n\n", data)
		}
		if err != nil || control.Flush() != nil || last {
			return
		}
		select {
		case <-changed:
		case <-time.After(heartbeat):
		case <-p.closed:
			last = true
		case <-r.Context().Done():
			return
		}
	}
}
