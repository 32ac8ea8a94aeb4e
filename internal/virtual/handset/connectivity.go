package handset

import (
	"net/netip"
	"slices"

	"mcxbench/internal/virtual/air"
)

// connectivity is what the network has given the handset at its attach.
type connectivity struct {
	pdns  []air.PDN // that of the client is the last
	noIMS bool
}

// connect asks for the PDN connections. What ran over earlier ones is gone, so the client must register again.
func (h *Handset) connect(c *air.Cell) {
	s := h.session
	if s.pdns != nil {
		h.dropConnections()
		s.registrationState, s.subscriptions, s.recalled = registrationState{}, nil, false
		clear(s.etags)
		for _, client := range s.clients {
			client.awaitsAuthorisation = true
		}
	}
	var wanted []air.PDN
	if h.varies(ThreePDNs) { // nothing is sent from these
		wanted = []air.PDN{
			{APN: "ims", Address: netip.MustParseAddr("192.0.2.101")},
			{APN: "internet", Address: netip.MustParseAddr("192.0.2.102")},
		}
	}
	wanted = append(wanted, air.PDN{APN: h.config.APN, Address: h.endpoint.Addr().Addr()})
	s.connectivity = connectivity{pdns: c.Network.Connect(wanted), noIMS: c.NoIMS}
}

// dropConnections ends all that needs the handset's address.
func (h *Handset) dropConnections() {
	s := h.session
	for _, out := range s.pending {
		out.Abandon()
	}
	s.pending = nil
	for _, c := range slices.Clone(s.calls) {
		c.end()
	}
	h.dropESP()
	if s.web != nil {
		s.web.CloseIdleConnections()
	}
}

// hasIP reports whether its packets get through. In test mode it sends no user data (TS 36.509 5.3.2.3).
func (h *Handset) hasIP() bool {
	s := h.session
	if s == nil || h.modem.testMode {
		return false
	}
	return h.config.LTE == nil || s.serving != nil && len(s.pdns) > 0 && !s.pdns[0].IsUnrouted
}

// hasIMS reports whether a REGISTER would reach the SS. Over LTE the client has no P-CSCF but the one that the
// network gave it. Only its port is provisioned, since the network gives none.
func (h *Handset) hasIMS() bool {
	s := h.session
	return h.config.LTE == nil || !s.noIMS && s.pdns[len(s.pdns)-1].PCSCF == h.config.PCSCF.Addr()
}

// online reports whether IP packets get through, and brings up the RRC connection if they do.
func (h *Handset) online() bool {
	if h.hasIP() && h.session.serving != nil {
		h.session.serving.Network.Traffic()
	}
	return h.hasIP()
}
