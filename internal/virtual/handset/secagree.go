package handset

import (
	"cmp"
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

// algorithms are those that the handset has, in the order of its offer.
func (h *Handset) algorithms() []ipsec.Algorithms {
	older := []ipsec.Algorithms{
		{Integrity: ipsec.HMACSHA1, Encryption: ipsec.AESCBC},
		{Integrity: ipsec.HMACSHA1, Encryption: ipsec.TripleDES},
		{Integrity: ipsec.HMACMD5, Encryption: ipsec.AESCBC},
		{Integrity: ipsec.HMACSHA1, Encryption: ipsec.Null},
	}
	if h.varies(OffersGCM) {
		return append([]ipsec.Algorithms{ipsec.GCM, ipsec.GMAC}, older...)
	}
	return older
}

// offerSecurity adds the Security-Client of TS 33.203 7.2.
func (h *Handset) offerSecurity(m *sipmsg.Message) {
	own := &h.session.own
	if own.SPIC == 0 {
		spi := 1<<16 + 2*rand.Uint32N(1<<29)
		own.Addr, own.SPIC, own.SPIS = h.endpoint.Addr().Addr(), spi, spi+1
		own.PortC, own.PortS = h.protected.ClientPort(), h.protected.Addr().Port()
	}
	for _, a := range h.algorithms() {
		m.Add("Security-Client", fmt.Sprintf("ipsec-3gpp;alg=%s;ealg=%s;spi-c=%d;spi-s=%d;port-c=%d;port-s=%d",
			a.Integrity, a.Encryption, own.SPIC, own.SPIS, own.PortC, own.PortS))
	}
}

func algorithmsOf(mechanism sipmsg.Value) ipsec.Algorithms {
	return ipsec.Algorithms{Integrity: mechanism.Param("alg"), Encryption: cmp.Or(mechanism.Param("ealg"), ipsec.Null)}
}

func preferenceOf(mechanism sipmsg.Value) float64 {
	q, _ := strconv.ParseFloat(mechanism.Param("q"), 64)
	return q
}

// agree takes the server's best mechanism among those that the handset has.
func (h *Handset) agree(server []sipmsg.Value, v aka.Vector) bool {
	shared := slices.DeleteFunc(slices.Clone(server), func(mechanism sipmsg.Value) bool {
		return !slices.Contains(h.algorithms(), algorithmsOf(mechanism))
	})
	if len(shared) == 0 {
		return false
	}
	best := slices.MaxFunc(shared, func(a, b sipmsg.Value) int { return cmp.Compare(preferenceOf(a), preferenceOf(b)) })
	number := func(name string) uint64 {
		n, _ := strconv.ParseUint(best.Param(name), 10, 32)
		return n
	}
	remote := ipsec.End{
		Addr:  h.config.PCSCF.Addr(),
		PortC: uint16(number("port-c")), PortS: uint16(number("port-s")),
		SPIC: uint32(number("spi-c")), SPIS: uint32(number("spi-s")),
	}
	s := h.session
	s.securityServer, s.pcscf = h.securityVerify(server), netip.AddrPortFrom(remote.Addr, remote.PortS)
	h.dropESP()
	if !h.config.IPsec {
		return true
	}
	var err error
	s.removeESP, err = ipsec.Install(ipsec.Associations{
		Local: s.own, Remote: remote, Algorithms: algorithmsOf(best), CK: v.CK, IK: v.IK,
	})
	return err == nil
}

// securityVerify is what the handset repeats of the Security-Server.
func (h *Handset) securityVerify(server []sipmsg.Value) []sipmsg.Value {
	verify := slices.Clone(server)
	if h.varies(RewritesSecurity) {
		for i, mechanism := range verify {
			verify[i] = respell(mechanism)
		}
	}
	return verify
}

// respell keeps the meaning of a mechanism, and changes its order, letter case, defaults and decimals.
func respell(mechanism sipmsg.Value) sipmsg.Value {
	a := algorithmsOf(mechanism)
	text := mechanism.Main + ";prot=esp;mod=trans"
	for _, name := range []string{"port-c", "port-s", "spi-c", "spi-s"} {
		text += ";" + name + "=" + mechanism.Param(name)
	}
	text += ";alg=" + strings.ToUpper(a.Integrity)
	if a.Encryption != ipsec.Null {
		text += ";ealg=" + strings.ToUpper(a.Encryption)
	}
	return sipmsg.ParseValue(fmt.Sprintf("%s;q=%.3f", text, preferenceOf(mechanism)))
}

func (h *Handset) dropESP() {
	if s := h.session; s.removeESP != nil {
		h.protected.Disconnect()
		_ = s.removeESP() // what is left shows in the next Install
		s.removeESP = nil
	}
}
