package settings

import (
	"fmt"
	"net/netip"
	"strings"
)

// PCSCF is the address that a cell simulator gives handsets. Empty or "auto" means that of ims.listen, and "keep"
// leaves it as on the instrument.
type PCSCF string

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *PCSCF) UnmarshalText(text []byte) error {
	word := strings.ToLower(string(text))
	addr, err := netip.ParseAddr(word)
	if word != "auto" && word != "keep" && (err != nil || addr.IsUnspecified() || addr.Zone() != "") {
		return fmt.Errorf("want auto, keep or an IP address, got %q", text)
	}
	*p = PCSCF(word)
	return nil
}

// SSHost is the address at which a handset reaches the SS. It is invalid where ims.listen does not tell.
func (s *Settings) SSHost() netip.Addr {
	host := s.IMS.Listen.Addr().Unmap().WithZone("")
	switch {
	case !host.IsUnspecified():
		return host
	case s.UE.AT.Port != Virtual:
		return netip.Addr{}
	case host.Is4():
		return netip.AddrFrom4([4]byte{127, 0, 0, 1})
	}
	return netip.IPv6Loopback()
}

// CMW500PCSCF is the P-CSCF to set on the DAU. It is invalid if the DAU is to be left alone.
func (s *Settings) CMW500PCSCF() netip.Addr {
	given := s.Cells.CMW500.PCSCF
	if given == "" || given == "auto" {
		return s.SSHost()
	}
	addr, _ := netip.ParseAddr(string(given))
	return addr.Unmap()
}
