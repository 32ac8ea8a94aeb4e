package defaults

import (
	"slices"
	"strings"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/sdp"
)

// This file has the rows that a private call adds to the tables of the INVITE, the 200, the SDP and the info body.

// PrivateCall is a condition of TS 36.579-1 table 5.5.1-1.
const PrivateCall Name = "PRIVATE-CALL"

// Conditions that stand for the tables of the cases of private calls.
const (
	ForcedAnswer  Name = "forced answer"
	VideoPull     Name = "video pull"
	RemoteAmbient Name = "remote ambient call"
	LocalAmbient  Name = "local ambient call"
	// SDPAlone holds where a case lists only the SDP as the body of the client's 200.
	SDPAlone Name = "SDP alone"
)

// PrivateSessionType is needed under PrivateCall.
var PrivateSessionType = Fact{Words: "that of this sort of private call"}

// forPrivateCalls gives rows their condition.
func forPrivateCalls(lines ...Lines) Rows { return Join(lines...).When(PrivateCall) }

// forAmbientCalls gives the rows of each sort of ambient call that a service has.
func forAmbientCalls(service mc.Service, rowsOf func(mc.Private) Rows) Rows {
	rows := rowsOf(mc.RemoteAmbient).When(RemoteAmbient)
	if service.Private().Has(mc.LocalAmbient) {
		rows = Join(rows, rowsOf(mc.LocalAmbient).When(LocalAmbient))
	}
	return rows
}

// privateAnswerModes has no waiver for Answer-Mode, since the core specifications demand it of a private call.
func privateAnswerModes(service mc.Service) Rows {
	answerMode, forced := Header("Answer-Mode").Main(), Header("Priv-Answer-Mode")
	isForced := Check(forced.Main().Like("Manual"), Is("Auto"))
	// The default row stays in place, and the core specification has no Answer-Mode here.
	mayStay := Check(answerMode.Like("Manual"), IfPresent(Is("Auto")))
	rows := Rows{Check(answerMode.Like("Manual"), Is("Auto")).When(Not(Manual))}
	if service == mc.MCPTT {
		rows = Join(rows,
			Rows{mayStay, isForced}.When(ForcedAnswer).Per("TS 24.379 11.1.1.2.1.1"),
			forAmbientCalls(service, func(mc.Private) Rows { return Rows{mayStay, isForced}.Per(ambientClause(service)) }),
		)
	} else {
		rows = Join(rows,
			Check(answerMode.Like("Auto"), Absent).When(ForcedAnswer),
			mayStay.When(RemoteAmbient),
			isForced.When(ForcedAnswer),
			Check(forced.Param("require"), Form("present, with no value", "")).When(ForcedAnswer).
				Waive(Absent, service.Spec()+" asks only for the value Auto"),
		)
	}
	return forPrivateCalls(rows).When(Not(ReInvite))
}

// privateParts add the resource list that names the called user.
func privateParts(service mc.Service) Rows {
	return forPrivateCalls(
		oneXMLPart("resource-lists", resourcelist.Type),
		Check(countOf("resource-lists", resourcelist.Type), onePart).When(ReInvite).
			Waive(noPart, service.Spec()+" asks for the list only in the first INVITE"),
		noOtherParts(sdp.Type, service.InfoType(), service.LocationType(), resourcelist.Type),
		Body(Content(resourcelist.Type), TargetList(service)),
	)
}

// sdpAloneRows let a 200 have the SDP as its whole body, as the core specification has it. The default passes too.
func sdpAloneRows(service mc.Service) Rows {
	return forPrivateCalls(
		Check(ContentType, Is(multipartMixed, sdp.Type)),
		Check(infoCount(service), optionalPart),
		Unchecked("signature parts", "there is no XML to sign").When(If(infoCount(service), noPart)),
	).When(SDPAlone)
}

