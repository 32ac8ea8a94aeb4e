// Package ipsec installs the transport mode ESP associations of TS 33.203 in the kernel.
package ipsec

import (
	"errors"
	"fmt"
	"net/netip"
)

// End is what one side announces in Security-Client or Security-Server: its protected client and server ports,
// and the SPIs under which it receives on them.
type End struct {
	Addr         netip.Addr
	PortC, PortS uint16
	SPIC, SPIS   uint32
}

// Associations is the set of four that one authentication gives.
type Associations struct {
	Local, Remote End
	Algorithms
	CK, IK [16]byte
}

// flow is what one association carries.
type flow struct {
	from, to netip.AddrPort
	spi      uint32
	inbound  bool
}

// flows pairs each client port with the other side's server port (TS 33.203 7.1).
func (a Associations) flows() []flow {
	at := func(e End, port uint16) netip.AddrPort { return netip.AddrPortFrom(plain(e.Addr), port) }
	l, r := a.Local, a.Remote
	return []flow{
		{at(r, r.PortC), at(l, l.PortS), l.SPIS, true},
		{at(r, r.PortS), at(l, l.PortC), l.SPIC, true},
		{at(l, l.PortC), at(r, r.PortS), r.SPIS, false},
		{at(l, l.PortS), at(r, r.PortC), r.SPIC, false},
	}
}

func plain(a netip.Addr) netip.Addr { return a.Unmap().WithZone("") }

// checkEnds refuses what the kernel would take for a wildcard, and so apply to other traffic.
func (a Associations) checkEnds() error {
	for _, e := range []End{a.Local, a.Remote} {
		switch {
		case !e.Addr.IsValid() || plain(e.Addr).IsUnspecified():
			return fmt.Errorf("each end needs an address of its own, not %v", e.Addr)
		case e.PortC == 0 || e.PortS == 0:
			return fmt.Errorf("a protected port of %v is 0", e.Addr)
		case e.SPIC == 0 || e.SPIS == 0 || e.SPIC == e.SPIS:
			return fmt.Errorf("the SPIs of %v are %d and %d, but must differ and not be 0", e.Addr, e.SPIC, e.SPIS)
		}
	}
	if plain(a.Local.Addr).Is4() != plain(a.Remote.Addr).Is4() {
		return errors.New("one end is IPv4 and the other IPv6")
	}
	if a.Local.PortC == a.Local.PortS && a.Remote.PortC == a.Remote.PortS {
		return errors.New("both ends use one port as client and server, so the associations cannot be told apart")
	}
	return nil
}
