package amarisoft

import (
	"context"
	"net/netip"
	"slices"
	"strings"
)

// PDN is a default bearer in the MME's reply to ue_get.
type PDN struct {
	Bearer    int    `json:"erab_id"`
	APN       string `json:"apn"`
	IPv4      string `json:"ip"`
	IPv6      string `json:"ipv6"` // the prefix alone
	Dedicated []struct {
		Bearer int `json:"erab_id"`
	} `json:"dedicated"`
}

// Has reports whether the address is the UE's on this PDN. An IPv6 prefix has 64 bits (TS 23.401 5.3.1.2.2).
func (p PDN) Has(address netip.Addr) bool {
	address = address.Unmap().WithZone("")
	if v4, err := netip.ParseAddr(p.IPv4); err == nil && v4 == address {
		return true
	}
	prefix, _, _ := strings.Cut(p.IPv6, "/")
	v6, err := netip.ParseAddr(prefix)
	if err != nil { // the manual does not say how it is written, so take the four groups alone too
		v6, err = netip.ParseAddr(prefix + "::")
	}
	return err == nil && prefix != "" && netip.PrefixFrom(v6, 64).Contains(address)
}

// DedicatedBearers lists the identities of the UE's dedicated bearers, on all its PDNs.
func (ue UE) DedicatedBearers() (ids []int) {
	for _, pdn := range ue.PDNs {
		for _, dedicated := range pdn.Dedicated {
			ids = append(ids, dedicated.Bearer)
		}
	}
	return ids
}

// Bearer is a dedicated bearer for UDP to and from a range of the network's ports.
type Bearer struct {
	QCI int
	// Guaranteed and Maximum are in bit/s, each way. They count only for a QCI that has a guaranteed bit rate.
	Guaranteed, Maximum int
	FirstPort, LastPort uint16
}

// guaranteedQCIs are the GBR classes of TS 23.203 tables 6.1.7-A and 6.1.7-B.
var guaranteedQCIs = []int{1, 2, 3, 4, 65, 66, 67, 71, 72, 73, 74, 75, 76, 82, 83, 84, 85}

// firstPrecedence is that of the first bearer's filter. No two filters may share one, and the MME reserves 80.
const firstPrecedence = 100

const udp = 17

type newBearer struct {
	APN     string    `json:"apn,omitempty"`
	Linked  int       `json:"linked_erab_id,omitempty"`
	QCI     int       `json:"qci"`
	GBR     *bitRates `json:"gbr,omitempty"`
	Filters []filter  `json:"filters"`
}

type bitRates struct {
	MaximumDown    int `json:"maximum_bitrate_dl"`
	MaximumUp      int `json:"maximum_bitrate_ul"`
	GuaranteedDown int `json:"guaranteed_bitrate_dl"`
	GuaranteedUp   int `json:"guaranteed_bitrate_ul"`
}

type filter struct {
	Direction  string      `json:"direction"`
	ID         int         `json:"id"`
	Precedence int         `json:"precedence"`
	Components []component `json:"components"`
}

// component has one of its fields set.
type component struct {
	Protocol    int      `json:"proto_id,omitempty"`
	RemotePorts []uint16 `json:"remote_port_range,omitempty"`
}

// about begins a request about a UE. An MME with multi_sim needs the IMEI, which is the IMEISV less its last two digits.
func about(ue UE, message string) request {
	r := request{Message: message, IMSI: ue.IMSI}
	if len(ue.IMEISV) == 16 {
		r.IMEI = ue.IMEISV[:14]
	}
	return r
}

// ActivateBearer adds a dedicated bearer to one of the PDNs that the MME listed for the UE, and returns its identity.
func (c *Client) ActivateBearer(ctx context.Context, ue UE, pdn PDN, bearer Bearer) (int, error) {
	others := len(ue.DedicatedBearers())
	r := about(ue, "ue_activate_dedicated_bearer")
	r.newBearer = &newBearer{APN: pdn.APN, QCI: bearer.QCI, Filters: []filter{{
		Direction: "both", ID: others, Precedence: firstPrecedence + others,
		Components: []component{{Protocol: udp}, {RemotePorts: []uint16{bearer.FirstPort, bearer.LastPort}}},
	}}}
	// Older releases know only the APN, so the default bearer is named only where the APN does not tell.
	twin := func(other PDN) bool { return other.Bearer != pdn.Bearer && strings.EqualFold(other.APN, pdn.APN) }
	if pdn.APN == "" || slices.ContainsFunc(ue.PDNs, twin) {
		r.APN, r.Linked = "", pdn.Bearer
	}
	if slices.Contains(guaranteedQCIs, bearer.QCI) {
		r.GBR = &bitRates{bearer.Maximum, bearer.Maximum, bearer.Guaranteed, bearer.Guaranteed}
	}
	reply, err := c.call(ctx, r)
	return reply.Bearer, err
}

// DeactivateBearer releases one bearer of a UE that the MME listed.
func (c *Client) DeactivateBearer(ctx context.Context, ue UE, bearer int) error {
	r := about(ue, "ue_deactivate_bearer")
	r.Bearer = bearer
	_, err := c.call(ctx, r)
	return err
}
