package callbox

import (
	"errors"
	"net/netip"
	"slices"

	"mcxbench/internal/virtual/air"
)

// The EPS bearer identities of TS 24.007 11.2.3.1.5. The default bearers take the first ones.
const (
	firstBearer = 5
	lastBearer  = 15
)

const imeisv = "0044010000000101"

type registeredUE struct {
	RAT        string `json:"rat_type"`
	IMSI       string `json:"imsi"`
	IMEISV     string `json:"imeisv"`
	Registered bool   `json:"registered"`
	TAC        uint16 `json:"tac"`
	PLMN       string `json:"tac_plmn"`
	PDNs       []pdn  `json:"bearers"`
}

type pdn struct {
	ID        int        `json:"erab_id"`
	APN       string     `json:"apn"`
	IPv4      netip.Addr `json:"ip,omitzero"`
	IPv6      netip.Addr `json:"ipv6,omitzero"`
	Dedicated []bearerID `json:"dedicated,omitempty"`
}

type bearerID struct {
	ID int `json:"erab_id"`
}

// core is a cell's network, which ends the dedicated bearers when the handset sets its PDNs up again.
type core struct {
	air.Network
	box *Instrument
}

func (c core) Connect(pdns []air.PDN) []air.PDN {
	c.box.mu.Lock()
	c.box.dedicated = nil
	c.box.mu.Unlock()
	return c.Network.Connect(pdns)
}

func (box *Instrument) answerMME(in request, out *reply) (err error) {
	switch in.Message {
	case "ue_get":
		if _, err = parameters[heading](in); err == nil {
			out.UEs = box.registered()
		}
		return err
	case "ue_activate_dedicated_bearer":
		out.Bearer, err = box.activate(in)
		return err
	case "ue_deactivate_bearer":
		return box.deactivate(in)
	}
	return unknown(in)
}

func (box *Instrument) registered() []ue {
	i := slices.IndexFunc(box.Stations, (*air.Station).HasHandset)
	if i < 0 {
		return []ue{}
	}
	s := box.Stations[i]
	handset := &registeredUE{RAT: "LTE", IMSI: box.imsi, IMEISV: imeisv, Registered: true, TAC: s.TAC, PLMN: s.MCC + s.MNC}
	for i, connection := range box.PDNs {
		p := pdn{ID: firstBearer + i, APN: connection.APN}
		if connection.Address.Is4() {
			p.IPv4 = connection.Address
		} else {
			p.IPv6 = netip.PrefixFrom(connection.Address, 64).Masked().Addr()
		}
		for _, b := range box.dedicated {
			if b.Linked == p.ID {
				p.Dedicated = append(p.Dedicated, bearerID{b.ID})
			}
		}
		handset.PDNs = append(handset.PDNs, p)
	}
	return []ue{{registeredUE: handset}}
}

// subscriber is how a request names a UE.
type subscriber struct {
	heading
	IMSI string `json:"imsi"`
	IMEI string `json:"imei"`
}

func (box *Instrument) find(s subscriber) error {
	if s.IMSI != box.imsi || s.IMEI != "" && s.IMEI != imeisv[:14] || len(box.registered()) == 0 {
		return errors.New("want the imsi of a registered UE, and no other imei than its own")
	}
	return nil
}
