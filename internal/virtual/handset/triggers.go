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

// arm sets up the triggers of the present state.
func (c *locationClient) arm() {
	h, criteria := c.h, c.rules().criteria
	changed := c.armedForEmergency != h.emergency
	c.armedForEmergency = h.emergency
	if changed && h.varies(SendsAlerts) && c.service == mc.MCVideo {
		h.alert()
	}
	c.triggers = nil
	for _, t := range criteria {
		c.triggers = append(c.triggers, &trigger{Trigger: t})
	}
	c.reset()
}

func (c *locationClient) reset() {
	for _, t := range c.triggers {
		r := restart{
			client: c, old: *t,
			next: trigger{Trigger: t.Trigger, reference: c.whereabouts(t), lastFix: c.h.session.fix},
		}
		if t.Kind == location.PeriodicReport {
			r.period = time.Duration(max(t.Number, 1)) * time.Second
		}
		triggerReset.apply(c.h, &r)
		*t = r.next
		if r.period > 0 {
			t.due = c.timer(r.period)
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
	cellKinds = []location.Kind{location.AnyCellChange, location.EnterSpecificCell, location.ExitSpecificCell}
	taKinds   = []location.Kind{
		location.AnyTrackingAreaChange, location.EnterSpecificTrackingArea, location.ExitSpecificTrackingArea,
	}
	plmnKinds  = []location.Kind{location.AnyPlmnChange, location.EnterSpecificPlmn, location.ExitSpecificPlmn}
	areaKinds  = []location.Kind{location.AnyAreaChange, location.EnterSpecificArea, location.ExitSpecificArea}
	placeKinds = [][]location.Kind{cellKinds, taKinds, plmnKinds, areaKinds} // each: any change, enter, exit
)

const inside, outside = "in", "out"

// whereabouts names the place of the kind that t watches, or is empty while that is unknown.
func (c *locationClient) whereabouts(t *trigger) string {
	s := c.h.session
	switch {
	case slices.Contains(areaKinds, t.Kind) && s.fix != nil:
		// F.3.3 does not say what areas AnyAreaChange means; here it is those that the other triggers name.
		place := ""
		for _, other := range c.triggers {
			if other == t || t.Kind == location.AnyAreaChange {
				place += c.sideOf(other.Area, *s.fix)
			}
		}
		return place
	case s.serving == nil:
	case slices.Contains(cellKinds, t.Kind):
		return string(ecgi(*s.serving))
	case slices.Contains(taKinds, t.Kind):
		return c.h.behaviour.trackingArea(s.radioState)
	case slices.Contains(plmnKinds, t.Kind):
		return string(plmn(*s.serving))
	}
	return ""
}

func (c *locationClient) sideOf(a location.Area, p gad.Point) string {
	if c.h.behaviour.contains(a, p) {
		return inside
	}
	return outside
}

// move is a trigger's place at its last reset and now, beside the place that it names.
type move struct{ from, to, target string }

func (m move) changed() bool { return m.from != "" && m.to != m.from }

func (m move) enters() bool { return m.changed() && m.to == m.target }

func (m move) exits() bool { return m.changed() && m.from == m.target }

func (c *locationClient) holds(t *trigger) bool {
	switch t.Kind {
	case location.PeriodicReport:
		return !c.h.now().Before(t.due)
	case location.TravelledDistance:
		return c.hasTravelled(t)
	}
	return c.hasMoved(t)
}

func (c *locationClient) hasTravelled(t *trigger) bool {
	b := &c.h.behaviour
	if fix := c.h.session.fix; fix != nil {
		if t.lastFix != nil {
			t.travelled = b.addDistance(t.travelled, t.lastFix.Distance(*fix))
		}
		t.lastFix = fix
	}
	return t.travelled >= float64(max(t.Number, 1))*b.metresPerUnit
}

// hasMoved also serves the triggers that watch no place: they hold once they are signalled.
func (c *locationClient) hasMoved(t *trigger) bool {
	now, target := c.whereabouts(t), t.Identity
	if now == "" {
		return t.signalled
	}
	if t.Kind.Content() == location.AreaContent {
		target = inside
	}
	m := move{from: t.reference, to: now, target: target}
	changed, entered, left := m.changed(), c.h.behaviour.enters(m), c.h.behaviour.exits(m)
	for _, kinds := range placeKinds {
		if t.Kind == kinds[0] && changed || t.Kind == kinds[1] && entered || t.Kind == kinds[2] && left {
			return true
		}
	}
	t.reference = now
	return false
}
