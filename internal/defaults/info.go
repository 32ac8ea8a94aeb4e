package defaults

import (
	"slices"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
)

// IssuedTokens are those of a message's access tokens that the IdMS of the bench has issued.
var IssuedTokens = Fact{Words: "the access token of the Token Response"}

// infoPart leads from a SIP message to the tables of that part. The message's own table says whether it must be there.
func infoPart(service mc.Service) Rows {
	rows := Join(Body(Content(service.InfoType()), Info(service)))
	if service == mc.MCPTT {
		return rows
	}
	// Table 5.5.2.14-1 does not say whose names a document subscription has, and 6.1.3.1-draft prints MCPTT's.
	ofDocuments := All(Either(Config, GroupConfig), Not(RegisterPublish))
	return append(rows, Body(Content(mc.MCPTT.InfoType()), Info(mc.MCPTT)).When(Either(ofDocuments, ConferenceEvent)))
}

// infoBody makes the selectors of a service's info body.
type infoBody struct {
	XMLView
	// own begins the names that differ between services.
	own string
}

func (b infoBody) path(name string) string { return b.own + "-Params/" + name }

func (b infoBody) plain(name string) Selector { return b.Element(b.path(name)) }

func (b infoBody) text(name string) Selector { return b.Wrapped(b.path(name), b.own+"String") }

func (b infoBody) id(name string) Selector { return asServiceID(b.Wrapped(b.path(name), b.own+"URI")) }

func (b infoBody) flag(name string) Selector {
	return asXSBoolean(b.Wrapped(b.path(name), b.own+"Boolean"))
}

// InfoAccessToken selects the access token in an info body.
func InfoAccessToken(service mc.Service) Selector {
	return infoBody{own: string(service)}.text(string(service) + "-access-token").Hidden()
}

// InfoClientID selects the client ID in an info body.
func InfoClientID(service mc.Service) Selector {
	return infoBody{own: string(service)}.text(string(service) + "-client-id").Like(otherClientID)
}

// Info is table 5.5.3.2.1-1 for MCPTT and -2 for MCVideo, with what the cases change in them.
var Info = perService(func(service mc.Service) *Table {
	b, own := infoBody{own: string(service)}, string(service)+"-"
	token, clientID := InfoAccessToken(service), InfoClientID(service)
	requestURI, callingUser := b.id(own+"request-uri"), b.id(own+"calling-user-id")
	ofStartUp := Either(Config, GroupConfig)

	rows := Join(
		xmlRoot(mcinfo.Namespace(service), string(service)+"info"),
		Check(b.Occurrences(own+"Params"), occursOnce),
		schemaOrder(b.Order(own+"Params"), infoSequence(service)...).Per(service.Spec()+" F.1.2"),

		Check(token, Absent),
		Check(token, Is(IssuedTokens)).When(ofStartUp),
		Check(b.plain("session-type"), Absent),
		Check(requestURI, Absent),
		Check(requestURI, Is(UserA)).When(Either(PoCSettings, SettingsSubscription)),
		// A request for authorisation may carry the service settings too, so both rows above could be meant.
		Check(requestURI, IfPresent(Is(UserA))).When(RegisterPublish),
		Check(requestURI, Is(GroupA)).When(ConferenceEvent).Per(caseOrCore(service, "6.1.3.1.3.3-7", mcpttConferenceClause)),
		Check(callingUser, IfPresent(Is(UserA))),
		Check(callingUser, Absent).When(Either(Config, GroupConfig, PoCSettings, SettingsSubscription)),
		Check(b.id(own+"called-party-id"), Absent),
		Check(b.id(own+"calling-group-id"), Absent),
		Check(b.flag("required"), Absent),
		Check(b.flag("emergency-ind"), IfPresent(Is("false"))),
		Check(b.flag("alert-ind"), IfPresent(Is("false"))),
		Check(b.flag("imminentperil-ind"), IfPresent(Is("false"))),
		Check(asXSBoolean(b.plain("broadcast-ind")), IfPresent(Is("false"))),
		Check(b.plain("mc-org"), Absent),
		Check(asServiceID(b.plain("associated-group-id")), Absent),
		Check(b.id("originated-by"), Absent),
		Check(b.plain("MKFC-GKTPs"), Absent),
		Check(clientID, Absent),
		// The table demands it under POC-SETTINGS-EVENT, but 7.2.4 of the core specification has none in a SUBSCRIBE.
		Check(clientID, IfPresent(ownClientID)).When(Either(Config, GroupConfig, SettingsSubscription)),
		Check(clientID, ownClientID).When(Either(RegisterPublish, PoCSettings)),
		Check(b.flag("alert-ind-rcvd"), Absent),
		Check(b.plain("anyExt"), Absent),
	)
	number := "5.5.3.2.1-2"
	if service == mc.MCPTT {
		number = "5.5.3.2.1-1"
		rows = append(rows,
			Check(b.plain("floor-state"), Absent),
			// No case activates the alias, so the client chooses it, and whether to use it.
			Check(b.plain("anyExt"), IfPresent(Is("<functional-alias-URI>"))).When(InviteRefer, FunctionalAlias),
		)
	}
	// The rows of first-to-answer and functional alias calls wait for cases that have them.
	rows = Join(rows, b.callRows(service), b.privateRows(service), b.groupRows(service))
	for _, name := range []string{
		own + "access-token", own + "request-uri", own + "calling-user-id", own + "called-party-id",
		"emergency-ind", "alert-ind", "imminentperil-ind", own + "client-id",
	} {
		rows = append(rows, sentEncrypted(b.Encryption(b.path(name))).Per(part1(number+"A")))
	}
	return &Table{Clause: part1(number), Title: service.Name() + "-Info from the UE", Rows: Join(rows, encryptedElements())}
})

