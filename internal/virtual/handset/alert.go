package handset

import (
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
)

// alertState is the emergency alert state of TS 24.281 annex G. The handset has one, whichever client raised the alert.
type alertState int

// MVEA 1 to 4.
const (
	noAlert alertState = iota
	alertConfirmPending
	alertInitiated
	alertCancelPending
)

func (a alertState) isRaised() bool { return a == alertConfirmPending || a == alertInitiated }

// setEmergency enters or leaves the emergency state.
func (h *Handset) setEmergency(on bool) {
	h.emergency = on
	for _, c := range h.session.clients {
		c.arm()
	}
}

// alert follows the emergency state with an alert or its cancellation, unless the user has seen to that.
func (h *Handset) alert() {
	switch raised := h.session.alert.isRaised(); {
	case h.emergency && !raised:
		h.sendAlert(mc.MCVideo, false)
	case !h.emergency && raised:
		h.cancelAlert(mc.MCVideo)
	}
}

// raiseAlert is TS 24.281 11.2.1.1, and TS 24.379 12.1.1.1.
func (h *Handset) raiseAlert(service mc.Service) {
	h.session.alert = alertConfirmPending
	h.setEmergency(true)
	h.sendAlert(service, true)
}

func (h *Handset) sendAlert(service mc.Service, byUser bool) {
	h.session.alert = alertConfirmPending
	info := &mcinfo.Info{RequestURI: h.groupOf(service), Alert: mcinfo.True, ClientID: h.clientID}
	h.sendMessage(body{service: service, info: info, report: h.emergencyReport(service)}, func(accepted bool) {
		switch {
		case h.session.alert != alertConfirmPending:
		case accepted:
			h.session.alert = alertInitiated
			if h.varies(CallsAfterAlert) && byUser {
				h.callAfterAlert(service)
			}
		default:
			h.session.alert = noAlert
		}
	})
}

// callAfterAlert is note 4 of TS 24.379 12.1.1.1.
func (h *Handset) callAfterAlert(service mc.Service) {
	delay := h.config.Latency
	if h.varies(StartsLate) {
		delay = 5 * time.Second
	}
	h.after(delay, func() {
		if h.session.alert.isRaised() {
			h.act(mmi.EmergencyCall, service)
		}
	})
}

// cancelAlert is 11.2.1.2.
func (h *Handset) cancelAlert(service mc.Service) {
	h.session.alert = alertCancelPending
	info := &mcinfo.Info{RequestURI: h.groupOf(service), Alert: mcinfo.False, ClientID: h.clientID}
	h.sendMessage(body{service: service, info: info}, func(accepted bool) {
		if !accepted && h.session.alert == alertCancelPending {
			h.session.alert = alertInitiated
		}
	})
}

// takeAlert takes the server's answer to the client's own alert (11.2.1.2), or another user's alert (11.2.1.3).
func (h *Handset) takeAlert(info mcinfo.Info) {
	s, isAnswer := h.session, info.AlertReceived == mcinfo.True
	switch {
	case !isAnswer && info.Alert == mcinfo.True:
		h.show(mmi.ShowsAlert)
	case !isAnswer:
		h.show(mmi.ShowsAlertCancelled)
	case info.ClientID != h.clientID:
	case info.Alert == mcinfo.False:
		s.alert = noAlert
		h.setEmergency(false)
	case s.alert == alertCancelPending:
		s.alert = alertInitiated
	}
}
