package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
)

// OK is table 5.5.2.17.1.1-1.
var OK = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.17.1.1-1"), Title: "SIP 200 (OK) from the UE", Rows: Join(
		Check(Status, Is("200")).Stops(),
		statusLine("OK"),
		echoes(),
		Check(ToTag, Is(EchoedToTag)).When(InDialog),
		Check(ToTag, Is(DialogUETag)).When(EarlyDialog).Per("RFC 3261 8.2.6.2"),
		noMessageBody().When(Not(InviteRsp)),
		Join(
			echoedRecordRoute(),
			contactAddress(),
			contactFeatures(service),
			Check(Tokens("Require"), Lists("timer")),
			Check(sessionExpires, Is(EchoedSessionExpires)),
			Check(Header("Session-Expires").Param("refresher").Like("uac"), Is("uas")),
			answerState("confirmed").When(Not(PrivateCall)),

			multipartBody(),
			Check(sdpCount, onePart),
			oneInfoPart(service),
			oneSignaturePart(),
			sdpAloneRows(service),
			noOtherParts(sdp.Type, service.InfoType()),
			sdpPart(service),
			infoPart(service),
		).When(InviteRsp),
		signaturePart(service),
	)}
})
