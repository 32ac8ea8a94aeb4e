package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
)

// This file has the rows of an info body outside a call: those of affiliation, group selection and emergency alerts.

// The conditions of those rows.
const (
	// AboutUserB holds for a request that follows or changes the affiliations of user B.
	AboutUserB Name = "about user B"
	// SettingsSubscription is POC-SETTINGS-EVENT in a SUBSCRIBE.
	SettingsSubscription Name = "POC-SETTINGS-EVENT in a SUBSCRIBE"
	// Resubscribes holds for a SUBSCRIBE that must renew or end a subscription in its dialog.
	Resubscribes Name = "renews or ends a subscription"
	RaisesAlert  Name = "emergency alert"
	CancelsAlert Name = "cancels an emergency alert"
)

// caseOrCore cites a table of TS 36.579-6 for MCVideo. The cases of MCPTT cannot be had, so it cites the core there.
func caseOrCore(service mc.Service, table, core string) string {
	if service == mc.MCVideo {
		return "TS 36.579-6 " + table
	}
	return core
}

func (b infoBody) groupRows(service mc.Service) Rows {
	return Join(b.affiliationRows(service), b.selectionRows(service), b.alertRows(service))
}

func (b infoBody) affiliationRows(service mc.Service) Rows {
	requestURI := b.id(b.own + "-request-uri")
	own := caseOrCore(service, "6.1.4.2.3.3", service.AffiliationClause("2, .3"))
	return Rows{
		Check(requestURI, Is(UserA)).When(PresenceEvent).Per(own),
		Check(requestURI, Is(UserB)).When(AboutUserB).Per(service.AffiliationClause("2, .3, .4")),
	}
}

func (b infoBody) selectionRows(service mc.Service) Rows {
	request := caseOrCore(service, "6.1.4.1.3.3-2", service.SelectionClause("1"))
	response := caseOrCore(service, "6.1.4.2.3.3-20", service.SelectionClause("2"))
	// The selected group stands in anyExt in the cases, and outside it in the core specifications.
	selected := b.id("**/" + b.own + "-request-uri")
	requestType, responseType := b.plain("anyExt/request-type"), b.plain("anyExt/response-type")
	outcome := b.plain("anyExt/selected-group-change-outcome").Like("fail")
	return Join(
		Rows{
			Check(b.Occurrences(b.path("anyExt")), occursOnce).Per(request),
			Check(selected, Is(GroupA)).Per(request),
			Check(requestType, Is(mcinfo.SelectionRequest)).Per(request),
			Check(responseType, Absent).Per(request),
			Check(outcome, Absent).Per(request),
			Check(asXSBoolean(b.plain("anyExt/affiliation-required")), Absent).Per(request),
		}.When(SelectionRequest),
		Rows{
			Check(b.Occurrences(b.path("anyExt")), occursOnce).Per(response),
			Check(selected, Is(GroupA)).Per(response),
			Check(requestType, Absent).Per(response),
			Check(responseType, Is(mcinfo.SelectionResponse)).Per(response),
			Check(outcome, Is("success")).Per(response),
			Check(asXSBoolean(b.plain("anyExt/affiliation-required")), Absent).Per(response),
		}.When(SelectionResponse),
	)
}

// alertRows take the group and the client ID from the core specification. The case names the condition GROUP-CALL
// for them, but the default table has those rows only in an INVITE or a REFER.
func (b infoBody) alertRows(service mc.Service) Rows {
	raise, cancel := service.AlertClause("1"), service.AlertClause("2")
	sessionType := b.plain("session-type").Like(mcinfo.Chat)
	requestURI, alert := b.id(b.own+"-request-uri"), b.flag("alert-ind")
	rows := Join(
		Check(sessionType, IfPresent(Is(mcinfo.Prearranged))).When(Either(RaisesAlert, CancelsAlert)),
		Rows{
			Check(requestURI, Is(GroupA)).Per(raise),
			Check(alert, Is("true")).Per(caseOrCore(service, "6.3.1.3.3-2", raise)),
			Check(InfoClientID(service), ownClientID).Per(raise),
		}.When(RaisesAlert),
		Rows{
			Check(requestURI, Is(GroupA)).Per(cancel),
			Check(alert, Is("false")).Per(caseOrCore(service, "6.3.1.3.3-6", cancel)),
			// That clause does not list it, and yet matches the server's answer by it.
			Check(InfoClientID(service), IfPresent(ownClientID)).Per(cancel),
		}.When(CancelsAlert),
	)
	if service != mc.MCPTT {
		return rows
	}
	alias := IfPresent(Is("<functional-alias-URI>"))
	return append(rows, Check(b.plain("anyExt"), alias).When(RaisesAlert, FunctionalAlias).Per(raise))
}
