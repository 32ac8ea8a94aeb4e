package defaults

import (
	"net/url"
	"slices"
	"strings"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/xcapdiff"
)

// RightEntries are those entries of a document subscription that name a document of user A, or of group A, as
// table 5.5.3.3.1A-2 or TS 24.484 does. A selector has many spellings, which the servers of the bench resolve.
var RightEntries = Fact{Words: "the entries that name a document rightly"}

var listView XMLView

// ListEntries selects the URI of each entry of a resource list.
var ListEntries = listView.URI("list/entry", "uri")

// resourceListsPart leads from a SIP message to the tables of that part. The message's own table says whether it must be there.
func resourceListsPart(service mc.Service) Rows {
	return Rows{
		Body(Content(resourcelist.Type), DocumentList(service)).When(Either(Config, GroupConfig)),
		Body(Content(resourcelist.Type), TargetList(service)).When(ResourceLists),
	}
}

// listRows are the rows that tables 5.5.3.3.1-2 and 5.5.3.3.1A-1 share, around those of their entries.
func listRows(entries ...Lines) Rows {
	return Join(
		xmlRoot(resourcelist.Namespace, "resource-lists"),
		Check(listView.Occurrences("list"), occursOnce),
		Check(listView.Attribute("list", "name"), Absent),
		Check(listView.Element("list/display-name").Named("list display-name"), Absent),
		Join(entries...),
		Check(listView.Element("list/entry/display-name").Named("entry display-name"), Absent),
		// Note 1: the content of the root, the content of the list, or each URI.
		sentEncrypted(listView.URIEncryption("list/entry", "uri")),
		encryptedElements(),
		encryptedURI(Attribute("list/entry", "uri").Named("entry uri as sent")),
	)
}

// TargetList is table 5.5.3.3.1-2. MCPTT's table -1 has the same rows, and more for calls that the bench lacks.
var TargetList = perService(func(service mc.Service) *Table {
	number := "5.5.3.3.1-2"
	if service == mc.MCPTT {
		number = "5.5.3.3.1-1"
	}
	return &Table{Clause: part1(number), Title: "Resource-lists from the UE for call control", Rows: listRows(
		Check(asServiceID(ListEntries), Is(UserB)),
		Check(asServiceID(ListEntries), Is(UserC)).When(SelectionRequest).
			Per(caseOrCore(service, "6.1.4.1.3.3-3", service.SelectionClause("1"))),
	)}
})

// DocumentList is table 5.5.3.3.1A-1. The entries may be in any order.
var DocumentList = perService(func(service mc.Service) *Table {
	auid := "org.3gpp." + string(service) + "."
	return &Table{Clause: part1("5.5.3.3.1A-1"), Title: "Resource-lists from the UE for initial configuration", Rows: listRows(
		Rows{
			Check(entriesUnder("entry for the UE configuration", auid+"ue-config/"),
				rightEntry(auid+"ue-config/users/ with the XUID of %s", UserA)),
			Check(entriesUnder("entry for the user profile", auid+"user-profile/"),
				rightEntry(auid+"user-profile/users/ with the XUID of %s", UserA)),
			Check(entriesUnder("entry for the service configuration", auid+"service-config/"),
				rightEntry(auid+"service-config/global/service-config.xml")),
		}.When(Config),
		Rows{
			Check(entriesUnder("entry for the group document", xcapdiff.GroupPrefix),
				rightEntry(xcapdiff.GroupPrefix+" with %s", GroupA)),
			Check(entriesUnder("entry for the group's keys", xcapdiff.KeysPrefix),
				IfPresent(rightEntry("the GKTPs of %s", GroupA))),
		}.When(GroupConfig),
		Unchecked("other entries", "a client may follow its other services and groups in the same subscription"),
		// No step judges a subscription to the keys alone, which is condition GROUPKEY.
	)}
})

// entriesUnder selects the entries in the application usage with which a path begins.
func entriesUnder(field, path string) Selector {
	auid, _, _ := strings.Cut(path, "/")
	return ListEntries.Where(field, func(entry string) bool {
		if plain, err := url.PathUnescape(entry); err == nil {
			entry = plain
		}
		return slices.Contains(strings.Split(entry, "/"), auid)
	}).Like(strings.TrimSuffix(path, "/") + "/sip:wrong@example.org")
}

func rightEntry(format string, facts ...Fact) Matcher {
	return Some(Rule(Words(format, facts...), func(got string, c Context) bool {
		return slices.Contains(c.List(RightEntries), got)
	}))
}