// infoSequence is that of the schema's Params type.
func infoSequence(service mc.Service) []string {
	own := string(service) + "-"
	sequence := []string{
		own + "access-token", "session-type", own + "request-uri", own + "calling-user-id", own + "called-party-id",
		own + "calling-group-id", "required", "emergency-ind", "alert-ind", "imminentperil-ind", "broadcast-ind",
		"mc-org", "floor-state", "associated-group-id", "originated-by", "MKFC-GKTPs", own + "client-id",
		"alert-ind-rcvd", "anyExt",
	}
	if service == mc.MCPTT {
		return sequence
	}
	return slices.DeleteFunc(sequence, func(name string) bool { return name == "floor-state" })
}

// callRows are those of an INVITE, and of the response to one.
func (b infoBody) callRows(service mc.Service) Rows {
	sessionType := b.plain("session-type").Like(mcinfo.Chat, mcinfo.Prearranged)
	requestURI, broadcast := b.id(b.own+"-request-uri"), asXSBoolean(b.plain("broadcast-ind"))
	emergency, alert, peril := b.flag("emergency-ind"), b.flag("alert-ind"), b.flag("imminentperil-ind")
	temporaryGroupCase, trueSpellings := service.GroupCallClause("1"), []string{"true"}
	if service == mc.MCVideo { // the draft of that case prints "True", which is no xs:boolean
		temporaryGroupCase, trueSpellings = "TS 36.579-6 6.1.1.9.3.3-2", []string{"true", "True"}
	}
	return Join(
		Check(sessionType, Is(mcinfo.Prearranged)).When(GroupCall, InviteRefer),
		Check(sessionType, Is(mcinfo.Chat)).When(ChatGroupCall, InviteRefer),
		Check(requestURI, Is(GroupA)).When(Either(GroupCall, ChatGroupCall), InviteRefer),
		Check(requestURI, Is(GroupT)).When(TemporaryGroup, InviteRefer).Per(temporaryGroupCase),
		Check(b.id(b.own+"-called-party-id"), IfPresent(Is(UserA))).When(InviteRsp),
		Check(emergency, Is("true")).When(EmergencyCall, InviteRefer),
		Check(alert, Is("false")).When(EmergencyCall, InviteRefer),
		Check(alert, Is("true")).When(EmergencyCall, InviteRefer, AlertWithEmergency),
		Check(peril, Is("true")).When(ImmPerilCall, InviteRefer),
		// The default rows let these be absent, but then nothing would tell the server what is cancelled.
		Check(emergency, Is("false")).When(CancelsEmergency).Per(service.Spec()+" 6.2.8.1.3"),
		Check(peril, Is("false")).When(CancelsImmPeril).Per(service.Spec()+" 6.2.8.1.11"),
		Check(broadcast, Is("true")).When(BroadcastCall, InviteRefer),
		Check(broadcast, Is(trueSpellings...)).When(BroadcastCall, TemporaryGroup, InviteRefer).Per(temporaryGroupCase),
		Check(asServiceID(b.plain("associated-group-id")), Is(GroupA)).When(TemporaryGroup, InviteRefer),
		Check(InfoClientID(service), ownClientID).When(Either(GroupCall, ChatGroupCall), InviteRefer),
	)
}
