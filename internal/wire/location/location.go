// Package location codes the location-info bodies of MCPTT and MCVideo (TS 24.379 and TS 24.281, annex F.3).
// Names are those of the XML schema, which the prose and the test cases spell in other ways.
package location

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/beevik/etree"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

// Body is a location-info document. Exactly one field is set.
type Body struct {
	Configuration *Configuration
	Request       *Request
	Report        *Report
}

// Request asks for a report at once.
type Request struct{ ID string }

// Namespace is that of a location-info body.
func Namespace(s mc.Service) string { return "urn:3gpp:ns:" + string(s) + "LocationInfo:1.0" }

// Marshal writes the body. key encrypts the values of a report; nothing else is ever encrypted.
func (b Body) Marshal(s mc.Service, key *xmlenc.Key) []byte {
	root := xmldoc.NewRoot(Namespace(s), "location-info")
	switch {
	case b.Configuration != nil:
		b.Configuration.marshal(root.CreateElement("Configuration"), s)
	case b.Request != nil:
		root.CreateElement("Request").CreateAttr("RequestId", b.Request.ID)
	case b.Report != nil:
		b.Report.marshal(root.CreateElement("Report"), key)
	}
	return xmldoc.Marshal(root)
}

// Parse reads a body of at most xmldoc.MaxSize bytes. Unknown elements and attributes are ignored (F.3.3).
func Parse(s mc.Service, data []byte, key *xmlenc.Key) (Body, error) {
	root, err := xmldoc.ParseRoot(data, Namespace(s), "location-info")
	if err != nil {
		return Body{}, err
	}
	configurations, requests, reports := xmldoc.Children(root, "Configuration"), xmldoc.Children(root, "Request"), xmldoc.Children(root, "Report")
	var b Body
	switch {
	case len(configurations)+len(requests)+len(reports) != 1:
		err = errors.New("location-info must hold exactly one of Configuration, Request and Report")
	case len(configurations) == 1:
		b.Configuration, err = parseConfiguration(configurations[0], s)
	case len(reports) == 1:
		b.Report, err = parseReport(reports[0], key)
	default:
		id, ok := xmldoc.Attr(requests[0], "RequestId")
		if !ok {
			return Body{}, errors.New("the Request has no RequestId")
		}
		b.Request = &Request{ID: id}
	}
	if err != nil {
		return Body{}, err
	}
	return b, nil
}

// Commands reports whether data could be read as a Configuration or a Request. It errs towards yes,
// since a server must not pass such a body from one client to another (TS 24.281 18.2.5).
func Commands(data []byte) bool {
	root, err := xmldoc.Parse(data)
	if err != nil || root.SelectElement("EncryptedData") != nil { // what the root's whole content stands for cannot be seen
		return true
	}
	return root.FindElement("//Configuration") != nil || root.FindElement("//Request") != nil
}

func number(name, text string, low, high uint32) (uint32, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < int64(low) || n > int64(high) {
		return 0, fmt.Errorf("%s is %q, not a whole number from %d to %d", name, text, low, high)
	}
	return uint32(n), nil
}

func decimal(n uint32) string { return strconv.FormatUint(uint64(n), 10) }

func marshalPoint(e *etree.Element, p gad.Point, key *xmlenc.Key) {
	latitude, longitude := p.Encode()
	key.AddValue(e, "longitude", "threebytes", decimal(longitude))
	key.AddValue(e, "latitude", "threebytes", decimal(latitude))
}

// parsePoint also returns the names of the elements that were not encrypted.
func parsePoint(e *etree.Element, key *xmlenc.Key) (p gad.Point, inClear []string, err error) {
	var codes [2]uint32
	for i, name := range []string{"longitude", "latitude"} {
		wrapper := xmldoc.Child(e, name)
		if wrapper == nil {
			return p, nil, fmt.Errorf("a coordinate has no %s", name)
		}
		text, encrypted, err := key.Value(wrapper, "threebytes")
		if err != nil {
			return p, nil, err
		}
		if !encrypted {
			inClear = append(inClear, name)
		}
		if codes[i], err = number(name, text, 0, gad.MaxCode); err != nil {
			return p, nil, err
		}
	}
	return gad.Decode(codes[1], codes[0]), inClear, nil
}
