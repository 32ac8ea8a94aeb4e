package handset

import (
	"slices"

	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/location"
)

// triggerFaults are those of the triggers of location reports.
var triggerFaults = []fault{
	newFault("emergency-triggers-ignored", "skips anyExt, and EmergencyTriggeringCriteria with it",
		rulesInForce.edit(func(_ *Handset, r *rules) { r.criteria = r.client.config.Triggers }),
	),
	newFault("emergency-triggers-always", "uses EmergencyTriggeringCriteria outside the emergency state",
		rulesInForce.edit(func(_ *Handset, r *rules) {
			if r.client.config.EmergencyTriggers != nil {
				r.criteria = r.client.config.EmergencyTriggers
			}
		}),
	),
	newFault("emergency-triggers-stay", "keeps the emergency triggers when it leaves the emergency state",
		rulesInForce.edit(func(h *Handset, r *rules) {
			leaving := r.client.armedForEmergency && !h.emergency
			if leaving && r.client.config.EmergencyTriggers != nil {
				r.criteria = r.client.config.EmergencyTriggers
			}
		}),
	),
	newFault("configuration-not-signalled", "never fires LocationConfigurationReceived",
		dropTriggers(location.LocationConfigurationReceived),
	),
	newFault("plmn-change-missed", "never fires a PLMN trigger",
		dropTriggers(plmnKinds...),
	),
	newFault("cell-change-as-tracking-area", "fires AnyTrackingAreaChange at every cell change",
		takeTriggersAs(location.AnyTrackingAreaChange, location.AnyCellChange),
	),
	newFault("fires-while-inside", "fires an Enter trigger for as long as it is inside",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.enters = func(m move) bool { return m.to == m.target } }),
	),
	newFault("enter-missed", "never fires an Enter trigger",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.enters = func(move) bool { return false } }),
	),
	newFault("exit-missed", "never fires an Exit trigger",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.exits = func(move) bool { return false } }),
	),
	newFault("enter-and-exit-swapped", "fires Enter triggers on leaving and Exit triggers on entering",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.enters, b.exits = b.exits, b.enters }),
	),
	newFault("tracking-area-by-tac", "tells tracking areas apart by their codes alone, without the PLMN",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) {
			b.trackingArea = func(r radioState) string { return string(plmn(*r.first).TAI(r.serving.TAC)) }
		}),
	),
	newFault("tracking-area-by-plmn", "sees a new tracking area only in a new PLMN",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) {
			b.trackingArea = func(r radioState) string { return string(plmn(*r.serving).TAI(r.first.TAC)) }
		}),
	),
	newFault("bounding-box", "takes a polygon for the rectangle round it",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.contains = inBoundingBox }),
	),
	newFault("distance-in-feet", "reads TravelledDistance as feet",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.metresPerUnit = metresPerFoot }),
	),
	newFault("distance-between-fixes", "measures TravelledDistance from the last fix, and does not add up",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) {
			b.addDistance = func(_, step float64) float64 { return step }
		}),
	),
	newFault("distance-not-reset", "does not reset the travelled distance when it reports",
		triggerReset.edit(func(_ *Handset, r *restart) { r.next.travelled = r.old.travelled }),
	),
	newFault("period-starts-after-interval", "starts the periodic timer only when the minimum interval has ended",
		triggerReset.edit(func(_ *Handset, r *restart) {
			if r.period > 0 {
				r.period += r.client.rules().MinimumInterval
			}
		}),
	),
	newFault("triggers-not-reset", "lets the periodic timer run on when it reports for another reason",
		triggerReset.edit(func(h *Handset, r *restart) {
			if r.old.due.After(h.now()) {
				r.next.due, r.period = r.old.due, 0
			}
		}),
	),
}

const metresPerFoot = 0.3048

func dropTriggers(kinds ...location.Kind) edit {
	return rulesInForce.edit(func(_ *Handset, r *rules) {
		r.criteria = slices.DeleteFunc(slices.Clone(r.criteria), func(t location.Trigger) bool {
			return slices.Contains(kinds, t.Kind)
		})
	})
}

func takeTriggersAs(kind, mistaken location.Kind) edit {
	return rulesInForce.edit(func(_ *Handset, r *rules) {
		r.criteria = slices.Clone(r.criteria)
		for i, t := range r.criteria {
			if t.Kind == kind {
				r.criteria[i].Kind = mistaken
			}
		}
	})
}

func inBoundingBox(a location.Area, p gad.Point) bool {
	if a.Polygon == nil {
		return a.Contains(p)
	}
	var north, east []float64
	for _, corner := range a.Polygon {
		n, e := p.Delta(corner)
		north, east = append(north, n), append(east, e)
	}
	return slices.Min(north) < 0 && slices.Max(north) > 0 && slices.Min(east) < 0 && slices.Max(east) > 0
}
