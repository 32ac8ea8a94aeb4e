package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/presence"
)

// pidfPart leads from a SIP message to the tables of that part. The message's own table says whether it must be there.
func pidfPart(service mc.Service) Rows {
	return Join(Body(Content(presence.Type), PIDF(service)))
}

func pidfView(service mc.Service) XMLView {
	own := presence.Namespace(service)
	return XMLView{Extensions: map[string]string{"affiliation": own, "p-id": own, "functionalAlias": ""}}
}

// PIDFClientID selects the client ID in a PIDF.
func PIDFClientID(service mc.Service) Selector {
	return pidfView(service).URI("tuple", "id").Like(otherClientID)
}

// ClientB is the ID that the SS has notified for the client of user B.
var ClientB = Fact{Words: "the client of user B"}

// PIDF is table 5.5.3.5.1-1 for MCPTT and -2 for MCVideo, under the condition AFFILIATION.
// No case has MCPTT's rows for functional aliases.
var PIDF = perService(func(service mc.Service) *Table {
	const affiliation = "tuple/status/affiliation"
	v := pidfView(service)
	group, pid := asServiceID(v.URI(affiliation, "group")), v.Element("p-id")
	number := "5.5.3.5.1-2"
	change := service.AffiliationClause("2")
	var forbidden Rows
	if service == mc.MCPTT {
		number = "5.5.3.5.1-1"
		forbidden = Rows{
			Check(v.Element("tuple/contact"), Absent),
			Check(v.Element("tuple/note").Named("tuple note"), Absent),
			Check(v.Element("tuple/timestamp"), Absent),
			Check(v.Element("note"), Absent),
		}
	}
	return &Table{Clause: part1(number), Title: "PIDF from the UE", Rows: Join(
		xmlRoot(presence.PIDFNamespace, "presence"),
		schemaOrder(v.Order("").Named("order in presence"), "tuple*", "note*", "p-id").Per("RFC 3863 4.4"),
		Check(asServiceID(v.URI("", "entity")), Is(UserA)),
		Check(asServiceID(v.URI("", "entity")), Is(UserB)).When(AboutUserB).Per(change),
		Check(PIDFClientID(service), ownClientID),
		Check(PIDFClientID(service).AnyCase(), Is(ClientB)).When(AboutUserB).Per(change),
		Check(v.Occurrences("tuple/status").Named("tuple status"), occursOnce),
		Check(group, Is(GroupA)),
		// The case lists group A even when it is left. TS 24.281 8.2.1.2 lists the groups that remain.
		Check(group, IfPresent(Is(GroupA))).When(Ends),
		Check(v.Attribute(affiliation, "client"), Absent),
		Check(v.Attribute(affiliation, "status").Like(presence.Affiliated), Absent),
		Check(v.Attribute(affiliation, "expires"), Absent),
		Check(v.Occurrences("tuple/status/functionalAlias"), Absent),
		forbidden,
		// The table says "if present". The case cites the requirement, and its NOTIFYs must repeat the value.
		Check(pid, AnyValue).Per(change),
		Check(pid, AnyValue).When(WithPID).Per(caseOrCore(service, "6.1.4.2.3.3-16", service.SelectionClause("2"))),

		sentEncrypted(v.URIEncryption("", "entity")),
		sentEncrypted(v.URIEncryption("tuple", "id")),
		sentEncrypted(v.URIEncryption(affiliation, "group")),
		encryptedElements(),
		encryptedURI(Attribute("", "entity").Named("entity as sent")),
		encryptedURI(Attribute("tuple", "id").Named("tuple id as sent")),
		encryptedURI(Attribute(affiliation, "group").Named("affiliation group as sent")),
	)}
})
