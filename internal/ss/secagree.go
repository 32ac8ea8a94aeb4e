package ss

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/ipsec"
	"mcxbench/internal/security/aka"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/sipmsg"
)

const mechanism = "ipsec-3gpp"

// Agreement is the security agreement of a registration (TS 33.203 7.2, RFC 3329).
type Agreement struct {
	Client, Server []sipmsg.Value
	// Remote is the client's end.
	Remote ipsec.End

	remove func() error // nil without ESP
}

// SameMechanisms compares lists as RFC 3329 2.3.1 does: in order, but each with its parameters in any.
func SameMechanisms(a, b []sipmsg.Value) bool {
	return slices.EqualFunc(a, b, func(x, y sipmsg.Value) bool {
		return strings.EqualFold(x.Main, y.Main) && len(x.Params) == len(y.Params) &&
			!slices.ContainsFunc(x.Params, func(p sipmsg.Param) bool { return !strings.EqualFold(x.Param(p.Name), y.Param(p.Name)) })
	})
}

// agree answers a Security-Client. It returns nil for a client that has none, unless the bench demands IPsec.
func (s *Server) agree(in *sipstack.Incoming, v aka.Vector) (*Agreement, *refusal) {
	ims, g := s.settings.IMS, &Agreement{Client: in.Request.Values("Security-Client")}
	if len(g.Client) == 0 && !ims.IPsec {
		return nil, nil
	}
	integrities := slices.Compact([]string{ims.Integrity, map[bool]string{true: "hmac-md5-96", false: "hmac-sha-1-96"}[ims.Integrity == "hmac-sha-1-96"]})
	a := ipsec.Associations{CK: v.CK, IK: v.IK}
	var chosen *sipmsg.Value
	for _, encryption := range []string{ims.Encryption, "aes-cbc", "des-ede3-cbc", "null"} {
		for _, integrity := range integrities {
			i := slices.IndexFunc(g.Client, func(o sipmsg.Value) bool {
				return strings.EqualFold(o.Main, mechanism) && strings.EqualFold(o.Param("alg"), integrity) && strings.EqualFold(cmp.Or(o.Param("ealg"), "null"), encryption)
			})
			if i >= 0 && chosen == nil {
				chosen, a.Integrity, a.Encryption = &g.Client[i], integrity, encryption
			}
		}
	}
	if chosen == nil {
		return nil, refuse(494, "Security Agreement Required", "its Security-Client %.200q offers no IPsec that the SS has (ims.ipsec)", sipmsg.Join(g.Client)).with("Require", "sec-agree")
	}
	var numbers [4]uint64
	for i, name := range []string{"port-c", "port-s", "spi-c", "spi-s"} {
		var err error
		if numbers[i], err = strconv.ParseUint(chosen.Param(name), 10, 16<<(i/2)); err != nil || numbers[i] == 0 {
			return nil, refuse(400, "Bad Request", "%s of its Security-Client is %.20q", name, chosen.Param(name))
		}
	}
	if numbers[0] == numbers[1] || numbers[2] == numbers[3] {
		return nil, refuse(400, "Bad Request", "its Security-Client has the same port or SPI twice (TS 33.203 7.1)")
	}
	source, spi := in.Packet.Peer.Addr, 1<<16+2*rand.Uint32N(1<<29)
	g.Remote = ipsec.End{Addr: source.Addr(), PortC: uint16(numbers[0]), PortS: uint16(numbers[1]), SPIC: uint32(numbers[2]), SPIS: uint32(numbers[3])}
	own := s.protected.AddrFor(source)
	a.Remote, a.Local = g.Remote, ipsec.End{Addr: own.Addr(), PortC: s.protected.ClientPort(), PortS: own.Port(), SPIC: spi, SPIS: spi + 1}
	for i, integrity := range integrities { // TS 36.579-1 5.5.2.19.7
		g.Server = append(g.Server, sipmsg.ParseValue(fmt.Sprintf("%s;q=%s;alg=%s;ealg=%s;spi-c=%d;spi-s=%d;port-c=%d;port-s=%d",
			mechanism, []string{"0.9", "0.7"}[i], integrity, a.Encryption, a.Local.SPIC, a.Local.SPIS, a.Local.PortC, a.Local.PortS)))
	}
	if ims.IPsec {
		var err error
		if g.remove, err = ipsec.Install(a); err != nil {
			s.fail(fmt.Errorf("ims.ipsec: %w", err))
			return nil, refuse(500, "Server Internal Error", "%w", err)
		}
	}
	return g, nil
}

func (g *Agreement) hint() string {
	if g == nil || g.remove != nil {
		return ""
	}
	return " (it offered IPsec; if it has gone on with ESP, set ims.ipsec)"
}

// check is TS 24.229 5.2.2.2 for a REGISTER that answers a challenge. A nil agreement demands nothing.
func (g *Agreement) check(in *sipstack.Incoming, first bool) *refusal {
	switch m := in.Request; {
	case g == nil:
	case !in.Protected():
		return refuse(403, "Forbidden", "it answers the challenge outside the security associations")
	case !SameMechanisms(m.Values("Security-Verify"), g.Server):
		return refuse(494, "Security Agreement Required", "its Security-Verify is not the Security-Server of the 401").with("Security-Server", sipmsg.Join(g.Server))
	case first && !SameMechanisms(m.Values("Security-Client"), g.Client):
		return refuse(403, "Forbidden", "its Security-Client is not that of its first REGISTER")
	}
	return nil
}
