package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// The conditions of tables 5.5.2.12-1 and 5.5.3.3.1-1.
const (
	MethodBye    Name = "METHOD-BYE"
	PreEstablish Name = "PRE-ESTABLISH"
)

// The facts of a REFER. It needs ToURIOfInvite too.
var (
	PreEstablishedURI    = Fact{Words: "the identity of the pre-established session"}
	PreEstablishedCallID = Fact{Words: "the Call-ID of the pre-established session"}
	ReferredURL          = Fact{Words: "the cid URL in Refer-To"}
)

const (
	referringClause = "TS 24.379 10.1.2.2.2.1"
	notForLeaving   = "TS 24.379 6.2.4.2 does not ask for it"
	oneBodyAlone    = "TS 24.379 6.5 sends a single body without multipart"
)

// Refer is table 5.5.2.12-1, for the group calls of MCPTT.
var Refer = &Table{Clause: part1("5.5.2.12-1"), Title: "SIP REFER from the UE", Rows: Join(
	requestLine(),
	Check(RequestURI, Is(PreEstablishedURI)),
	via(),
	outsideDialog(),
	Check(toURI, Is(ToURIOfInvite)).Waive(Is(PreEstablishedURI), "RFC 3261 8.1.1.1 has To and the Request-URI alike"),
	Check(Tokens("Supported"), Lists("norefersub")),
	Check(Header("Refer-Sub").Main().Like("true"), Is("false")),
	Check(Header("Target-Dialog").Main().ComparedBy(nil), Is(PreEstablishedCallID)),
	Unchecked("Target-Dialog tags", "the table has only the callid"),
	secAgree(),
	Check(Tokens("Require").Named("Require multiple-refer"), Lists("multiple-refer")).
		Waive(Anything, "TS 24.379 does not ask for it"),
	contactHost(),
	referFeatures(),
	Check(Header("Refer-To").URI().Like("sip:wrong@example.org"), Form("a cid URL", `(?i:cid):.+`)),
	Rows{Check(ReferToSession, Is(PreEstablishedURI)), Check(ReferToMethod, Is("BYE"))}.When(MethodBye),
	maxForwards(),
	accessNetworkInfo(),
	preferredService(mc.MCPTT),
	preferredService(mc.MCPTT).When(MethodBye).Waive(Absent, notForLeaving),
	preferredIdentity(),
	Unchecked("Resource-Priority", "the bench has no emergency or imminent peril call in a pre-established session"),
	Rows{Check(Header("Content-Type").Like("text/plain"), Absent), noMessageBody()}.When(MethodBye),
	referParts().When(Not(MethodBye)),
)}

// referFeatures waives all but the one tag that TS 24.379 asks for in a REFER that makes a call.
func referFeatures() Rows {
	rows := contactFeatures(mc.MCPTT)
	mediaTag := rows[0]
	for i := range rows {
		rows[i] = rows[i].Waive(Absent, "TS 24.379 does not ask for it")
	}
	return append(rows, mediaTag.When(Not(MethodBye)))
}

func referParts() Rows {
	listID := ContentID(resourcelist.Type).Named("Content-ID of the resource list").Like("<other@example.org>").
		ComparedBy(func(id, url string) bool { return sipmsg.NamesContent(url, id) })
	return Join(
		Check(ContentType, Is(multipartMixed)).Waive(Is(resourcelist.Type), oneBodyAlone),
		contentLength(),
		Check(AllParts, someParts).Stops(),
		Check(countOf("resource list", resourcelist.Type), onePart),
		Check(listID, Is(ReferredURL)),
		unlistedLocation(mc.MCPTT),
		oneSignaturePart(),
		noOtherParts(resourcelist.Type, mc.MCPTT.LocationType()),
		Body(Content(resourcelist.Type), referredList()),
		signaturePart(mc.MCPTT),
	)
}

