package handset

import (
	"context"

	"mcxbench/internal/mmi"
)

// Can implements mmi.Driver: the virtual user follows names, not words.
func (h *Handset) Can(r mmi.Request) bool { return r.Name != "" }

// Act implements mmi.Driver.
func (h *Handset) Act(_ context.Context, r mmi.Request) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch r.Name {
	case mmi.SwitchOn:
		h.radioOn()
	case mmi.SwitchOff:
		h.radioOff()
	case mmi.ResetLocation:
		h.forgetFix()
	case mmi.EnterEmergency, mmi.LeaveEmergency:
		h.setEmergency(r.Name == mmi.EnterEmergency)
	default:
		return mmi.ErrCannot
	}
	return nil
}

func (h *Handset) setEmergency(on bool) {
	if h.session != nil && h.emergency != on {
		h.emergency = on
		for _, c := range h.session.clients {
			c.arm()
		}
	}
}

// Check implements mmi.Driver.
func (h *Handset) Check(_ context.Context, r mmi.Request) (bool, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch r.Name {
	case mmi.ShowsRegistered:
		return h.session != nil && h.session.registered, nil
	case mmi.ShowsEmergency:
		return h.emergency, nil
	}
	return false, mmi.ErrCannot
}
