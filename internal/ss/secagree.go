package ss

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/ipsec"
	"mcxbench/internal/security/aka"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/sipmsg"
)

const ipsec3GPP = "ipsec-3gpp"

// Agreement is the security agreement of a registration (TS 33.203 7.2, RFC 3329).
type Agreement struct {
	Client, Server []sipmsg.Value
	// Remote is the client's end.
	Remote ipsec.End

	remove func() error // nil without ESP
}

// Mechanism is a value of Security-Client, -Server or -Verify in one spelling: in lower case, without quotes or
// needless zeros, and with the defaults written out.
type Mechanism struct {
	name   string
	params map[string]string
}

// ReadMechanism follows TS 33.203 annex H.
func ReadMechanism(v sipmsg.Value) Mechanism {
	return Mechanism{strings.ToLower(v.Main), sipmsg.MechanismParams(v)}
}

// Offers reports whether the mechanism is ESP in transport mode with these algorithms.
func (m Mechanism) Offers(a ipsec.Algorithms) bool {
	return m.name == ipsec3GPP && m.params["prot"] == "esp" && m.params["mod"] == "trans" &&
		m.params["alg"] == a.Integrity && m.params["ealg"] == a.Encryption
}

// End returns the ports and SPIs, without an address.
func (m Mechanism) End() (ipsec.End, error) {
	var problem error
	number := func(name string, bits int) uint64 {
		n, err := strconv.ParseUint(m.params[name], 10, bits)
		if problem == nil && (err != nil || n == 0) {
			problem = fmt.Errorf("%s, not a number of %d bits above 0", m.describe(name), bits)
		}
		return n
	}
	e := ipsec.End{
		PortC: uint16(number("port-c", 16)), PortS: uint16(number("port-s", 16)),
		SPIC: uint32(number("spi-c", 32)), SPIS: uint32(number("spi-s", 32)),
	}
	if problem == nil && (e.PortC == e.PortS || e.SPIC == e.SPIS) {
		problem = errors.New("the same port or SPI twice (TS 33.203 7.1)")
	}
	return e, problem
}

func (m Mechanism) describe(name string) string {
	if value, found := m.params[name]; found {
		return fmt.Sprintf("%.20s=%.40q", name, value)
	}
	return fmt.Sprintf("no %.20s", name)
}

// SameMechanisms compares lists as RFC 3329 2.3.1 does: in order, and each mechanism by what its parameters mean.
func SameMechanisms(a, b []sipmsg.Value) bool { return compareMechanisms(a, b) == nil }

// compareMechanisms names the first difference.
func compareMechanisms(got, want []sipmsg.Value) error {
	if len(got) != len(want) {
		return fmt.Errorf("the number of mechanisms is %d, not %d", len(got), len(want))
	}
	for i := range got {
		g, w := ReadMechanism(got[i]), ReadMechanism(want[i])
		if g.name != w.name {
			return fmt.Errorf("mechanism %d is %.40q, not %.40q", i+1, g.name, w.name)
		}
		names := slices.Concat(slices.Sorted(maps.Keys(w.params)), slices.Sorted(maps.Keys(g.params)))
		for _, name := range names {
			gotValue, inGot := g.params[name]
			wantValue, inWant := w.params[name]
			if gotValue != wantValue || inGot != inWant {
				return fmt.Errorf("mechanism %d has %s, and should have %s", i+1, g.describe(name), w.describe(name))
			}
		}
	}
	return nil
}

// preferences lists the algorithms of the SS, best first. GCM and GMAC come last unless a setting names them,
// since the 401 of TS 36.579-1 5.5.2.19.7 has only the older ones.
func preferences(ims settings.IMS) []ipsec.Algorithms {
	var list []ipsec.Algorithms
	if ims.Encryption == ipsec.AESGCM || ims.Integrity == ipsec.Null {
		list = append(list, ipsec.GCM)
	}
	if ims.Integrity == ipsec.AESGMAC {
		list = append(list, ipsec.GMAC)
	}
	for _, encryption := range withFirst(ims.Encryption, ipsec.AESCBC, ipsec.TripleDES, ipsec.Null) {
		for _, integrity := range hmacs(ims) {
			list = append(list, ipsec.Algorithms{Integrity: integrity, Encryption: encryption})
		}
	}
	return append(list, ipsec.GCM, ipsec.GMAC)
}

func hmacs(ims settings.IMS) []string {
	return withFirst(ims.Integrity, ipsec.HMACSHA1, ipsec.HMACMD5)
}

