package csc

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"mcxbench/internal/record"
	"mcxbench/internal/wire/mc"
)

// maxRequest is the limit of a request's headers, and of its body.
const maxRequest = 64 << 10

// Step is a message of the client in procedures 5.4.2 and 5.3.2 of TS 36.579-1.
type Step string

// The steps over HTTP.
const (
	InitialConfig Step = "initial_ue_configuration"
	AuthRequest   Step = "authentication_request"
	Login         Step = "login"
	TokenRequest  Step = "token_request"
	TokenRefresh  Step = "token_refresh" // TS 33.180 B.5, which the procedures do not have
	KMSInit       Step = "kms_init"
	KMSKeys       Step = "kms_keys"
	UEConfig      Step = "ue_configuration"
	UserProfile   Step = "user_profile"
	ServiceConfig Step = "service_configuration"
	GroupDocument Step = "group_document"
)

// Exchange is a request that was served, or refused for a Problem.
type Exchange struct {
	At      time.Time
	Step    Step       // empty for a request that is none
	Service mc.Service // empty if it is for all
	Request *Request
	Problem error
	// Resembles is the step that a refused request may have been meant for, if it is none.
	Resembles Step
}

// Request is an HTTP request with its body read.
type Request struct {
	Method string
	URL    *url.URL
	Header http.Header
	Body   []byte
	// Form holds the query of a GET, or the body of a POST.
	Form   url.Values
	Client netip.Addr
	// RightName is empty unless a GET calls a document by a name that it does not have. It is served all the same.
	RightName string
	// WithoutMembers is set for the POST that asks for a group's document without its members.
	WithoutMembers bool
	// Grant is what a token request should redeem.
	Grant Grant
}

type reply struct {
	status    int
	mediaType string
	header    http.Header
	body      []byte
	problem   error
}

func refuse(status int, format string, args ...any) reply {
	problem := fmt.Errorf(format, args...)
	return reply{status: status, mediaType: "text/plain; charset=utf-8", body: []byte(problem.Error() + "\n"), problem: problem}
}

// router sets the step and the service of an exchange, and answers it.
type router func(*Exchange) reply

func notFound(r *Request) reply {
	return refuse(http.StatusNotFound, "this listener has no %.10s %.200q", r.Method, r.URL.Path)
}

func (s *Server) handle(w http.ResponseWriter, r *http.Request, route router) {
	remote, _ := netip.ParseAddrPort(r.RemoteAddr)
	request := &Request{Method: r.Method, URL: r.URL, Header: r.Header, Form: r.URL.Query(), Client: remote.Addr()}
	x := Exchange{At: s.clock.Now(), Request: request}
	var err error
	request.Body, err = io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequest))
	if r.Method != http.MethodGet {
		request.Form, _ = url.ParseQuery(strings.TrimSpace(string(request.Body)))
	}
	r.Header.Set("Host", r.Host)
	s.trace(r, false, r.Method+" "+r.RequestURI+" "+r.Proto, r.Header, request.Body)

	request.Grant = s.grantFor(request)
	var answer reply
	switch {
	case err != nil:
		answer = refuse(http.StatusRequestEntityTooLarge, "the body is broken or over the limit of %d bytes", maxRequest)
	case !r.ProtoAtLeast(1, 1):
		answer = refuse(http.StatusHTTPVersionNotSupported, "it is %s, not HTTP/1.1", r.Proto)
	default:
		answer = route(&x)
	}
	if answer.problem != nil && x.Step == "" && x.Resembles == "" {
		x.Resembles = resembles(request)
	}
	header, status := w.Header(), cmp.Or(answer.status, http.StatusOK)
	for name, values := range answer.header {
		header[name] = values
	}
	header.Set("Cache-Control", "no-store")
	header.Set("Pragma", "no-cache")
	if status != http.StatusNotModified { // whose length would be the document's (RFC 9110 8.6)
		header.Set("Content-Length", strconv.Itoa(len(answer.body)))
	}
	if answer.mediaType != "" {
		header.Set("Content-Type", answer.mediaType)
	}
	s.trace(r, true, fmt.Sprint("HTTP/1.1 ", status, " ", http.StatusText(status)), header, answer.body)
	if answer.problem != nil {
		x.Problem = fmt.Errorf("%.10s %.100q: %w; answered %d", r.Method, r.URL.Path, answer.problem, status)
		s.refused(x)
	} else {
		s.onExchange(x)
	}
	w.WriteHeader(status)
	_, _ = w.Write(answer.body) // a client that has gone will ask again
}

func (s *Server) refused(x Exchange) {
	s.record.Notef("%v", x.Problem)
	s.onExchange(x)
}

// secrets finds what outlives a run, under any name that a client may have given it.
var secrets = regexp.MustCompile(`(?i)((?:pass\w*|pwd|secret|refresh_token)(?:=|"\s*:\s*")|Authorization: Basic )[^&"\r\n]*`)

// firstSecret returns a place before which secrets finds nothing. That pattern is slow, and most messages have no secret.
func firstSecret(message string) int {
	for i := range len(message) {
		if message[i] >= utf8.RuneSelf { // the pattern folds some of these to ASCII letters
			return 0
		}
	}
	lower, first := strings.ToLower(message), len(message)
	for _, start := range []string{"pass", "pwd", "secret", "refresh_token", "authorization: basic "} {
		if i := strings.Index(lower, start); i >= 0 {
			first = min(first, i)
		}
	}
	return first
}

// plainKeys finds a user's private keys in a KMS response that lacks the security extension.
var plainKeys = regexp.MustCompile(`(<(?:UserDecryptKey|UserSigningKeySSK) [^>]*>)[0-9A-F]+`)

// hide takes the secrets out of a message, and the password, unless it is empty, wherever it stands.
func hide(message, password string) string {
	const hidden = "[hidden]"
	if password == "" {
		if strings.Contains(message, "<User") { // as plainKeys begins
			message = plainKeys.ReplaceAllString(message, "${1}"+hidden)
		}
		from := firstSecret(message)
		return message[:from] + secrets.ReplaceAllString(message[from:], "${1}"+hidden)
	}
	// A password that was not escaped goes first, since secrets would stop at an & in it.
	message = hide(strings.ReplaceAll(message, "="+password, "="+hidden), "")
	return strings.NewReplacer(password, hidden, url.QueryEscape(password), hidden).Replace(message)
}

func (s *Server) trace(r *http.Request, sent bool, line string, header http.Header, body []byte) {
	var text strings.Builder
	text.WriteString(line + "\r\n")
	_ = header.Write(&text)
	text.WriteString("\r\n")
	text.Write(body)
	password := s.settings.MCX.Login.Password
	if sent {
		password = ""
	}
	packet := &record.Packet{Sent: sent, Transport: map[bool]string{false: "TCP", true: "TLS"}[r.TLS != nil], Remote: r.RemoteAddr}
	packet.Local = fmt.Sprint(r.Context().Value(http.LocalAddrContextKey))
	packet.SetData([]byte(hide(text.String(), password)))
	s.record.Add(record.Event{HTTP: packet})
}
