// Package mcinfo codes the mcptt-info and mcvideo-info bodies (TS 24.379 and TS 24.281, annex F.1).
package mcinfo

import (
	"fmt"
	"strconv"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

// Info holds the parameters of an info body. A zero field is an absent element.
type Info struct {
	RequestURI    string
	CallingUserID string
	Emergency     *bool
}

type uriField struct {
	element string
	value   *string
}

// uris is in schema order.
func (i *Info) uris(s mc.Service) []uriField {
	return []uriField{
		{string(s) + "-request-uri", &i.RequestURI},
		{string(s) + "-calling-user-id", &i.CallingUserID},
	}
}

func namespace(s mc.Service) string { return "urn:3gpp:ns:" + string(s) + "Info:1.0" }

// Marshal writes the body, with its values encrypted under key.
func (i Info) Marshal(s mc.Service, key *xmlenc.Key) []byte {
	root := xmldoc.NewRoot(namespace(s), string(s)+"info")
	params := root.CreateElement(string(s) + "-Params")
	for _, f := range i.uris(s) {
		if *f.value != "" {
			key.AddValue(params, f.element, string(s)+"URI", *f.value)
		}
	}
	if i.Emergency != nil {
		key.AddValue(params, "emergency-ind", string(s)+"Boolean", strconv.FormatBool(*i.Emergency))
	}
	return xmldoc.Marshal(root)
}

// Parse reads a body of at most xmldoc.MaxSize bytes and ignores the elements that Info lacks.
func Parse(s mc.Service, data []byte, key *xmlenc.Key) (Info, error) {
	root, err := xmldoc.ParseRoot(data, namespace(s), string(s)+"info")
	if err != nil {
		return Info{}, err
	}
	var info Info
	params := xmldoc.Child(root, string(s)+"-Params")
	for _, f := range info.uris(s) {
		if e := xmldoc.Child(params, f.element); e != nil {
			if *f.value, _, err = key.Value(e, string(s)+"URI"); err != nil {
				return Info{}, err
			}
		}
	}
	if e := xmldoc.Child(params, "emergency-ind"); e != nil {
		text, _, err := key.Value(e, string(s)+"Boolean")
		if err != nil {
			return Info{}, err
		}
		if text != "true" && text != "1" && text != "false" && text != "0" {
			return Info{}, fmt.Errorf("emergency-ind is %q, not an xs:boolean", text)
		}
		info.Emergency = new(text == "true" || text == "1")
	}
	return info, nil
}
