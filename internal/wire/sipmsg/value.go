package sipmsg

import (
	"fmt"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// Value is one header value: what stands before the first semicolon, and the parameters after it.
type Value struct {
	Main   string
	Params []Param
}

// Param is a header parameter. A quoted value keeps its quotes.
type Param struct{ Name, Value string }

// ParseValue never fails: what is not a parameter stays in Main.
func ParseValue(text string) Value {
	parts := split(text, ';')
	v := Value{Main: parts[0]}
	for _, part := range parts[1:] {
		name, value, _ := strings.Cut(part, "=")
		v.Params = append(v.Params, Param{strings.TrimSpace(name), strings.TrimSpace(value)})
	}
	return v
}

// split cuts text at each separator outside quotes and angle brackets, and trims the pieces.
func split(text string, separator byte) []string {
	var parts []string
	quoted, bracketed, start := false, false, 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quoted && c == '\\':
			i++
		case c == '"' && !bracketed:
			quoted = !quoted
		case quoted:
		case c == '<' || c == '>':
			bracketed = c == '<'
		case c == separator && !bracketed:
			parts = append(parts, strings.TrimSpace(text[start:i]))
			start = i + 1
		}
	}
	return append(parts, strings.TrimSpace(text[start:]))
}

func (v Value) String() string {
	var b strings.Builder
	b.WriteString(v.Main)
	for _, p := range v.Params {
		b.WriteString(";" + p.Name)
		if p.Value != "" {
			b.WriteString("=" + p.Value)
		}
	}
	return b.String()
}

// Join writes values as the list of one header field.
func Join(values []Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.String()
	}
	return strings.Join(texts, ", ")
}

// index ignores the plus sign of a feature tag, which the 3GPP texts print both with and without.
func (v Value) index(name string) int {
	return slices.IndexFunc(v.Params, func(p Param) bool {
		return strings.EqualFold(strings.TrimPrefix(p.Name, "+"), strings.TrimPrefix(name, "+"))
	})
}

// Has reports whether a parameter is there.
func (v Value) Has(name string) bool { return v.index(name) >= 0 }

// Param returns a parameter without its quotes.
func (v Value) Param(name string) string {
	if i := v.index(name); i >= 0 {
		return strings.Trim(v.Params[i].Value, `"`)
	}
	return ""
}

// With returns v with one parameter set.
func (v Value) With(name, value string) Value {
	v.Params = slices.Clone(v.Params)
	if i := v.index(name); i >= 0 {
		v.Params[i].Value = value
	} else {
		v.Params = append(v.Params, Param{name, value})
	}
	return v
}

// Lists reports whether a feature tag has want among its values, escaped or not (RFC 3840 9).
func (v Value) Lists(tag, want string) bool {
	for _, p := range v.Params {
		one := Value{Params: []Param{p}} // clients repeat the tag as well as listing values in it
		for item := range strings.SplitSeq(one.Param(tag), ",") {
			if strings.EqualFold(unescape(strings.TrimSpace(item)), want) {
				return true
			}
		}
	}
	return false
}

// FeatureTag writes a tag with a list of URNs, escaped as TS 24.229 7.9.2 asks.
func FeatureTag(tag string, urns ...string) string {
	return tag + `="` + strings.ReplaceAll(strings.Join(urns, ","), ":", "%3A") + `"`
}

// URI returns the URI of a name-addr or addr-spec.
func (v Value) URI() string {
	if open := strings.LastIndexByte(v.Main, '<'); open >= 0 {
		return strings.TrimSuffix(v.Main[open+1:], ">")
	}
	return v.Main
}

func unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

// URI is the part of a SIP URI that says who and where. URIs that are equal under RFC 3261 19.1.4
// have equal fields.
type URI struct {
	Scheme, User, Host string
	Port               int
	LooseRoute         bool
}

// ParseURI reads a sip: or sips: URI.
func ParseURI(text string) (URI, error) {
	var u sip.Uri
	// sipgo drops the user before an IPv6 host, so the user is cut off here.
	scheme, user, host := cutURI(text)
	err := sip.ParseUri(scheme+":"+host, &u)
	if err != nil || u.Host == "" || u.Scheme != "sip" && u.Scheme != "sips" || u.Port < 0 || u.Port > 65535 ||
		strings.ContainsFunc(text, func(r rune) bool { return unprintable(r) || r == '<' || r == '>' || r == '"' }) {
		return URI{}, fmt.Errorf("%q is not a SIP URI such as sip:user@example.org", text)
	}
	lr := slices.ContainsFunc(u.UriParams.Keys(), func(k string) bool { return strings.EqualFold(k, "lr") })
	return URI{u.Scheme, unescape(user), strings.ToLower(u.Host), u.Port, lr}, nil
}

func unprintable(r rune) bool { return r <= ' ' || r > '~' }

func cutURI(text string) (scheme, user, host string) {
	scheme, rest, _ := strings.Cut(text, ":")
	if user, host, hasUser := strings.Cut(rest, "@"); hasUser {
		return scheme, user, host
	}
	return scheme, "", rest
}

// Addr returns the host where it is an IP literal. Names are never resolved.
func (u URI) Addr() (netip.Addr, bool) {
	addr, err := netip.ParseAddr(strings.Trim(u.Host, "[]"))
	return addr.Unmap(), err == nil
}

// SameURI compares two SIP URIs, leaving their parameters aside.
func SameURI(a, b string) bool {
	_, userA, _ := cutURI(a)
	if _, userB, _ := cutURI(b); unescape(userA) != unescape(userB) { // the common case, which needs no parsing
		return false
	}
	x, errX := ParseURI(a)
	y, errY := ParseURI(b)
	x.LooseRoute = y.LooseRoute
	return errX == nil && errY == nil && x == y
}

// Via is one hop.
type Via struct {
	Value
	Transport, Host string // upper and lower case
	Port            uint16 // 0 if not given
}

// SentBy is the host, with the port if one is given.
func (v Via) SentBy() string {
	if v.Port == 0 {
		return v.Host
	}
	return fmt.Sprint(v.Host, ":", v.Port)
}

var viaFormat = regexp.MustCompile(`(?i)^SIP\s*/\s*2\.0\s*/\s*(\w+)\s+(\[[0-9a-f:.]+\]|[\w.-]+)(?:\s*:\s*(\d+))?$`)

// ParseVia reads the sent-protocol and sent-by of a Via value.
func ParseVia(v Value) (Via, error) {
	if m := viaFormat.FindStringSubmatch(v.Main); m != nil {
		if port, err := strconv.ParseUint("0"+m[3], 10, 16); err == nil {
			return Via{v, strings.ToUpper(m[1]), strings.ToLower(m[2]), uint16(port)}, nil
		}
	}
	return Via{}, fmt.Errorf("the Via is %q, not SIP/2.0/transport and a host", v.Main)
}

// TopVia returns the hop that sent a request, or that a response goes back to.
func (m *Message) TopVia() (Via, error) {
	return ParseVia(ParseValue(split(m.Get("Via"), ',')[0]))
}

// SetTopVia replaces the first hop of a message that has one.
func (m *Message) SetTopVia(v Value) {
	h := &m.Headers[slices.IndexFunc(m.Headers, func(h Header) bool { return h.is("Via") })]
	hops := split(h.Value, ',')
	hops[0] = v.String()
	h.Value = strings.Join(hops, ", ")
}
