// Package mcinfo codes the mcptt-info and mcvideo-info bodies (TS 24.379 and TS 24.281, annex F.1).
package mcinfo

import (
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

// Flag is an xs:boolean that may be absent.
type Flag string

// The values of a Flag besides the empty one.
const (
	True  Flag = "true"
	False Flag = "false"
)

// FlagOf returns True or False.
func FlagOf(b bool) Flag {
	if b {
		return True
	}
	return False
}

// The session types, and the words of a remote change of the selected group (TS 24.281 9.2.4).
const (
	Prearranged = "prearranged"
	Chat        = "chat"

	SelectionRequest  = "group-selection-change-request"
	SelectionResponse = "group-selection-change-response"
)

// Info holds the parameters of an info body. A zero field is an absent element.
type Info struct {
	AccessToken       string
	SessionType       string
	RequestURI        string
	CallingUserID     string
	CalledPartyID     string
	CallingGroupID    string
	Emergency         Flag
	Alert             Flag
	ImminentPeril     Flag
	Broadcast         Flag
	AssociatedGroupID string
	ClientID          string
	AlertReceived     Flag

	// These stand in anyExt.
	AmbientType         string
	SelectedGroup       string
	RequestType         string
	AffiliationRequired Flag
	ResponseType        string
	Outcome             string
}

// Field is one element of the body.
type Field struct {
	Element string
	Value   *string
	InExt   bool

	inner   string // of a wrapper that can be encrypted; empty for bare text
	flag    bool
	inClear bool // it has a wrapper, and yet is never encrypted
}

// Fields lists the elements in schema order.
func (i *Info) Fields(s mc.Service) []Field {
	own, uri, text := string(s)+"-", string(s)+"URI", string(s)+"String"
	flag := func(element string, f *Flag, inner string, inExt bool) Field {
		return Field{Element: element, Value: (*string)(f), InExt: inExt, inner: inner, flag: true}
	}
	return []Field{
		{Element: own + "access-token", Value: &i.AccessToken, inner: text},
		{Element: "session-type", Value: &i.SessionType},
		{Element: own + "request-uri", Value: &i.RequestURI, inner: uri},
		{Element: own + "calling-user-id", Value: &i.CallingUserID, inner: uri},
		{Element: own + "called-party-id", Value: &i.CalledPartyID, inner: uri},
		{Element: own + "calling-group-id", Value: &i.CallingGroupID, inner: uri},
		flag("emergency-ind", &i.Emergency, string(s)+"Boolean", false),
		flag("alert-ind", &i.Alert, string(s)+"Boolean", false),
		flag("imminentperil-ind", &i.ImminentPeril, string(s)+"Boolean", false),
		flag("broadcast-ind", &i.Broadcast, "", false),
		{Element: "associated-group-id", Value: &i.AssociatedGroupID},
		{Element: own + "client-id", Value: &i.ClientID, inner: text},
		{
			Element: "alert-ind-rcvd", Value: (*string)(&i.AlertReceived),
			inner: string(s) + "Boolean", flag: true, inClear: true,
		},
		{Element: s.Private().AmbientTypeElement, Value: &i.AmbientType, InExt: true},
		{Element: own + "request-uri", Value: &i.SelectedGroup, inner: uri, InExt: true},
		{Element: "request-type", Value: &i.RequestType, InExt: true},
		flag("affiliation-required", &i.AffiliationRequired, "", true),
		{Element: "response-type", Value: &i.ResponseType, InExt: true},
		{Element: "selected-group-change-outcome", Value: &i.Outcome, InExt: true},
	}
}

// Namespace is that of an info body.
func Namespace(s mc.Service) string { return "urn:3gpp:ns:" + string(s) + "Info:1.0" }

// Marshal writes the body, with its values encrypted under key.
func (i Info) Marshal(s mc.Service, key *xmlenc.Key) []byte {
	root := xmldoc.NewRoot(Namespace(s), string(s)+"info")
	parent := root.CreateElement(string(s) + "-Params")
	for _, f := range i.Fields(s) {
		if *f.Value == "" {
			continue
		}
		if f.InExt && parent.Tag != "anyExt" {
			parent = parent.CreateElement("anyExt")
		}
		switch {
		case f.inner == "":
			parent.CreateElement(f.Element).SetText(*f.Value)
		case f.inClear:
			var noKey *xmlenc.Key
			noKey.AddValue(parent, f.Element, f.inner, *f.Value)
		default:
			key.AddValue(parent, f.Element, f.inner, *f.Value)
		}
	}
	return xmldoc.Marshal(root)
}

// Parse reads a body of at most xmldoc.MaxSize bytes. Unknown elements are ignored.
func Parse(s mc.Service, data []byte, key *xmlenc.Key) (Info, error) {
	root, err := xmldoc.ParseRoot(data, Namespace(s), string(s)+"info")
	if err != nil {
		return Info{}, err
	}
	var info Info
	params := xmldoc.Child(root, string(s)+"-Params")
	for _, f := range info.Fields(s) {
		parent := params
		if f.InExt {
			parent = xmldoc.Child(params, "anyExt")
		}
		if e := xmldoc.Child(parent, f.Element); e != nil {
			if err := f.read(e, key); err != nil {
				return Info{}, err
			}
		}
	}
	return info, nil
}

func (f Field) read(e *etree.Element, key *xmlenc.Key) (err error) {
	*f.Value = xmldoc.Text(e)
	if f.inner != "" {
		if *f.Value, _, err = key.Value(e, f.inner); err != nil {
			return err
		}
	}
	if f.flag {
		// The table of case 6.1.1.9-draft prints "True", so letter case is let pass.
		word := slices.Index([]string{"true", "false", "1", "0"}, strings.ToLower(*f.Value))
		if word < 0 {
			return fmt.Errorf("%s is %.40q, not an xs:boolean", f.Element, *f.Value)
		}
		*f.Value = string(FlagOf(word%2 == 0))
	}
	return nil
}
