package handset

import (
	"cmp"
	"slices"
	"time"

	"mcxbench/internal/virtual/air"
	"mcxbench/internal/wire/mc"
)

const (
	measureEvery = 200 * time.Millisecond
	weakestCell  = -124 // dBm per 15 kHz
	hysteresis   = 2    // dB by which a neighbour must be better
)

type radioState struct {
	serving    *air.Cell // nil while there is no service
	last       *air.Cell // the one that served it last
	first      *air.Cell // where it attached
	neighbours []air.Cell
	denied     bool

	measured []measuredCell
	// restless is since when the handset has had a reason to select another cell. It is zero while it has none.
	restless time.Time

	connectivity
	receiver
}

// measuredCell is one that the handset has heard and looked for, without a break, since a time.
type measuredCell struct {
	air.Cell
	since time.Time
}

func (h *Handset) radioOn() {
	if h.session != nil {
		return
	}
	h.session = &session{documents: map[string]storedDocument{}}
	h.session.etags, h.session.groups = map[publication]string{}, map[mc.Service]string{}
	for _, service := range mc.Services {
		if h.config.ServiceIDs[service] != "" {
			h.session.clients = append(h.session.clients, &locationClient{h: h, service: service})
		}
	}
	h.forgetFix()
	h.recall()
	h.after(measureEvery, h.measure)
}

func (h *Handset) radioOff() {
	h.switchBystanders(false)
	if s := h.session; s != nil {
		h.remember()
		if s.last != nil {
			s.last.Network.Leave()
		}
		h.dropConnections()
		s.stopTimers()
	}
	h.session, h.emergency = nil, false
}

// measure is the handset's heartbeat: it listens to the air and acts on what has changed.
func (h *Handset) measure() {
	s := h.session
	if h.config.Sky != nil {
		h.trackSatellites()
	}
	if h.config.LTE != nil {
		h.selectCell()
	}
	if h.hasIP() {
		h.switchBystanders(h.hasIMS())
		if !s.registering && h.hasIMS() {
			h.register()
		}
		if h.config.Bootstrap != nil && !s.signingIn {
			h.signIn()
		}
		for _, c := range s.clients {
			c.evaluate()
		}
	}
	h.after(measureEvery, h.measure)
}

func samePLMN(a, b air.Cell) bool { return a.MCC == b.MCC && a.MNC == b.MNC }

func sameCell(a air.Cell) func(air.Cell) bool {
	return func(b air.Cell) bool { return samePLMN(a, b) && a.ECI == b.ECI }
}

// detectCells returns those that the handset has had the time to find, the best first. It saves itself the search
// for neighbours whenever its cell allows that (TS 36.304 5.2.4.2).
func (h *Handset) detectCells() (found []air.Cell) {
	s, now := h.session, h.now()
	heard := slices.DeleteFunc(h.config.LTE.Cells(), func(c air.Cell) bool { return c.Level < weakestCell })
	if s.serving != nil {
		if i := slices.IndexFunc(heard, sameCell(*s.serving)); i >= 0 && heard[i].Level > heard[i].SearchThreshold {
			heard = heard[i : i+1]
		}
	}
	slices.SortStableFunc(heard, func(a, b air.Cell) int { return cmp.Compare(b.Level, a.Level) })
	before := s.measured
	s.measured = nil
	for _, c := range heard {
		m := measuredCell{c, now}
		if i := slices.IndexFunc(before, func(b measuredCell) bool { return sameCell(c)(b.Cell) }); i >= 0 {
			m.since = before[i].since
		}
		s.measured = append(s.measured, m)
		if now.Sub(m.since) >= h.config.Pace.Detection {
			found = append(found, c)
		}
	}
	return found
}

// selectCell follows TS 36.304 in outline: a connected handset keeps its cell while it can hear it, an
// idle one moves to a better cell of its PLMN, and one that has lost its cell takes the best of any.
func (h *Handset) selectCell() {
	s, found := h.session, h.detectCells()
	old := s.serving
	current, better := rank(old, found)
	if current != nil && better == nil {
		s.restless = time.Time{}
	} else {
		s.restless = cmp.Or(s.restless, h.now())
	}
	s.serving = current
	isDue := better != nil && h.now().Sub(s.restless) >= h.config.Pace.Reselection
	if isDue && (current == nil || !current.Network.Connected()) {
		h.moveTo(better)
	}
	if hasChanged := s.serving != current || (old == nil) != (current == nil); hasChanged && h.modem.cereg > 0 {
		h.port.send("+CEREG: " + h.registration())
	}

	if s.serving != nil {
		known := h.behaviour.knownCells(s.neighbours, found)
		s.neighbours = slices.DeleteFunc(slices.Clone(known), sameCell(*s.serving))
	}
}

// rank returns the serving cell as it is now, and the cell to move to. Either may be nil.
func rank(serving *air.Cell, found []air.Cell) (current, better *air.Cell) {
	if len(found) == 0 {
		return nil, nil
	}
	if serving == nil || !slices.ContainsFunc(found, sameCell(*serving)) {
		return nil, &found[0]
	}
	current = &found[slices.IndexFunc(found, sameCell(*serving))]
	better = &found[slices.IndexFunc(found, func(c air.Cell) bool { return samePLMN(c, *serving) })]
	if better.Level < current.Level+hysteresis {
		return current, nil
	}
	return current, better
}

// moveTo attaches, or updates the tracking area, where the move needs it.
func (h *Handset) moveTo(next *air.Cell) {
	s, old := h.session, h.session.last
	if old != nil {
		old.Network.Leave()
	}
	attaches := old == nil || h.varies(Reattaches)
	if attaches || !samePLMN(*old, *next) || old.TAC != next.TAC {
		s.denied = !next.Network.Attach(h.config.K, h.config.OPc)
	}
	if s.denied {
		s.serving, s.last = nil, nil
		return
	}
	s.serving, s.last, s.first, s.restless = next, next, cmp.Or(s.first, next), time.Time{}
	if attaches {
		h.connect(next)
	}
}
