package handset

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/ipsec"
	"mcxbench/internal/security/aka"
	"mcxbench/internal/wire/sipmsg"
)

// offerSecurity adds the Security-Client of TS 33.203 7.2.
func (h *Handset) offerSecurity(m *sipmsg.Message) {
	s := h.session
	if spi := 1<<16 + 2*rand.Uint32N(1<<29); s.own.SPIC == 0 {
		s.own = ipsec.End{Addr: h.endpoint.Addr().Addr(), PortC: h.protected.ClientPort(), PortS: h.protected.Addr().Port(), SPIC: spi, SPIS: spi + 1}
	}
	for _, algorithms := range []string{"hmac-sha-1-96;ealg=aes-cbc", "hmac-sha-1-96;ealg=des-ede3-cbc", "hmac-md5-96;ealg=aes-cbc", "hmac-sha-1-96;ealg=null"} {
		m.Add("Security-Client", fmt.Sprintf("ipsec-3gpp;alg=%s;spi-c=%d;spi-s=%d;port-c=%d;port-s=%d", algorithms, s.own.SPIC, s.own.SPIS, s.own.PortC, s.own.PortS))
	}
}

// agree takes the server's first choice; the handset has offered them all.
func (h *Handset) agree(server []sipmsg.Value, v aka.Vector) bool {
	if len(server) == 0 {
		return false
	}
	s := h.session
	best := slices.MaxFunc(server, func(a, b sipmsg.Value) int { return strings.Compare(a.Param("q"), b.Param("q")) })
	number := func(name string) uint64 {
		n, _ := strconv.ParseUint(best.Param(name), 10, 32)
		return n
	}
	remote := ipsec.End{Addr: h.config.PCSCF.Addr(), PortC: uint16(number("port-c")), PortS: uint16(number("port-s")), SPIC: uint32(number("spi-c")), SPIS: uint32(number("spi-s"))}
	s.securityServer, s.pcscf = server, netip.AddrPortFrom(remote.Addr, remote.PortS)
	if h.has(VerifiesOneMechanism) {
		s.securityServer = server[:1]
	}
	var err error
	if h.dropESP(); h.config.IPsec {
		s.removeESP, err = ipsec.Install(ipsec.Associations{Local: s.own, Remote: remote, Integrity: best.Param("alg"), Encryption: best.Param("ealg"), CK: v.CK, IK: v.IK})
	}
	return err == nil
}

func (h *Handset) dropESP() {
	if s := h.session; s.removeESP != nil {
		h.protected.Disconnect()
		_ = s.removeESP() // what is left shows in the next Install
		s.removeESP = nil
	}
}
