package mc

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"mcxbench/internal/wire/sipmsg"
)

// MaxIDSize is the limit on an MC ID, in bytes.
const MaxIDSize = 2048

var (
	schemeSyntax = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.-]*):(.*)$`) // RFC 3986 3.1
	// A global or a local number, without its visual separators (RFC 3966 3).
	numberSyntax     = regexp.MustCompile(`^(\+\d+|[\da-f*#]+)$`)
	visualSeparators = strings.NewReplacer("-", "", ".", "", "(", "", ")", "")
)

// meaning is what the spellings of one ID share.
type meaning struct {
	scheme  string     // in lower case; empty for an ID that has none
	address sipmsg.URI // of a SIP URI, and of user@host
	rest    string     // of any other
}

// CheckID refuses what cannot be the ID of an MC user or group. An ID is a URI of any scheme, or has no scheme, as the
// defaults of TS 36.579-5 9.2 have none.
func CheckID(id string) error {
	_, err := parseID(id)
	return err
}

// SameID compares two MC IDs by meaning. SIP URIs and user@host compare as in RFC 3261 19.1.4, without their
// parameters, and tel URIs as in RFC 3966 4. The scheme counts, so a@example.org is not sip:a@example.org.
// What is no ID, such as the empty string, equals nothing.
func SameID(a, b string) bool {
	x, errX := parseID(a)
	y, errY := parseID(b)
	return errX == nil && errY == nil && x == y
}

func parseID(id string) (meaning, error) {
	if len(id) > MaxIDSize {
		return meaning{}, fmt.Errorf("an ID of %d bytes is over the limit of %d", len(id), MaxIDSize)
	}
	m := meaning{rest: id}
	if parts := schemeSyntax.FindStringSubmatch(id); parts != nil {
		m.scheme, m.rest = strings.ToLower(parts[1]), parts[2]
	}
	var err error
	switch {
	case m.rest == "" || strings.ContainsFunc(id, cannotStandInURI):
		err = errors.New("no URI")
	case m.scheme == "tel":
		m.rest, err = normalNumber(m.rest)
	case m.scheme == "sip" || m.scheme == "sips" || m.scheme == "" && strings.Contains(id, "@"):
		m.address, err = sipmsg.ParseURI("sip:" + m.rest)
		m.address.LooseRoute, m.rest = false, ""
	}
	if err != nil {
		const examples = "sip:user@example.org, user@example.org or tel:+15555550100"
		return meaning{}, fmt.Errorf("%.80q is not an ID such as %s", id, examples)
	}
	return m, nil
}

func cannotStandInURI(r rune) bool { return r <= ' ' || r > '~' || strings.ContainsRune(`<>"`, r) }

// normalNumber spells all that follows "tel:" in one way.
func normalNumber(text string) (string, error) {
	parts := strings.Split(text, ";")
	for i, part := range parts {
		part, err := url.PathUnescape(part)
		if err != nil {
			return "", err
		}
		part = strings.ToLower(part)
		if i == 0 || strings.HasPrefix(part, "ext=") || strings.HasPrefix(part, "phone-context=+") {
			part = visualSeparators.Replace(part)
		}
		parts[i] = part
	}
	if !numberSyntax.MatchString(parts[0]) {
		return "", errors.New("no number")
	}
	slices.Sort(parts[1:])
	return strings.Join(parts, ";"), nil
}
