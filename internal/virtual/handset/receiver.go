package handset

import (
	"cmp"
	"time"

	"mcxbench/internal/wire/gad"
)

// receiver is the state of the GNSS receiver.
type receiver struct {
	fix, firstFix *gad.Point
	coldStart     time.Time
	tracked       time.Time // when the signals began that it has found
}

// forgetFix is a cold start.
func (h *Handset) forgetFix() {
	if h.session != nil {
		h.session.receiver = receiver{coldStart: h.now()}
	}
}

// trackSatellites loses the fix whenever the signals stop or begin again.
func (h *Handset) trackSatellites() {
	s, pace := h.session, h.config.Pace
	p, isOnAir := h.config.Sky.Fix()
	began := h.config.Sky.OnAirSince()
	sinceSignals := h.now().Sub(began)
	hasFound := began.Equal(s.tracked) || sinceSignals >= pace.Refix
	if s.firstFix == nil {
		hasFound = min(sinceSignals, h.now().Sub(s.coldStart)) >= pace.FirstFix
	}
	switch {
	case isOnAir && hasFound:
		s.fix, s.tracked = &p, began
		s.firstFix = cmp.Or(s.firstFix, s.fix)
	case !h.varies(LastKnownPosition):
		s.fix = nil
	}
}
