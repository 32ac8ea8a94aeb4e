// Package sipmsg is a SIP message on sipgo's parser and writer. Header values stay as they came,
// because a verdict must rest on what the handset sent, and sipgo's typed headers rewrite parameters.
package sipmsg

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// MaxSize is the limit of a whole message, over any transport.
const MaxSize = 65535

// BranchCookie begins every RFC 3261 branch.
const BranchCookie = sip.RFC3261BranchMagicCookie

// Header is one header line, unfolded.
type Header struct{ Name, Value string }

// Message is a request, which has a Method, or a response, which has a Status.
type Message struct {
	Method, URI string
	Status      int
	Reason      string
	Headers     []Header
	Body        []byte
}

// compactNames are those of RFC 3261 7.3.3 and of the IANA registry.
var compactNames = map[string]string{
	"a": "Accept-Contact", "b": "Referred-By", "c": "Content-Type", "d": "Request-Disposition",
	"e": "Content-Encoding", "f": "From", "i": "Call-ID", "j": "Reject-Contact", "k": "Supported",
	"l": "Content-Length", "m": "Contact", "o": "Event", "r": "Refer-To", "s": "Subject", "t": "To",
	"u": "Allow-Events", "v": "Via", "x": "Session-Expires", "y": "Identity",
}

var parser = sip.NewParser(sip.WithHeadersParsers(map[string]sip.HeaderParser{
	"content-length": sip.DefaultHeadersParser()["content-length"],
	"l":              sip.DefaultHeadersParser()["l"],
}))

// Parse reads one message and makes the checks of RFC 3261 8.1.1 that sipgo leaves out.
// When only those fail it returns the message with the error, so that a request can still be refused.
// The body stays in data.
func Parse(data []byte) (*Message, error) {
	data = bytes.TrimLeft(data, "\r\n")
	head, _, found := bytes.Cut(data, []byte("\r\n\r\n"))
	if bytes.Count(head, []byte("\n")) != bytes.Count(head, []byte("\r\n")) {
		return nil, errors.New("a line ends in LF without CR")
	}
	if len(data) > MaxSize {
		return nil, fmt.Errorf("a message of %d bytes is over the limit of %d", len(data), MaxSize)
	}
	parsed, size, err := parser.ParseHeaders(data, false)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF) && !found:
		return nil, errors.New("no empty line ends the headers")
	case err != nil:
		return nil, err
	}
	m := &Message{Body: data[size:]}
	if length := parsed.ContentLength(); length != nil {
		if int64(*length) > int64(len(m.Body)) {
			return nil, errors.New("the body is shorter than Content-Length")
		}
		m.Body = m.Body[:*length] // RFC 3261 18.3 discards the rest
	}
	m.Body = slices.Clip(m.Body)
	var version string
	var headers []sip.Header
	switch p := parsed.(type) {
	case *sip.Request:
		words := bytes.SplitN(head, []byte(" "), 3)
		m.Method, m.URI, version, headers = string(words[0]), string(words[1]), p.SipVersion, p.Headers()
	case *sip.Response:
		m.Status, m.Reason, version, headers = p.StatusCode, p.Reason, p.SipVersion, p.Headers()
	}
	m.Headers = make([]Header, 0, len(headers))
	for _, h := range headers {
		m.Add(h.Name(), h.Value())
	}
	if !strings.EqualFold(version, "SIP/2.0") {
		return m, fmt.Errorf("the version is %q, not SIP/2.0", version)
	}
	return m, m.check()
}

func (m *Message) check() error {
	if !m.IsRequest() && (m.Status < 100 || m.Status > 699) {
		return fmt.Errorf("status %d is out of range", m.Status)
	}
	for _, name := range []string{"From", "To", "Call-ID", "CSeq"} {
		if n := len(m.lines(name)); n != 1 || m.Get(name) == "" {
			return fmt.Errorf("it needs one %s header with a value and has %d", name, n)
		}
	}
	if _, err := m.TopVia(); err != nil {
		return err
	}
	_, method, err := m.CSeq()
	if err == nil && m.IsRequest() && method != m.Method {
		return fmt.Errorf("CSeq names %q in a %q request", method, m.Method)
	}
	return err
}

// Length returns the size of the first message of a stream, or 0 while its headers are incomplete.
func Length(stream []byte) (int, error) {
	end := bytes.Index(stream, []byte("\r\n\r\n"))
	if end < 0 {
		switch {
		case len(stream) > MaxSize:
			return 0, fmt.Errorf("headers are over the limit of %d bytes", MaxSize)
		case bytes.Contains(stream, []byte("\n\n")):
			return 0, errors.New("a line ends in LF without CR")
		}
		return 0, nil
	}
	size := int64(end + 4)
	head, _, err := parser.ParseHeaders(stream[:size], true)
	if err != nil {
		return 0, err
	}
	// TS 36.579-1 5.5.2 asks for Content-Length only where there is a body.
	if length := head.ContentLength(); length != nil {
		size += int64(*length)
	}
	if size > MaxSize {
		return 0, fmt.Errorf("a message of %d bytes is over the limit of %d", size, MaxSize)
	}
	return int(size), nil
}

