package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/resourcelist"
)

// Message is table 5.5.2.7.1-1. Its MIKEY part is for cases that the bench lacks.
var Message = perService(func(service mc.Service) *Table {
	command := service.Profile().AffiliationCommandType
	return &Table{Clause: part1("5.5.2.7.1-1"), Title: "SIP MESSAGE from the UE", Rows: Join(
		requestLine(),
		addressedTo(PSI),
		via(),
		outsideDialog(),
		maxForwards(),
		accessNetworkInfo(),
		Check(acceptContact, Some(requiredICSI(service))),
		preferredService(service),
		preferredIdentity(),
		reportHeaders(service).When(LocationReport),
		Check(acceptContact, Some(requiredICSI(service))).When(Affiliation).
			Waive(Absent, service.AffiliationClause("4")+" does not ask for it"),
		// The case has the condition LOCATION_REPORT, and the core specification does not.
		Rows{
			Check(RequestURI, Is(PSI, ParticipatingPSI)).Per(service.AlertClause("1")),
			Check(toURI, Is(PSI, ParticipatingPSI)),
		}.When(RaisesAlert),

		multipartBody(),
		oneInfoPart(service).When(Not(LocationReport)),
		oneXMLPart("resource-lists", resourcelist.Type).When(ResourceLists),
		oneXMLPart("affiliation command", command).When(Affiliation),
		unlistedLocation(service).When(Not(LocationReport)),
		oneXMLPart("location", service.LocationType()).When(RaisesAlert),
		noOtherParts(service.InfoType(), service.LocationType(), command).When(Affiliation),
		noOtherParts(service.InfoType(), service.LocationType()).When(Either(RaisesAlert, CancelsAlert)),
		noOtherParts(service.InfoType(), service.LocationType(), resourcelist.Type).When(ResourceLists),
		reportParts(service).When(LocationReport),
		oneSignaturePart(),
		infoPart(service).When(Not(LocationReport)),
		resourceListsPart(service).When(ResourceLists),
		Body(Content(command), AffiliationCommand(service)).When(Affiliation),
		locationPart(service).When(Either(LocationReport, RaisesAlert)),
		signaturePart(service),
	)}
})

// reportHeaders take the core specification's form too: it has the media tag where the table has the ICSI.
func reportHeaders(service mc.Service) Rows {
	byMediaTag := acceptContact.Where("Accept-Contact media tag", func(value string) bool {
		return asksForMediaTag(service, value)
	})
	return Rows{
		Check(RequestURI, Is(ParticipatingPSI)),
		Check(toURI, Is(PSI, ParticipatingPSI)), // the table leaves To as it is, and RFC 3261 8.1.1.1 does not
		Check(acceptContact, Some(Or(requiredICSI(service), requiredMediaTag(service)))),
		Check(preferredServiceHeader, IfPresent(Is(service.ICSI()))).When(If(byMediaTag, Present)),
	}
}

// reportParts are as the cases' tables have them. The core specification sends a bare body.
func reportParts(service mc.Service) Rows {
	return Join(
		Check(ContentType, Is(multipartMixed, service.LocationType())),
		Check(infoCount(service), noPart).Per("the case's message table"),
		oneXMLPart("location", service.LocationType()),
		noOtherParts(service.InfoType(), service.LocationType()),
	)
}