// referredList is table 5.5.3.3.1-1 under PRE-ESTABLISH.
func referredList() *Table {
	from := TargetList(mc.MCPTT)
	return &Table{Clause: from.Clause, Title: from.Title, From: from, Rows: Rows{
		Check(listView.Occurrences("list/entry"), occursOnce).Per(referringClause),
		Check(asServiceID(ListEntries.WithoutHeaders()), Is(GroupA)),
		Body(ListEntries, entryHeaders()),
	}.When(PreEstablish)}
}

// entryHeaders is table 5.5.2.12-2, without the rows of private calls.
func entryHeaders() *Table {
	service := mc.MCPTT
	known := []string{mc.SignedType, sdp.Type, service.InfoType(), service.LocationType()}
	infoID := ContentID(service.InfoType()).Named("Content-ID of the info part")
	return &Table{Clause: part1("5.5.2.12-2"), Title: "SIP header fields in the entry of a REFER", Rows: Join(
		Check(acceptContact.InURI(), Some(requiredICSI(service))),
		Check(acceptContact.Named("Accept-Contact media tag").InURI(), Some(requiredMediaTag(service))),
		Check(Header("Answer-Mode").Like("Auto").InURI(), Absent),
		Check(Header("Priv-Answer-Mode").Like("Auto").InURI(), Absent),
		Check(ContentType.InURI(), Is(multipartMixed)).Waive(Is(service.InfoType()), oneBodyAlone),
		Check(AllParts.InURI(), someParts).Stops(),
		Check(sdpCount.InURI(), optionalPart).Per(referringClause),
		Unchecked("SDP in the entry", "the table has none; the SS refuses one that it cannot use"),
		Check(infoCount(service).InURI(), onePart),
		Check(infoID.InURI(), AnyValue).When(SignedXML),
		// The user profile has allow-location-info-when-talking false, so ALLOW-LOCATION-INFO never holds.
		Check(locationCount(service).InURI(), noPart).
			Waive(onePart, service.LocationClause("3.4.2")+" lets a client add a location report to a request"),
		Check(countOf("signature", mc.SignedType).InURI(), onePart).When(SignedXML),
		Unchecked("signatures in the entry", "the SS verifies them, and refuses the REFER if they fail"),
		Check(OtherParts(known...).InURI(), Absent),
		Body(Content(service.InfoType()).InURI(), referredInfo()),
	)}
}

// referredInfo is table 5.5.3.2.1-1 in an entry, whose URI names the group already.
func referredInfo() *Table {
	from, b := Info(mc.MCPTT), infoBody{own: string(mc.MCPTT)}
	return &Table{Clause: from.Clause, Title: from.Title, From: from, Rows: Rows{
		Check(b.id("mcptt-request-uri"), Is(GroupA)).When(PreEstablish).Waive(Absent, referringClause+" does not ask for it"),
	}}
}

// SessionModification is the client's re-INVITE or UPDATE in a pre-established session that has no call.
// TS 36.579-1 has no table for it, so it holds what any request with an offer in a dialog must.
var SessionModification = &Table{Clause: "TS 24.379 8.3.1.1", Title: "Modification of a pre-established session", Rows: Join(
	requestLine(),
	via(),
	withinDialog(),
	secAgree(),
	contactAddress(),
	maxForwards(),
	accessNetworkInfo(),
	Check(sdpCount, onePart),
	sdpPart(mc.MCPTT),
)}

// SessionModified is the client's answer when the SS modifies such a session.
var SessionModified = &Table{Clause: "TS 24.379 8.3.1.2", Title: "SIP 200 (OK) in a pre-established session", Rows: Join(
	Check(Status, Is("200")).Stops(),
	echoes(),
	Check(ToTag, Is(EchoedToTag)),
	contactAddress(),
	Check(sdpCount, onePart),
	sdpPart(mc.MCPTT),
)}

func sessionTables(service mc.Service) []*Table {
	if service != mc.MCPTT {
		return nil
	}
	return []*Table{Refer, SessionModification, SessionModified}
}
