package handset

import (
	"cmp"
	"slices"
	"strconv"

	"mcxbench/internal/virtual/air"
	"mcxbench/internal/wire/location"
)

// locationFaults are those of location configurations, requests and reports.
var locationFaults = []fault{
	newFault("no-tag-in-200", "adds no To tag when it answers a MESSAGE",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.answers != nil && m.answers.Method == "MESSAGE" {
				m.Set("To", m.answers.Get("To"))
			}
		}),
	),
	newFault("report-to-wrong-psi", "sends reports to the From of the configuration, not to its P-Asserted-Identity",
		incomingLocation.edit(func(_ *Handset, in *receivedLocation) { in.psi = in.message.Value("From").URI() }),
	),
	newFault("refuses-trigger-removal", "answers 400 to a configuration that would leave it without triggers",
		incomingLocation.edit(func(_ *Handset, in *receivedLocation) {
			if in.configuration != nil && len(in.configuration.Triggers) == 0 {
				in.refused = len(in.client.config.Triggers) > 0
			}
		}),
	),
	newFault("update-as-full", "replaces the old configuration with an Update",
		takeScopeAs(location.Full),
	),
	newFault("full-as-update", "adds a Full configuration to the old one",
		takeScopeAs(location.Update),
	),
	newFault("old-triggers-kept", "keeps the old triggers under a Full configuration",
		incomingLocation.edit(func(_ *Handset, in *receivedLocation) {
			old, next := in.client.config, in.configuration
			if next != nil && next.Scope != location.Update {
				next.Triggers = addTriggers(old.Triggers, next.Triggers)
				next.EmergencyTriggers = addTriggers(old.EmergencyTriggers, next.EmergencyTriggers)
			}
		}),
	),
	newFault("wrong-report-id", "numbers its reports from 0 instead of echoing RequestId",
		incomingLocation.edit(func(_ *Handset, in *receivedLocation) {
			if in.request != nil {
				memory := &in.client.faultMemory
				in.request.ID = strconv.Itoa(memory.requests)
				memory.requests++
			}
		}),
	),
	newFault("stale-report-id", "repeats the first RequestId in every answer",
		incomingLocation.edit(func(_ *Handset, in *receivedLocation) {
			if in.request != nil {
				memory := &in.client.faultMemory
				memory.firstRequestID = cmp.Or(memory.firstRequestID, new(in.request.ID))
				in.request.ID = *memory.firstRequestID
			}
		}),
	),
	newFault("request-waits-for-interval", "holds a requested report until the minimum interval ends",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.answersAtOnce = false }),
	),
	newFault("interval-not-reset", "does not restart the minimum interval after a requested report",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.answerRestartsInterval = false }),
	),
	newFault("interval-ignored", "reports as soon as a trigger fires",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.waitsForInterval = false }),
	),
	newFault("slow-timers", "runs its location timers 20 % slow",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.locationTimerPercent = 120 }),
	),
	newFault("reports-twice", "sends each report twice, as two requests",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.reportCopies = 2 }),
	),
	newFault("no-accept-contact", "leaves Accept-Contact out of a report",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.isReport() {
				b.message.Remove("Accept-Contact")
			}
		}),
	),
	newFault("malformed-cseq", "leaves the number out of the CSeq of a report",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.isReport() {
				b.message.Set("CSeq", "MESSAGE")
			}
		}),
	),
	newFault("no-trigger-id", "leaves TriggerId out of triggered reports",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.report != nil {
				b.report.TriggerIDs = nil
			}
		}),
	),
	newFault("always-emergency", "marks every report Emergency",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.report != nil {
				b.report.Type = location.Emergency
			}
		}),
	),
	newFault("stale-cell", "reports the cell that it attached in",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			if b.report != nil && b.report.Has(location.ServingEcgi) {
				b.report.Serving = ecgi(*h.session.first)
			}
		}),
	),
	newFault("stale-position", "reports its first fix for ever",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			if b.report != nil && b.report.Has(location.Coordinate) {
				b.report.Coordinate = *h.session.firstFix
			}
		}),
	),
	newFault("stale-neighbours", "never drops a cell from its list of neighbours",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.knownCells = everHeard }),
	),
	newFault("emergency-items-ignored", "reports the non-emergency items in the emergency state",
		rulesInForce.edit(func(_ *Handset, r *rules) { r.Items = orNothing(r.client.config.NonEmergency).Items }),
	),
	newFault("emergency-interval-ignored", "keeps the non-emergency minimum interval in the emergency state",
		rulesInForce.edit(func(_ *Handset, r *rules) {
			r.MinimumInterval = orNothing(r.client.config.NonEmergency).MinimumInterval
		}),
	),
	newFault("reports-everything", "reports every item, asked for or not",
		rulesInForce.edit(func(_ *Handset, r *rules) {
			r.Items = []location.Item{location.ServingEcgi, location.NeighbouringEcgi, location.Coordinate}
		}),
	),
}

// locationFaultMemory is what faults keep for as long as a location client lasts.
type locationFaultMemory struct {
	requests       int
	firstRequestID *string
}

// isReport tells a report of its own from the location in an alert or an INVITE.
func (b *sentBody) isReport() bool { return b.report != nil && b.info == nil }

func takeScopeAs(scope location.Scope) edit {
	return incomingLocation.edit(func(_ *Handset, in *receivedLocation) {
		if in.configuration != nil {
			in.configuration.Scope = scope
		}
	})
}

func everHeard(before, heard []air.Cell) []air.Cell {
	known := slices.Clone(heard)
	for _, c := range before {
		if !slices.ContainsFunc(known, sameCell(c)) {
			known = append(known, c)
		}
	}
	return known
}