// Marshal writes the message with its true Content-Length. Line breaks cannot leave a header value.
func (m *Message) Marshal() []byte {
	var out sip.Message = sip.NewResponse(m.Status, oneLine(m.Reason))
	if m.IsRequest() {
		var uri sip.Uri
		_ = sip.ParseUri(oneLine(m.URI), &uri) // the URI came from Parse, ParseURI or checked settings
		out = sip.NewRequest(sip.RequestMethod(m.Method), uri)
	}
	for _, h := range m.Headers {
		if !h.is("Content-Length") {
			out.AppendHeader(sip.NewHeader(h.Name, oneLine(h.Value)))
		}
	}
	out.SetBody(m.Body)
	b := bytes.NewBuffer(make([]byte, 0, len(m.Body)+64*(len(m.Headers)+1)))
	out.StringWrite(b)
	return b.Bytes()
}

var oneLine = strings.NewReplacer("\r", " ", "\n", " ").Replace

// IsRequest tells a request from a response.
func (m *Message) IsRequest() bool { return m.Method != "" }

// String is the start line without the version.
func (m *Message) String() string {
	if m.IsRequest() {
		return m.Method + " " + m.URI
	}
	return strconv.Itoa(m.Status) + " " + m.Reason
}

func (h Header) is(name string) bool {
	return strings.EqualFold(h.Name, name) || len(h.Name) == 1 && compactNames[strings.ToLower(h.Name)] == name
}

// Add appends a header line.
func (m *Message) Add(name, value string) { m.Headers = append(m.Headers, Header{name, value}) }

// Remove drops every line of a header.
func (m *Message) Remove(name string) {
	m.Headers = slices.DeleteFunc(m.Headers, func(h Header) bool { return h.is(name) })
}

// Set replaces every line of a header with one.
func (m *Message) Set(name, value string) {
	m.Remove(name)
	m.Add(name, value)
}

// Lists reports whether a header has a token among its values, as Supported has its option tags.
func (m *Message) Lists(name, token string) bool {
	return slices.ContainsFunc(m.Values(name), func(v Value) bool { return strings.EqualFold(v.Main, token) })
}

// Copy appends the lines of the named headers from another message.
func (m *Message) Copy(from *Message, names ...string) {
	for _, name := range names {
		for _, line := range from.lines(name) {
			m.Add(name, line)
		}
	}
}

// Compact gives every header that has one its one-letter name.
func (m *Message) Compact() {
	for letter, name := range compactNames {
		for i, h := range m.Headers {
			if h.is(name) {
				m.Headers[i].Name = letter
			}
		}
	}
}

func (m *Message) lines(name string) []string {
	var lines []string
	for _, h := range m.Headers {
		if h.is(name) {
			lines = append(lines, h.Value)
		}
	}
	return lines
}

// Get returns the first line of a header, in any letter case or in compact form.
func (m *Message) Get(name string) string {
	if i := slices.IndexFunc(m.Headers, func(h Header) bool { return h.is(name) }); i >= 0 {
		return m.Headers[i].Value
	}
	return ""
}

// Values returns the values of a header, whether they share a line or not.
func (m *Message) Values(name string) []Value {
	var values []Value
	for _, line := range m.lines(name) {
		for _, text := range split(line, ',') {
			if text != "" {
				values = append(values, ParseValue(text))
			}
		}
	}
	return values
}

// Value returns a header that has a single value, such as From.
func (m *Message) Value(name string) Value { return ParseValue(m.Get(name)) }

// CSeq returns the sequence number and method.
func (m *Message) CSeq() (uint32, string, error) {
	if words := strings.Fields(m.Get("CSeq")); len(words) == 2 {
		if n, err := strconv.ParseUint(words[0], 10, 31); err == nil {
			return uint32(n), words[1], nil
		}
	}
	return 0, "", fmt.Errorf("CSeq is %q, not a number and a method", m.Get("CSeq"))
}

// Response starts the answer to a request (RFC 3261 8.2.6.2).
func (m *Message) Response(status int, reason string) *Message {
	r := &Message{Status: status, Reason: reason}
	r.Copy(m, "Via", "From")
	to := m.Get("To")
	if !m.Value("To").Has("tag") && status > 100 {
		to += ";tag=" + Token()
	}
	r.Add("To", to)
	r.Copy(m, "Call-ID", "CSeq")
	return r
}

// NewRequest starts a request outside any dialog. The transport adds its Via.
func NewRequest(method, uri, from, to string, maxForwards int) *Message {
	return &Message{Method: method, URI: uri, Headers: []Header{
		{"Max-Forwards", strconv.Itoa(maxForwards)},
		{"From", "<" + from + ">;tag=" + Token()},
		{"To", "<" + to + ">"},
		{"Call-ID", Token()},
		{"CSeq", "1 " + method},
	}}
}

// Token returns a fresh tag, Call-ID or boundary.
func Token() string { return sip.GenerateTagN(16) }

// Branch returns a fresh Via branch.
func Branch() string { return sip.GenerateBranch() }
