package sipmsg

import (
	"fmt"
	"net/url"
	"strings"
)

// bodyName is the hname that stands for the body (RFC 3261 19.1.1).
const bodyName = "body"

// CutHeaders parts a URI from its headers portion. A question mark in the user part begins none.
func CutHeaders(uri string) (bare, headers string) {
	bare, headers, found := strings.Cut(uri, "?")
	if !found || strings.Contains(bare, "@") {
		return bare, headers
	}
	user, rest, hasUser := strings.Cut(uri, "@")
	if !hasUser || strings.Contains(user[len(bare):], "=") {
		return bare, headers
	}
	host, headers, _ := strings.Cut(rest, "?")
	return user + "@" + host, headers
}

// ParseEmbedded reads the request that a URI of at most MaxSize bytes asks for (RFC 3261 19.1.5).
// It has only the Request-URI, the headers and the body that the URI gives.
func ParseEmbedded(uri string) (*Message, error) {
	if len(uri) > MaxSize {
		return nil, fmt.Errorf("the URI has more than %d bytes", MaxSize)
	}
	bare, headers := CutHeaders(uri)
	m := &Message{Method: "INVITE", URI: bare}
	if headers == "" {
		return m, nil
	}
	for header := range strings.SplitSeq(headers, "&") {
		name, value, found := strings.Cut(header, "=")
		name, badName := url.PathUnescape(name)
		value, badValue := url.PathUnescape(value)
		switch {
		case !found || name == "" || badName != nil || badValue != nil:
			return nil, fmt.Errorf("%.60q in the URI is not an escaped name=value", header)
		case strings.EqualFold(name, bodyName):
			m.Body = []byte(value)
		default:
			m.Add(name, value)
		}
	}
	return m, nil
}

// Embedded writes the URI that ParseEmbedded reads.
func (m *Message) Embedded() string {
	escape := func(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }
	var headers []string
	for _, h := range m.Headers {
		headers = append(headers, escape(h.Name)+"="+escape(h.Value))
	}
	if len(m.Body) > 0 {
		headers = append(headers, bodyName+"="+escape(string(m.Body)))
	}
	if len(headers) == 0 {
		return m.URI
	}
	return m.URI + "?" + strings.Join(headers, "&")
}

// CutMethod takes the method parameter out of a URI. The method is empty if there is none.
func CutMethod(uri string) (rest, method string) {
	bare, _ := CutHeaders(uri)
	host := strings.LastIndex(bare, "@") + 1
	var kept []string
	for i, param := range strings.Split(bare[host:], ";") {
		name, value, _ := strings.Cut(param, "=")
		if i > 0 && strings.EqualFold(name, "method") {
			method = value
			continue
		}
		kept = append(kept, param)
	}
	return bare[:host] + strings.Join(kept, ";") + uri[len(bare):], method
}

// NamesContent reports whether a cid URL names the part with that Content-ID (RFC 2392 2).
// The ID may be the URL itself, as TS 24.379 10.1.2.2.2.1 words it.
func NamesContent(cid, contentID string) bool {
	id := strings.Trim(strings.TrimSpace(contentID), "<>")
	scheme, escaped, _ := strings.Cut(cid, ":")
	return id != "" && strings.EqualFold(scheme, "cid") && (id == cid || id == unescape(escaped))
}