func (b infoBody) privateRows(service mc.Service) Rows {
	ambientType := b.plain("anyExt/"+service.Private().AmbientTypeElement).Like("local-init", "remote-init")
	return forPrivateCalls(
		Check(b.plain("session-type").Like("prearranged"), Is(PrivateSessionType)),
		Check(b.id(b.own+"-request-uri"), IfPresent(Is(UserB))),
		// It stands after the row of an emergency call, so it holds there too.
		Check(InfoClientID(service), IfPresent(ownClientID)),
		Check(b.flag("emergency-ind"), Is("false")).When(CancelsEmergency).Per(service.Spec()+" 6.2.8.3.6"),
		forAmbientCalls(service, func(sort mc.Private) Rows {
			return Rows{
				Check(b.Occurrences(b.path("anyExt")), occursOnce),
				Check(ambientType, Is(sort.AmbientType())),
			}.Per(ambientClause(service))
		}),
	).When(InviteRefer)
}

func ambientClause(service mc.Service) string {
	return service.Spec() + " " + service.Private().AmbientClause
}

func privateSDPRows(service mc.Service) Rows {
	direction := SDPSection(service.Private().AmbientStream).Direction()
	implicit := SDPFormat{Section: sdpControl, Name: service.Profile().ControlFormat}.Flag("mc_implicit_request")
	shared := Join(
		keyManagementRows(service).When(SDPOffer),
		forAmbientCalls(service, func(sort mc.Private) Rows {
			return Rows{Check(direction, Is(sort.AmbientDirection(false))).When(SDPOffer).Per(service.Spec() + " 6.2.1")}
		}),
	)
	if service == mc.MCPTT {
		return forPrivateCalls(shared,
			forAmbientCalls(service, func(sort mc.Private) Rows {
				return Rows{
					Check(direction, Is(sort.AmbientDirection(true))).When(SDPAnswer).Per("TS 24.379 6.2.2"),
					Check(implicit, Is(implicit.Field)).When(SDPOffer).Per(ambientClause(service)),
				}
			}),
			Check(implicit, Absent).When(CancelsEmergency).
				Waive(Is(implicit.Field), "TS 24.379 11.1.1.2.1.4 allows it, though 6.4 does not take it as a request"),
		)
	}
	return forPrivateCalls(shared,
		Check(direction, Is(sdp.SendOnly)).When(RemoteAmbient, SDPAnswer).Per("RFC 3264 6.1").
			Waive(IfPresent(Is(sdp.SendRecv)), "the table gives the answer no direction"),
		Check(implicit, Absent).When(CancelsEmergency),
		// The case has none, and 6.4 of the core specification has one that is for the called client.
		Check(implicit, IfPresent(Is(implicit.Field))).When(RemoteAmbient, SDPOffer),
		Check(implicit, Absent).When(VideoPull, SDPAnswer).
			Waive(Is(implicit.Field), "TS 24.281 12.2.2.2 has the called client make an implicit request"),
	)
}

// keyManagementRows want the key at session level, or else in each stream.
func keyManagementRows(service mc.Service) Rows {
	kinds := streamKinds(service)
	inStreams := strings.Join(kinds, ", ")
	oneKey := ListRule(Words("the same in each"), func(ids []string, _ Context) bool {
		return len(slices.Compact(slices.Clone(ids))) <= 1
	})
	rows := Rows{
		Unchecked(SDPKeyPlaces.Field, "without a KMS and media protection the bench takes no PCK"),
		Check(SDPKeyPlaces, Is(SDPKeysInSession, inStreams)).When(PCKFacts.Examined),
		Body(SDPKeys, pckTable).When(PCKFacts.Examined),
	}
	if len(kinds) > 1 { // note 4
		rows = append(rows, Check(SDPKeyIDs, oneKey).When(PCKFacts.Examined, If(SDPKeyPlaces, Is(inStreams))))
	}
	return rows
}

// PCKFacts are those of the key in the offer of a private call.
var PCKFacts = KeyFacts{
	Examined:     "the SS has opened the PCK",
	Sender:       Fact{Words: "user A, the caller"},
	SenderUID:    Fact{Words: "the UID of the caller"},
	Recipient:    Fact{Words: "user B, who is called"},
	RecipientUID: Fact{Words: "the UID of user B"},
	Session:      Fact{Words: "a CS ID of the service's private calls"},
}

var pckTable = &Table{Clause: part1("5.5.9.1-2A"), Title: "MIKEY-SAKKE I_MESSAGE (Private call) by the UE",
	Rows: mikeyRows(PCKFacts, "1", "user B", Check(cryptoSessionCount.Like("5"), Is("0", "1")).
		Waive(Number(2, 4), "TS 33.180 E.3.3 allows a crypto session for each user and service"))}
