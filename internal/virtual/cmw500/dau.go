package cmw500

import (
	"net/netip"
	"slices"

	"mcxbench/internal/virtual/air"
	scpi "mcxbench/internal/virtual/scpiserver"
)

// ownPCSCF stands for the DAU's own IMS server. Nothing is ever sent to it.
var ownPCSCF = netip.MustParseAddr("192.0.2.254")

// dau is the data application unit, which gives a handset its addresses and its P-CSCF.
type dau struct {
	on             bool
	server         string
	pcscf4, pcscf6 netip.Addr // external
}

var dauResetValues = dau{on: true, server: "INT"}

func (d *dau) commands() []scpi.Command {
	const ims = "CONFigure:DATA:CONTrol:IMS2:"
	address := func(header string, v *netip.Addr, isOfFamily func(netip.Addr) bool) scpi.Command {
		parse := func(arg string) (netip.Addr, error) {
			text, err := scpi.ParseString(arg)
			if err != nil {
				return netip.Addr{}, err
			}
			addr, _ := netip.ParseAddr(text)
			if !isOfFamily(addr) {
				return addr, scpi.ErrIllegal
			}
			return addr, nil
		}
		return scpi.Value(header, v, parse, func(addr netip.Addr) string { return scpi.Quoted(addr.String()) })
	}
	return []scpi.Command{
		scpi.Bool("SOURce:DATA:CONTrol:STATe", &d.on, "ON", "OFF"),
		scpi.Enum(ims+"SUSage", &d.server, "INTernal", "EXTernal"),
		address(ims+"EXTern:PCSCf:ADDRess:IPVFour", &d.pcscf4, netip.Addr.Is4),
		address(ims+"EXTern:PCSCf:ADDRess:IPVSix", &d.pcscf6, netip.Addr.Is6),
	}
}

// SetUpByHand is a lab that has prepared the instrument for a profile, which has only some of the commands.
func (box *Instrument) SetUpByHand(pcscf netip.Addr) {
	box.Lock()
	defer box.Unlock()
	box.isSetUpByHand = true
	box.dau = dau{on: true, server: "EXT", pcscf4: pcscf, pcscf6: pcscf}
	for _, in := range box.instances {
		in.featureSupport, in.imsVoice, in.intraSearch = true, "SUPP", searchOff
	}
}

// SwitchDAUOff is a lab that has left it so.
func (box *Instrument) SwitchDAUOff() {
	box.Lock()
	defer box.Unlock()
	box.dau.on = false
}

func (d *dau) pcscfFor(pdns []air.PDN) netip.Addr {
	switch {
	case d.server == "INT":
		return ownPCSCF
	case slices.ContainsFunc(pdns, func(pdn air.PDN) bool { return pdn.Address.Is6() }):
		return d.pcscf6
	}
	return d.pcscf4
}
