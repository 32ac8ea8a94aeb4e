package kms

import (
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"mcxbench/internal/security/identity"
	"mcxbench/internal/wire/xmldoc"
)

// Root begins the path of every request (TS 33.180 D.2.1).
const Root = "/keymanagement/identity/v1/"

// MaxPathSize is the limit on the path of a request, in bytes.
const MaxPathSize = 8 << 10

// Operation is the first folder under Root.
type Operation string

// The operations of TS 33.180 D.2.3 and D.2.4.
const (
	Init    Operation = "init"
	KeyProv Operation = "keyprov"
)

// Request is what the path of a POST asks for.
type Request struct {
	Operation Operation
	// User, unless empty, is whose keys are wanted. Only then may Time, unless zero, choose their period.
	User string
	Time time.Time
}

// Path writes the request, with the user escaped as in the examples of D.2.4.
func (r Request) Path() string {
	path := Root + string(r.Operation)
	if r.User == "" {
		return path
	}
	path += "/" + strings.ReplaceAll(url.QueryEscape(r.User), "+", "%20")
	if r.Time.IsZero() {
		return path
	}
	return fmt.Sprintf("%s/%016X", path, identity.ToNTP(r.Time))
}

// Sign writes the body that a client with the security extension sends (TS 33.180 D.2.2).
func (r Request) Sign(userURI, kmsURI string, at time.Time, p Protection) []byte {
	root := newRoot("SignedKmsRequest")
	e := versioned(root, "KmsRequest", "1.1.0")
	e.CreateElement("UserUri").SetText(userURI)
	e.CreateElement("KmsUri").SetText(kmsURI)
	e.CreateElement("Time").SetText(at.UTC().Format(time.RFC3339))
	e.CreateElement("ClientReqUrl").SetText("https://" + kmsURI + r.Path())
	p.Signer().SignElement(e, "kmsRequest")
	return xmldoc.Marshal(root)
}

// ParsePath reads a path that is still escaped. With an error, it returns the Operation if that is one of the two.
func ParsePath(path string) (Request, error) {
	rest, underRoot := strings.CutPrefix(path, Root)
	operation, rest, _ := strings.Cut(strings.TrimSuffix(rest, "/"), "/")
	r := Request{Operation: Operation(operation)}
	switch {
	case !underRoot || r.Operation != Init && r.Operation != KeyProv:
		return Request{}, errors.New("it is neither init nor keyprov")
	case len(path) > MaxPathSize:
		return r, fmt.Errorf("its path is over the limit of %d bytes", MaxPathSize)
	case rest == "":
		return r, nil
	case r.Operation == Init:
		return r, errors.New("nothing may follow init (TS 33.180 D.2.3)")
	}
	user, timestamp, timed := strings.Cut(rest, "/")
	var err error
	if r.User, err = url.PathUnescape(user); err != nil || r.User == "" {
		return r, fmt.Errorf("its user %.100q is not an escaped URI (TS 33.180 D.2.4)", user)
	}
	if !timed {
		return r, nil
	}
	ntp, err := strconv.ParseUint(timestamp, 16, 64)
	if err != nil || len(timestamp) != 16 {
		return r, fmt.Errorf("its time %.40q is not an NTP timestamp of 16 hex digits (TS 33.180 D.2.4)", timestamp)
	}
	r.Time = identity.FromNTP(ntp)
	return r, nil
}
