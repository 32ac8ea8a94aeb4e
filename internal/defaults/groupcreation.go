package defaults

import (
	"slices"
	"strings"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/groupdoc"
	"mcxbench/internal/wire/mc"
)

// This file has the requests that create and delete groups, and the documents of clause 5.5.7.4 in them.

// TempGroup is the condition of table 5.5.4.3-1 for a POST that creates a temporary group.
const TempGroup Name = "TEMPGROUP"

// WithoutMembers holds for the POST that TS 24.481 6.3.16 has in place of the GET of a group's document.
const WithoutMembers Name = "a group without its members"

// withoutMembersRows leave the rest of the GET's table to hold for that POST.
func withoutMembersRows() Rows {
	const why = "the GMS has found it to be that of TS 24.481 6.3.16.2"
	return Join(Unchecked("method", why), Unchecked("Content-Type", why), Unchecked("body", why)).When(WithoutMembers)
}

// The facts of those requests.
var (
	UserD  = Fact{Words: "user D"}
	GroupB = Fact{Words: "group B"}
	// These are paths, with a value for each XCAP root that the client may know.
	CreationFolder     = Fact{Words: "the folder of the group creation XUI"}
	TemporaryGroupPath = Fact{Words: "group T under the group creation XUI"}
	TemporaryGroupURIs = Fact{Words: "group T by its ID, or where the client has created it"}
)

var otherGroupPath = HTTPPath.Like("/" + groupdoc.AUID + "/users/sip:other@example.org/other.xml")

var inCreationFolder = Rule(Words("a document in %s", CreationFolder), func(got string, c Context) bool {
	return slices.ContainsFunc(c.List(CreationFolder), func(folder string) bool {
		name, found := strings.CutPrefix(got, folder)
		return found && name != ""
	})
})

func groupManagementTables(service mc.Service) []*Table {
	return []*Table{HTTPPut(service), HTTPDelete}
}

// HTTPPut is table 5.5.4.4-1, under its only condition GROUPCREATE.
var HTTPPut = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.4.4-1"), Title: "HTTP PUT", Rows: Join(
		httpRows("PUT"),
		Check(otherGroupPath, inCreationFolder),
		xcapHost(),
		bearerRows,
		Check(httpContentType, Is(groupdoc.Type)),
		Body(HTTPBody, groupCreationDocument(service)),
	)}
})

// HTTPDelete is table 5.5.4.5-1, under its only condition TEMPGROUP.
var HTTPDelete = &Table{Clause: part1("5.5.4.5-1"), Title: "HTTP DELETE", Rows: Join(
	httpRows("DELETE"),
	Check(otherGroupPath, Is(TemporaryGroupPath)).
		Waive(Is(TemporaryGroupURIs), "TS 24.481 6.3.15.2 takes any URI of the group's document"),
	xcapHost(),
	bearerRows,
)}

// temporaryGroupRows are those of table 5.5.4.3-1 under TEMPGROUP.
func temporaryGroupRows(service mc.Service) Rows {
	return Join(
		Check(otherGroupPath, Is(TemporaryGroupPath)).
			Waive(inCreationFolder, "TS 24.481 A.2.3 gives the document a name of its own"),
		xcapHost(),
		bearerRows,
		Check(httpContentType, Is(groupdoc.GMOPType)),
		Body(HTTPBody, temporaryGroupDocument(service)),
	).When(TempGroup)
}

func groupView(service mc.Service) XMLView {
	return XMLView{Extensions: map[string]string{
		"group": groupdoc.Namespace, "list-service": groupdoc.Namespace, "list": groupdoc.Namespace,
		"entry": "", "display-name": "", // OMA's schema takes these from the resource lists of RFC 4826

		"supported-services": groupdoc.XDMNamespace,
		"service":            groupdoc.XDMNamespace,
		"group-media":        groupdoc.XDMNamespace,

		"on-network-temporary":        groupdoc.InfoNamespace,
		"constituent-MCPTT-group-IDs": groupdoc.InfoNamespace,
		"constituent-MCPTT-group-ID":  groupdoc.InfoNamespace,
		service.Profile().GroupMedia:  groupdoc.InfoNamespace,
	}}
}

const (
	nameIsOptional = "TS 24.481 7.2.2 leaves display-name to the client"
	// The GMS refuses any other ID, so a client that does not ask again still fails.
	idIsAProposal = "TS 24.481 6.3.2.2.2 and 6.3.14.2 let a client ask again with the ID that the GMS offers"
)

// groupCreationDocument is table 5.5.7.4-1.
var groupCreationDocument = perService(func(service mc.Service) *Table {
	const group = "list-service"
	v := groupView(service)
	return &Table{Clause: part1("5.5.7.4-1"), Title: "Group creation document", Rows: Join(
		xmlRoot(groupdoc.Namespace, "group"),
		Check(asServiceID(v.Attribute(group, "uri")), Is(GroupB)).Waive(Anything, idIsAProposal),
		Check(v.Element(group+"/display-name"), Present).Waive(Absent, nameIsOptional),
		Check(asServiceID(v.Attribute(group+"/list/entry", "uri")), inAnyOrder(UserC, UserD)).
			Waive(inAnyOrder(UserA, UserC, UserD), "TS 24.481 7.2.2 lets a client list its own user too"),
		Check(v.Element(group+"/list/entry/display-name").Named("entry display-name"), Absent).
			Waive(Anything, nameIsOptional),
		supportedService(v, group, service),
	)}
})

// temporaryGroupDocument is table 5.5.7.4-2.
var temporaryGroupDocument = perService(func(service mc.Service) *Table {
	const group = "request/group-regroup-creation/group/list-service"
	v := groupView(service)
	constituents := v.Element(group + "/on-network-temporary/constituent-MCPTT-group-IDs/constituent-MCPTT-group-ID")
	return &Table{Clause: part1("5.5.7.4-2"), Title: "Temporary group creation document", Rows: Join(
		xmlRoot(groupdoc.GMOPNamespace, "document"),
		Check(asServiceID(v.Attribute(group, "uri")), Is(GroupT)).Waive(Anything, idIsAProposal),
		Check(v.Element(group+"/display-name"), Absent).Waive(Anything, nameIsOptional),
		Check(v.Occurrences(group+"/list"), Absent),
		Check(asServiceID(constituents), inAnyOrder(GroupA, GroupB)),
		supportedService(v, group, service),
	)}
})

// supportedService lets a group be one of other services too.
func supportedService(v XMLView, group string, service mc.Service) Rows {
	path := group + "/supported-services/service"
	media := v.Occurrences(path + "/group-media/" + service.Profile().GroupMedia)
	return Rows{
		Check(v.Attribute(path, "enabler"), Lists(service.ICSI())),
		Check(media.Named("the service's element in group-media"), Present),
	}
}

// inAnyOrder wants each of the facts once, and no other value.
func inAnyOrder(facts ...Fact) Matcher {
	words := Words(strings.Repeat("%s, ", len(facts))+"in any order", facts...)
	return ListRule(words, func(got []string, c Context) bool {
		isMissing := func(fact Fact) bool {
			return !slices.ContainsFunc(got, func(value string) bool { return c.Same(value, c.Get(fact)) })
		}
		return !slices.ContainsFunc(facts, isMissing) && len(got) == len(facts)
	})
}
