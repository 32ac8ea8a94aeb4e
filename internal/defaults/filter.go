package defaults

import (
	"regexp"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/presence"
)

// filterPart leads from a SIP message to the tables of that part. The message's own table says whether it must be there.
func filterPart(service mc.Service) Rows {
	return Join(Body(Content(presence.FilterType), SimpleFilter(service)))
}

// SimpleFilter is table 5.5.3.6-1, under the condition PER-CLIENT.
var SimpleFilter = perService(func(service mc.Service) *Table {
	var v XMLView
	bindings := v.AttributePair("ns-bindings/ns-binding", "prefix", "urn")
	include := v.Element("filter/what/include")
	return &Table{Clause: part1("5.5.3.6-1"), Title: "SIMPLE-FILTER", Rows: Join(
		xmlRoot(presence.FilterNamespace, "filter-set"),
		schemaOrder(v.Order("").Named("order in filter-set"), "ns-bindings", "filter*").Per("RFC 4661 7"),
		Check(bindings.Named("ns-binding of PIDF"), Lists("pidf "+presence.PIDFNamespace)),
		Check(bindings.Named("ns-binding of the service"), Lists(string(service)+"PI10 "+presence.Namespace(service))),
		Check(v.Occurrences("filter"), occursOnce),
		Check(v.Attribute("filter", "id"), AnyValue),
		Check(v.Attribute("filter", "uri"), Absent),
		Check(v.Attribute("filter", "domain"), Absent),
		Check(asXSBoolean(v.Attribute("filter", "remove")), IfPresent(Is("false"))),
		Check(asXSBoolean(v.Attribute("filter", "enabled")), IfPresent(Is("true"))),
		Check(v.Attribute("filter/what/include", "type").Like("namespace"), IfPresent(Is("xpath"))),
		Check(include, Form(`//presence/tuple[@id="the client ID"]`, tupleOfClient.String())),
		Check(clientIDIn(include), ownClientID),
		Unchecked("encryption of include", "the table leaves it for further study"),
		Unchecked("what [PER-GROUP]", "the SS has no dynamic data of groups"),
		Check(v.Element("filter/trigger"), Absent),
		encryptedElements(),
	)}
})

// tupleOfClient takes the prefix that the filter binds, and the ID with or without quotes: the table prints both.
var tupleOfClient = regexp.MustCompile(`//(?:pidf:)?presence/(?:pidf:)?tuple\[@id\s*=\s*["']?([^"'\]]*)["']?\]`)

// clientIDIn selects the ID in a filter's XPath, where it may be an encrypted URI as in the PIDF.
func clientIDIn(include Selector) Selector {
	field := include.Narrow("client ID in include", Piece{
		Get: func(xpath string) (string, bool) {
			match := tupleOfClient.FindStringSubmatch(xpath)
			if match == nil {
				return "", false
			}
			return match[1], true
		},
		Set: func(_ string, id *string) string {
			if id == nil {
				return "//presence"
			}
			return `//presence/tuple[@id="` + *id + `"]`
		},
	})
	asSent := field.Get
	field.Get = func(s *Subject) ([]string, error) {
		ids, err := asSent(s)
		if len(ids) == 0 {
			return nil, err
		}
		id, _, err := s.Encryption.DecryptURI(ids[0])
		return []string{id}, err
	}
	return field.Like(otherClientID)
}
