package defaults

import (
	"mcxbench/internal/security/mikey"
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/presence"
)

// Publish is table 5.5.2.11-1, with what table 6.1.4.2.3.3-5 of TS 36.579-6 changes for a de-affiliation.
var Publish = perService(func(service mc.Service) *Table {
	ofSettings := Either(Config, PoCSettings)
	return &Table{Clause: part1("5.5.2.11-1"), Title: "SIP PUBLISH", Rows: Join(
		requestLine(),
		addressedTo(PSI),
		via(),
		outsideDialog(),
		Check(expiresHeader.Like("3600"), Is(forEverSeconds)),
		Check(expiresHeader.Like("3600"), Is("0")).When(Ends).
			Per(caseOrCore(service, "6.1.4.2.3.3-5", service.AffiliationClause("2"))),
		secAgree(),
		Check(Header("Max-Forwards").Like("256"), Number(0, 255)), // this table alone allows zero
		accessNetworkInfo(),
		Check(eventType, Is(presence.Event)).When(PresenceEvent),
		Check(eventType, Is(pocsettings.Event)).When(ofSettings),
		preferredService(service),
		unlistedPreferredIdentity(),
		accepts(presence.Type).When(PresenceEvent).Waive(Absent, "RFC 3903 does not ask for it"),

		multipartBody(),
		oneInfoPart(service),
		Check(countOf("PIDF", presence.Type), onePart).When(PresenceEvent), // it has no Content-ID in the table
		oneCSKPart().When(Config),
		oneXMLPart("PoC settings", pocsettings.Type).When(ofSettings),
		oneSignaturePart(),
		noOtherParts(service.InfoType(), presence.Type).When(PresenceEvent),
		// A client may upload its CSK again, and may ask for the authorisation of both services at once.
		noOtherParts(service.InfoType(), pocsettings.Type, mikey.Type).When(PoCSettings, Not(Config)),
		noOtherParts(mc.MCPTT.InfoType(), mc.MCVideo.InfoType(), pocsettings.Type, mikey.Type).When(Config),
		infoPart(service),
		pidfPart(service).When(PresenceEvent),
		mikeyPart(service),
		pocSettingsPart(service),
		signaturePart(service),
	)}
})