// withFirst moves first to the front, if it is among the names.
func withFirst(first string, names ...string) []string {
	if i := slices.Index(names, first); i > 0 {
		return slices.Concat([]string{first}, names[:i], names[i+1:])
	}
	return names
}

// choose returns the best algorithms that the client has too, and its offer of them (TS 33.203 7.2).
func choose(ims settings.IMS, client []sipmsg.Value) (ipsec.Algorithms, Mechanism, bool) {
	var offers []Mechanism
	for _, v := range client {
		offers = append(offers, ReadMechanism(v))
	}
	for _, algorithms := range preferences(ims) {
		for _, offer := range offers {
			if offer.Offers(algorithms) {
				return algorithms, offer, true
			}
		}
	}
	return ipsec.Algorithms{}, Mechanism{}, false
}

// securityServer has the two mechanisms of TS 36.579-1 5.5.2.19.7. The first that the client has is the chosen one.
func securityServer(ims settings.IMS, chosen ipsec.Algorithms, own ipsec.End) []sipmsg.Value {
	first, second := chosen, chosen
	switch chosen {
	case ipsec.GCM:
		second = ipsec.GMAC
	case ipsec.GMAC:
		second = ipsec.GCM
	default:
		first.Integrity, second.Integrity = hmacs(ims)[0], hmacs(ims)[1]
	}
	write := func(q string, a ipsec.Algorithms) sipmsg.Value {
		return sipmsg.ParseValue(fmt.Sprintf("%s;q=%s;alg=%s;ealg=%s;spi-c=%d;spi-s=%d;port-c=%d;port-s=%d",
			ipsec3GPP, q, a.Integrity, a.Encryption, own.SPIC, own.SPIS, own.PortC, own.PortS))
	}
	return []sipmsg.Value{write("0.9", first), write("0.7", second)}
}

// newSPIs returns two that are not the client's (TS 33.203 7.2). They have the ten digits of annex H, and still fit
// a signed 32-bit number.
func newSPIs(client ipsec.End) (spiC, spiS uint32) {
	taken := []uint32{client.SPIC, client.SPIS}
	for {
		spi := 1_000_000_000 + 2*rand.Uint32N(1<<29)
		if !slices.Contains(taken, spi) && !slices.Contains(taken, spi+1) {
			return spi, spi + 1
		}
	}
}

// agree answers a Security-Client. It returns nil for a client that has none, unless the bench demands IPsec.
func (s *Server) agree(in *sipstack.Incoming, v aka.Vector) (*Agreement, *refusal) {
	ims, client := s.settings.IMS, in.Request.Values("Security-Client")
	if len(client) == 0 && !ims.IPsec {
		return nil, nil
	}
	algorithms, offer, found := choose(ims, client)
	if !found {
		refused := refuse(494, "Security Agreement Required",
			"its Security-Client %.200q offers no IPsec that the SS has (ims.ipsec)", sipmsg.Join(client))
		return nil, refused.with("Require", "sec-agree")
	}
	remote, err := offer.End()
	if err != nil {
		return nil, refuse(400, "Bad Request", "its Security-Client has %w", err)
	}
	source := in.Packet.Peer.Addr
	remote.Addr = source.Addr()
	own := s.protected.AddrFor(source)
	local := ipsec.End{Addr: own.Addr(), PortC: s.protected.ClientPort(), PortS: own.Port()}
	local.SPIC, local.SPIS = newSPIs(remote)

	g := &Agreement{Client: client, Server: securityServer(ims, algorithms, local), Remote: remote}
	if !ims.IPsec {
		return g, nil
	}
	associations := ipsec.Associations{Local: local, Remote: remote, Algorithms: algorithms, CK: v.CK, IK: v.IK}
	if g.remove, err = ipsec.Install(associations); err != nil {
		s.fail(fmt.Errorf("ims.ipsec: %w", err))
		return nil, refuse(500, "Server Internal Error", "%w", err)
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
	if g == nil {
		return nil
	}
	if !in.Protected() {
		return refuse(403, "Forbidden", "it answers the challenge outside the security associations")
	}
	if err := compareMechanisms(in.Request.Values("Security-Verify"), g.Server); err != nil {
		refused := refuse(494, "Security Agreement Required",
			"its Security-Verify is not the Security-Server of the 401: %w", err)
		return refused.with("Security-Server", sipmsg.Join(g.Server))
	}
	if err := compareMechanisms(in.Request.Values("Security-Client"), g.Client); first && err != nil {
		return refuse(403, "Forbidden", "its Security-Client is not that of its first REGISTER: %w", err)
	}
	return nil
}
