package presence

import (
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

// The media type and the namespace of a filter (RFC 4661).
const (
	FilterType      = "application/simple-filter+xml"
	FilterNamespace = "urn:ietf:params:xml:ns:simple-filter"
)

// ClientFilter writes the filter that asks for the affiliations of one client (TS 36.579-1 5.5.3.6).
func ClientFilter(s mc.Service, clientID string) []byte {
	root := xmldoc.NewRoot(FilterNamespace, "filter-set")
	bindings := root.CreateElement("ns-bindings")
	bind := func(prefix, urn string) {
		binding := bindings.CreateElement("ns-binding")
		binding.CreateAttr("prefix", prefix)
		binding.CreateAttr("urn", urn)
	}
	bind("pidf", PIDFNamespace)
	bind(string(s)+"PI10", Namespace(s))
	filter := root.CreateElement("filter")
	filter.CreateAttr("id", "client")
	filter.CreateElement("what").CreateElement("include").SetText(`//pidf:presence/pidf:tuple[@id="` + clientID + `"]`)
	return xmldoc.Marshal(root)
}
