package handset

import (
	"cmp"
	"slices"
	"time"

	"mcxbench/internal/virtual/air"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/mc"
)

const (
	measureEvery = 200 * time.Millisecond
	weakestCell  = -124 // dBm per 15 kHz
	hysteresis   = 2    // dB by which a neighbour must be better
)

type radioState struct {
	serving    *air.Cell // nil while there is no service
	first      *air.Cell // where it attached
	neighbours []air.Cell
	denied     bool

	fix, firstFix *gad.Point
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
	h.recall()
	h.after(measureEvery, h.measure)
}

func (h *Handset) radioOff() {
	h.switchBystanders(false)
	if s := h.session; s != nil {
		h.remember()
		if s.serving != nil {
			s.serving.Network.Leave()
		}
		for _, out := range s.pending {
			out.Abandon()
		}
		for _, c := range slices.Clone(s.calls) {
			c.end()
		}
		h.dropESP()
		if s.web != nil {
			s.web.CloseIdleConnections()
		}
	}
	h.session, h.emergency = nil, false
}

// online reports whether IP packets get through, and brings up the RRC connection if they do.
func (h *Handset) online() bool {
	if h.session != nil && h.session.serving != nil {
		h.session.serving.Network.Traffic()
		return true
	}
	return h.session != nil && h.config.LTE == nil
}

// measure is the handset's heartbeat: it listens to the air and acts on what has changed.
func (h *Handset) measure() {
	s := h.session
	if h.config.Sky != nil {
		if p, ok := h.config.Sky.Fix(); ok {
			s.fix = &p
			s.firstFix = cmp.Or(s.firstFix, s.fix)
		}
	}
	if h.config.LTE != nil {
		h.selectCell()
	}
	if s.serving != nil || h.config.LTE == nil {
		h.switchBystanders(true)
		if !s.registering {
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

// selectCell follows TS 36.304 in outline: a connected handset keeps its cell while it can hear it, an
// idle one moves to a better cell of its PLMN, and one that has lost its cell takes the best of any.
func (h *Handset) selectCell() {
	s := h.session
	heard := slices.DeleteFunc(h.config.LTE.Cells(), func(c air.Cell) bool { return c.Level < weakestCell })
	slices.SortStableFunc(heard, func(a, b air.Cell) int { return cmp.Compare(b.Level, a.Level) })
	old, choice := s.serving, min(0, len(heard)-1)
	if old != nil {
		if current := slices.IndexFunc(heard, sameCell(*old)); current >= 0 {
			choice = slices.IndexFunc(heard, func(c air.Cell) bool { return samePLMN(c, *old) })
			if old.Network.Connected() || heard[choice].Level < heard[current].Level+hysteresis {
				choice = current
			}
		}
	}
	s.serving = nil
	if choice >= 0 {
		s.serving = &heard[choice]
	}
	if moved := old == nil || s.serving == nil || !sameCell(*old)(*s.serving); moved && old != s.serving {
		h.moveFrom(old)
	}

	known := h.behaviour.knownCells(s.neighbours, heard)
	s.neighbours = nil
	if s.serving != nil {
		s.neighbours = slices.DeleteFunc(slices.Clone(known), sameCell(*s.serving))
	}
}

// moveFrom attaches, or updates the tracking area, where the move needs it.
func (h *Handset) moveFrom(old *air.Cell) {
	s := h.session
	if old != nil {
		old.Network.Leave()
	}
	if next := s.serving; next != nil && (old == nil || !samePLMN(*old, *next) || old.TAC != next.TAC) {
		s.denied = !next.Network.Attach(h.config.K, h.config.OPc)
		if s.denied {
			s.serving = nil
		}
	}
	s.first = cmp.Or(s.first, s.serving)
	if h.modem.cereg > 0 && old != s.serving {
		h.port.send("+CEREG: " + h.registration())
	}
}
