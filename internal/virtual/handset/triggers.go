package handset

import (
	"slices"
	"time"

	"mcxbench/internal/virtual/air"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/location"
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
	criteria := c.config.Triggers
	if c.h.emergency && c.config.EmergencyTriggers != nil {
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
		*t = trigger{Trigger: t.Trigger, reference: c.whereabouts(t), due: due, lastFix: c.h.session.fix}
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
				place += map[bool]string{true: inside, false: "out"}[other.Area.Contains(*s.fix)]
			}
		}
		return place
	case s.serving == nil:
	case slices.Contains(cellKinds, t.Kind):
		return string(ecgi(*s.serving))
	case slices.Contains(taKinds, t.Kind):
		return string(plmn(*s.serving).TAI(s.serving.TAC))
	case slices.Contains(plmnKinds, t.Kind) && !c.h.has(PlmnChangeMissed):
		return string(plmn(*s.serving))
	}
	return ""
}

func (c *locationClient) holds(t *trigger) bool {
	switch t.Kind {
	case location.PeriodicReport:
		return !c.h.now().Before(t.due)
	case location.TravelledDistance:
		if fix := c.h.session.fix; fix != nil {
			if t.lastFix != nil {
				t.travelled += t.lastFix.Distance(*fix)
			}
			t.lastFix = fix
		}
		return t.travelled >= float64(max(t.Number, 1))
	}
	now, target := c.whereabouts(t), t.Identity
	if now == "" {
		return t.signalled
	}
	if t.Kind.Content() == location.AreaContent {
		target = inside
	}
	changed := t.reference != "" && now != t.reference
	for _, kinds := range placeKinds {
		if changed && (t.Kind == kinds[0] || t.Kind == kinds[1] && now == target || t.Kind == kinds[2] && t.reference == target) {
			return true
		}
	}
	t.reference = now
	return false
}
