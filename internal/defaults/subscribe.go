package defaults

import (
	"math"
	"slices"

	"mcxbench/internal/security/mikey"
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/xcapdiff"
)

// The identities that take subscriptions to documents.
var (
	CMSProxy = Fact{Words: "the CMS's identity"}
	GMSProxy = Fact{Words: "the GMS's identity"}
)

// BareInDialog holds for a SUBSCRIBE that renews or ends the subscription in its dialog, and has no body.
const BareInDialog Name = "in a dialog, without a body"

// PublishedConference holds where a subscription to a conference follows TS 36.579-6 V16.2.0. The change request
// before it prints MCPTT's names, forbids PIDF in Accept, and unsubscribes outside the dialog.
const PublishedConference Name = "V16.2.0"

const simpleFilterMediaType = "application/simple-filter+xml"

// Subscribe is table 5.5.2.14-1, in which InDialog is re_SUBSCRIBE.
var Subscribe = perService(func(service mc.Service) *Table {
	ofDocuments := Either(Config, GroupConfig)
	// The rows of both services hold for an MCVideo client's documents, and 6.1.3.1-draft prints MCPTT's names.
	draftConference := All(ConferenceEvent, Not(PublishedConference))
	icsis := slices.Compact([]string{service.ICSI(), mc.MCPTT.ICSI()})
	eitherInfo := countOf("info", service.InfoType(), mc.MCPTT.InfoType())
	return &Table{Clause: part1("5.5.2.14-1"), Title: "SIP SUBSCRIBE", Rows: Join(
		requestLine(),
		Join(
			addressedTo(PSI),
			addressedTo(CMSProxy).When(Config),
			addressedTo(GMSProxy).When(GroupConfig),
			addressedTo(SessionURI).When(ConferenceEvent),
			outsideDialog(),
		).When(Not(InDialog)),
		withinDialog().When(InDialog),
		via(),
		contactAddress(),
		Check(contactICSI, Is(icsis...)).When(ofDocuments),
		Check(expiresHeader.Like("soon"), anyExpiry),
		Check(expiresHeader.Like("soon"), Number(1, math.MaxUint32)).When(PresenceEvent), // zero would only fetch
		secAgree(),
		maxForwards(),
		accessNetworkInfo(),
		Check(eventType, Is(presence.Event)),
		Check(eventType, Is(xcapdiff.Event)).When(ofDocuments),
		Check(eventType, Is(pocsettings.Event)).When(SettingsSubscription),
		accepts(presence.Type).When(PresenceEvent),
		accepts(pocsettings.Type).When(SettingsSubscription),
		accepts(xcapdiff.Type).When(ofDocuments),
		preferredService(service).When(Not(BareInDialog)),
		Check(preferredServiceHeader, Is(icsis...)).When(ofDocuments),
		unlistedPreferredIdentity(),
		conferenceHeaders(service).When(ConferenceEvent),
		lastingHeaders(service.AffiliationClause("3"), Resubscribes).When(AboutUserB),
		lastingHeaders(service.Spec()+" 7.2.4", Resubscribes).When(SettingsSubscription),

		multipartBody().When(Not(BareInDialog)),
		Check(AllParts, someParts).When(InDialog).Stops().
			Waive(Anything, "RFC 6665 4.1.2 asks for no body in a refresh or an unsubscription"),
		Join(
			oneInfoPart(service),
			Check(eitherInfo, onePart).When(Either(ofDocuments, draftConference)),
			// The only case with this event lists no filter (TS 36.579-6 table 6.1.4.2.3.3-1).
			Check(countOf("simple filter", simpleFilterMediaType), optionalPart).When(PresenceEvent),
			oneXMLPart("resource-lists", resourcelist.Type).When(ofDocuments),
			oneCSKPart().When(ofDocuments),
			oneSignaturePart(),
			noOtherParts(service.InfoType(), simpleFilterMediaType).When(PresenceEvent),
			noOtherParts(service.InfoType()).When(SettingsSubscription),
			noOtherParts(service.InfoType(), mc.MCPTT.InfoType(), resourcelist.Type, mikey.Type).When(ofDocuments),
			noOtherParts(service.InfoType(), mc.MCPTT.InfoType()).When(draftConference),
			noOtherParts(service.InfoType()).When(PublishedConference),
		).When(Not(BareInDialog)),
		infoPart(service).When(Not(BareInDialog)),
		filterPart(service).When(PresenceEvent, Not(AboutUserB)), // that table is for the client's own
		resourceListsPart(service).When(ofDocuments),
		mikeyPart(service),
		signaturePart(service).When(Not(BareInDialog)),
	)}
})

var subscriptionTag = ToTag.Named("To tag of the subscription's dialog")

// lastingHeaders are what a clause of the core specification asks of a subscription that lasts until its user ends it.
// Under followsUp the request must be in the dialog of that subscription.
func lastingHeaders(clause string, followsUp Name) Rows {
	return Rows{
		Check(expiresHeader.Like("3600"), Is(forEverSeconds)).Per(clause),
		Check(expiresHeader.Like("3600"), Is("0")).When(Ends).Per(clause),
		Check(subscriptionTag, AnyValue).When(followsUp).Per(clause),
	}
}

// mcpttConferenceClause is the client's procedure for a subscription to a conference.
const mcpttConferenceClause = "TS 24.379 10.1.3.2"

// mcpttConferenceHeaders come from the core specification, which leaves the unsubscription to RFC 6665.
func mcpttConferenceHeaders() Rows {
	return Join(
		Check(eventType, Is(conference.Event)).Per("RFC 4575 3.1"),
		lastingHeaders(mcpttConferenceClause, Ends),
		Rows{
			Check(acceptContact, Some(requiredICSI(mc.MCPTT))).Per(mcpttConferenceClause),
			accepts(conference.Type).Per(mcpttConferenceClause),
		}.When(Not(InDialog)),
	)
}

// conferenceHeaders are, for MCVideo, tables 6.1.3.1.3.3-6 and -14 of TS 36.579-6.
func conferenceHeaders(service mc.Service) Rows {
	if service == mc.MCPTT {
		return mcpttConferenceHeaders()
	}
	const clause = "TS 36.579-6 6.1.3.1.3.3"
	accept := Tokens("Accept")
	pidf := accept.Where("Accept "+presence.Type, func(v string) bool { return accept.Same(v, presence.Type) })
	return Join(
		Check(eventType, Is(conference.Event)).Per("TS 24.281 9.2.3.2"),
		Check(expiresHeader.Like("3600"), Is(forEverSeconds)).Per(clause),
		Check(expiresHeader.Like("3600"), Is("0")).When(Ends).Per(clause),
		Check(subscriptionTag, AnyValue).When(Ends, PublishedConference).Per(clause),
		Rows{
			Check(acceptContact, Some(Or(requiredICSI(service), requiredICSI(mc.MCPTT)))).Per(clause),
			Check(acceptContact, Some(requiredICSI(service))).When(PublishedConference).Per(clause),
			accepts(conference.Type).Per(clause),
			Check(pidf.Like(presence.Type), Absent).When(Not(PublishedConference)).Per(clause),
		}.When(Not(BareInDialog)),
	)
}
