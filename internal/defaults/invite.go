package defaults

import (
	"math"
	"slices"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
)

// The values of Resource-Priority in the service configuration.
var (
	NormalResourcePriority    = Fact{Words: "the normal resource priority"}
	EmergencyResourcePriority = Fact{Words: "the emergency resource priority"}
	ImmPerilResourcePriority  = Fact{Words: "the imminent peril resource priority"}
)

// minSessionExpires is the least that RFC 4028 4 allows.
const minSessionExpires = 90

// Invite is table 5.5.2.5.1-1, with what procedure 5.3.3 changes for a pre-established session.
var Invite = perService(func(service mc.Service) *Table {
	answerMode := Header("Answer-Mode").Main()
	return &Table{Clause: part1("5.5.2.5.1-1"), Title: "SIP INVITE from the UE", Rows: Join(
		requestLine(),
		addressedTo(PSI).When(Not(ReInvite)),
		via(),
		outsideDialog().When(Not(ReInvite)),
		withinDialog().When(ReInvite),
		Check(Tokens("Supported"), Lists("timer")),
		Check(sessionExpires.Like("89"), Number(minSessionExpires, math.MaxUint32)),
		secAgree(),
		contactAddress(),
		contactFeatures(service),
		maxForwards(),
		accessNetworkInfo(),
		accepts(sdp.Type, service.InfoType()),
		accepts(sdp.Type).When(PreEstablishedSession),
		preferredService(service),
		preferredIdentity(),
		Check(acceptContact, Some(requiredICSI(service))),
		Check(acceptContact.Named("Accept-Contact media tag"), Some(requiredMediaTag(service))),
		Check(Header("Priv-Answer-Mode").Like("Auto"), Absent),
		Check(answerMode.Like("Manual"), Is("Auto")).Waive(Absent, service.GroupCallClause("1")+" does not ask for it"),
		Check(answerMode.Like("Auto"), Is("Manual")).When(Manual),
		Check(answerMode.Like("Auto"), Absent).When(Either(ReInvite, PreEstablishedSession)),
		privateAnswerModes(service),
		resourcePriority(),

		Check(ContentType.Like(multipartMixed), Is(sdp.Type)).When(PreEstablishedSession),
		callParts(service).When(Not(PreEstablishedSession)),
		privateParts(service),
		sdpPart(service),
		infoPart(service),
		locationPart(service).When(LocationInfo),
		signaturePart(service),
	)}
})

func resourcePriority() Rows {
	header := Tokens("Resource-Priority").Like("mcpttp.7", "mcpttp.4", "mcpttp.8")
	words := Words("neither %s nor %s", EmergencyResourcePriority, ImmPerilResourcePriority)
	notRaised := ListRule(words, func(got []string, c Context) bool {
		return !slices.ContainsFunc(got, func(value string) bool {
			raised := c.Same(value, c.Get(EmergencyResourcePriority)) || c.Same(value, c.Get(ImmPerilResourcePriority))
			return raised && !c.Same(value, c.Get(NormalResourcePriority))
		})
	})
	return Rows{
		Check(header, notRaised), // the table has no row for a normal call
		Check(header, Lists(EmergencyResourcePriority)).When(EmergencyCall),
		Check(header, Lists(ImmPerilResourcePriority)).When(ImmPerilCall),
	}
}

// callParts leaves out the resource list, which is for a private call.
func callParts(service mc.Service) Rows {
	return Join(
		multipartBody(),
		Check(sdpCount, onePart),
		oneInfoPart(service),
		unlistedLocation(service),
		// TS 24.281 6.2.8.1 lets a client add its location to any emergency or imminent peril call.
		Check(locationCount(service), optionalPart).When(Either(EmergencyCall, ImmPerilCall)),
		oneXMLPart("location", service.LocationType()).When(LocationInfo),
		oneSignaturePart(),
		noOtherParts(sdp.Type, service.InfoType(), service.LocationType()),
	)
}
