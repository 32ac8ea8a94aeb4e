package handset

import (
	"slices"
	"time"

	"mcxbench/internal/virtual/air"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
)

// trigger is a criterion of the configuration with what it has seen since it was last reset.
type trigger struct {
	location.Trigger
	reference string // the cell, tracking area, PLMN or area that a change is measured from
	due       time.Time
	travelled float64
	lastFix   *gad.Point
	signalled bool
}

func plmn(c air.Cell) location.PLMN { return location.NewPLMN(c.MCC, c.MNC) }

func ecgi(c air.Cell) location.ECGI { return plmn(c).ECGI(c.ECI) }

// arm sets up the triggers of the present state. Without emergency criteria the others stay in force.
func (c *locationClient) arm() {
	h, changed := c.h, c.armedForEmergency != c.h.emergency
	c.armedForEmergency = h.emergency
	if changed && h.varies(SendsAlerts) && c.service == mc.MCVideo {
		h.alert()
	}
	criteria := c.config.Triggers
	emergency := h.emergency && !h.has(EmergencyTriggersIgnored) || h.has(EmergencyTriggersAlways) || changed && h.has(EmergencyTriggersStay)
	if emergency && c.config.EmergencyTriggers != nil {
		criteria = c.config.EmergencyTriggers
	}
	c.triggers = nil
	for _, t := range criteria {
		c.triggers = append(c.triggers, &trigger{Trigger: t})
	}
	c.reset()
}

func (c *locationClient) reset() {
	for _, t := range c.triggers {
		due := t.due
		if keep := c.h.has(TriggersNotReset) && due.After(c.h.now()); t.Kind == location.PeriodicReport && !keep {
			period := time.Duration(max(t.Number, 1)) * time.Second
			if c.h.has(SlowPeriodic) {
				period += c.information().MinimumInterval
			}
			due = c.timer(period)
		}
		travelled := t.travelled
		*t = trigger{Trigger: t.Trigger, reference: c.whereabouts(t), due: due, lastFix: c.h.session.fix}
		if c.h.has(DistanceNotReset) {
			t.travelled = travelled
		}
	}
}

// signal fires the triggers for a signalling event.
func (c *locationClient) signal(event location.Kind) {
	for _, t := range c.triggers {
		t.signalled = t.signalled || t.Kind == event
	}
}

// fired returns the identifiers of the triggers that are true now.
func (c *locationClient) fired() []string {
	var ids []string
	for _, t := range c.triggers {
		if c.holds(t) {
			ids = append(ids, t.ID)
		}
	}
	return ids
}

var (
	cellKinds  = []location.Kind{location.AnyCellChange, location.EnterSpecificCell, location.ExitSpecificCell}
	taKinds    = []location.Kind{location.AnyTrackingAreaChange, location.EnterSpecificTrackingArea, location.ExitSpecificTrackingArea}
	plmnKinds  = []location.Kind{location.AnyPlmnChange, location.EnterSpecificPlmn, location.ExitSpecificPlmn}
	areaKinds  = []location.Kind{location.AnyAreaChange, location.EnterSpecificArea, location.ExitSpecificArea}
	placeKinds = [][]location.Kind{cellKinds, taKinds, plmnKinds, areaKinds} // each: any change, enter, exit
)

const inside = "in"

// whereabouts names the place of the kind that t watches, or is empty while that is unknown.
func (c *locationClient) whereabouts(t *trigger) string {
	s := c.h.session
	switch {
	case slices.Contains(areaKinds, t.Kind) && s.fix != nil:
		// F.3.3 does not say what areas AnyAreaChange means; here it is those that the other triggers name.
		place := ""
		for _, other := range c.triggers {
			if other == t || t.Kind == location.AnyAreaChange {
				place += map[bool]string{true: inside, false: "out"}[c.isIn(other.Area, *s.fix)]
			}
		}
		return place
	case s.serving == nil:
	case slices.Contains(cellKinds, t.Kind), t.Kind == location.AnyTrackingAreaChange && c.h.has(CellChangeAsAreaChange):
		return string(ecgi(*s.serving))
	case slices.Contains(taKinds, t.Kind) && c.h.has(TrackingAreaByPLMN):
		return string(plmn(*s.serving).TAI(s.first.TAC))
	case slices.Contains(taKinds, t.Kind) && c.h.has(TrackingAreaByTAC):
		return string(plmn(*s.first).TAI(s.serving.TAC))
	case slices.Contains(taKinds, t.Kind):
		return string(plmn(*s.serving).TAI(s.serving.TAC))
	case slices.Contains(plmnKinds, t.Kind) && !c.h.has(PlmnChangeMissed):
		return string(plmn(*s.serving))
	}
	return ""
}

func (c *locationClient) isIn(a location.Area, p gad.Point) bool {
	if !c.h.has(BoundingBox) || a.Polygon == nil {
		return a.Contains(p)
	}
	var north, east []float64
	for _, corner := range a.Polygon {
		n, e := p.Delta(corner)
		north, east = append(north, n), append(east, e)
	}
	return slices.Min(north) < 0 && slices.Max(north) > 0 && slices.Min(east) < 0 && slices.Max(east) > 0
}

const metresPerFoot = 0.3048

func (c *locationClient) holds(t *trigger) bool {
	switch t.Kind {
	case location.PeriodicReport:
		return !c.h.now().Before(t.due)
	case location.TravelledDistance:
		if fix := c.h.session.fix; fix != nil {
			if c.h.has(DistanceBetweenFixes) {
				t.travelled = 0
			}
			if t.lastFix != nil {
				t.travelled += t.lastFix.Distance(*fix)
			}
			t.lastFix = fix
		}
		limit := float64(max(t.Number, 1))
		if c.h.has(DistanceInFeet) {
			limit *= metresPerFoot
		}
		return t.travelled >= limit
	}
	now, target := c.whereabouts(t), t.Identity
	if now == "" {
		return t.signalled
	}
	if t.Kind.Content() == location.AreaContent {
		target = inside
	}
	changed := t.reference != "" && now != t.reference
	entered := (changed || c.h.has(FiresWhileInside)) && now == target && !c.h.has(EnterMissed)
	left := changed && t.reference == target && !c.h.has(ExitMissed)
	if c.h.has(EnterAndExitSwapped) {
		entered, left = left, entered
	}
	for _, kinds := range placeKinds {
		if t.Kind == kinds[0] && changed || t.Kind == kinds[1] && entered || t.Kind == kinds[2] && left {
			return true
		}
	}
	t.reference = now
	return false
}
