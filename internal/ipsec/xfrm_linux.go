package ipsec

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"slices"
	"sync"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// The kernel's tables are the only record of what is installed, so that a later run can clear up. The request ID marks
// states and policies as ours, and the low half of a policy's priority is the protected server port of its set.
// Policies come before their states and go after them, so no state is ever without a policy that leads to it.
const (
	requestID     = 0x6d637862 // "mcxb"
	espPriority   = 1 << 16
	guardPriority = 2 << 16 // a higher number yields
)

// tables keeps one set from going while another, which shares entries with it, comes.
var tables sync.Mutex

// Check returns nil if ESP can be installed here, and else the reason.
func Check() error {
	nowhere := netip.MustParseAddrPort("192.0.2.1:9") // RFC 5737; without a policy, nothing uses the state
	keys, err := Algorithms{HMACSHA1, AESCBC}.expand([16]byte{}, [16]byte{})
	if err != nil {
		return err
	}
	probe := newState(flow{from: nowhere, to: nowhere, spi: rand.Uint32() | 1<<30}, keys)
	probe.Limits.TimeHard = 10 // seconds, should this process be killed now
	if err := netlink.XfrmStateAdd(probe); err != nil {
		return explain(err)
	}
	return explain(netlink.XfrmStateDel(probe))
}

var errNoAlgorithm = errors.New("this kernel lacks an algorithm for ESP")

func explain(err error) error {
	switch {
	case errors.Is(err, unix.EPERM):
		return fmt.Errorf("IPsec needs CAP_NET_ADMIN: give it with `setcap cap_net_admin+ep` on the program, "+
			"or run as root, with mcx.key_dir set to the folder of the keys that the handset was given (%w)", err)
	case errors.Is(err, unix.EPROTONOSUPPORT), errors.Is(err, unix.EAFNOSUPPORT), errors.Is(err, unix.EOPNOTSUPP):
		return fmt.Errorf("this kernel has no ESP: IPsec needs the modules xfrm_user and esp4, or esp6 for IPv6 (%w)", err)
	case errors.Is(err, unix.ENOSYS), errors.Is(err, unix.ENOENT):
		return fmt.Errorf("%w: IPsec needs the modules of the cipher and the hash, with authenc and echainiv, "+
			"or for AES-GCM and AES-GMAC with gcm and seqiv (%w)", errNoAlgorithm, err)
	}
	return err
}

// Install adds the four associations, for UDP and TCP, and drops whatever else comes to the local protected ports.
// After an error nothing is left. Sets may share server ports, and both ends may be on this host.
// remove may be called more than once.
func Install(a Associations) (remove func() error, err error) {
	keys, err := a.expand(a.CK, a.IK)
	if err == nil {
		err = a.checkEnds()
	}
	if err == nil {
		err = checkLoopback(plain(a.Remote.Addr))
	}
	if err != nil {
		return nil, fmt.Errorf("IPsec: %w", err)
	}
	tables.Lock()
	defer tables.Unlock()
	added, err := addPolicies(a)
	for _, f := range a.flows() {
		if err == nil {
			err = addState(f, newState(f, keys))
		}
	}
	undo := func() error {
		return withdraw(func(p netlink.XfrmPolicy) bool {
			return slices.ContainsFunc(added, func(q netlink.XfrmPolicy) bool { return samePolicy(p, q) })
		})
	}
	if err != nil && len(added) > 0 {
		err = errors.Join(err, undo())
	}
	if err != nil {
		return nil, err
	}
	return sync.OnceValue(func() error {
		tables.Lock()
		defer tables.Unlock()
		return undo()
	}), nil
}

// checkLoopback refuses where Linux would take the associations and still send in clear, as it does by default on lo.
func checkLoopback(remote netip.Addr) error {
	if !remote.Is4() || !remote.IsLoopback() {
		return nil
	}
	for _, name := range []string{"disable_xfrm", "disable_policy"} {
		if value, _ := os.ReadFile("/proc/sys/net/ipv4/conf/lo/" + name); bytes.HasPrefix(value, []byte("1")) {
			return errors.New("traffic to a loopback address skips ESP until net.ipv4.conf.lo.disable_xfrm and disable_policy are set to 0")
		}
	}
	return nil
}

// Sweep removes the sets that a killed run left for a protected server port, and nothing that others installed.
// An unspecified address stands for any. Call it with that port bound, which shows that no live run has it.
func Sweep(local netip.Addr, portS uint16) error {
	tables.Lock()
	defer tables.Unlock()
	local = plain(local)
	return withdraw(func(p netlink.XfrmPolicy) bool {
		own := p.Src
		if p.Dir == netlink.XFRM_DIR_IN {
			own = p.Dst
		}
		return uint16(p.Priority) == portS && (local.IsUnspecified() || own.IP.Equal(local.AsSlice()))
	})
}

func network(a netip.Addr, bits int) *net.IPNet {
	return &net.IPNet{IP: a.AsSlice(), Mask: net.CIDRMask(bits, a.BitLen())}
}

func selector(f flow) netlink.XfrmPolicy {
	bits := f.to.Addr().BitLen()
	return netlink.XfrmPolicy{Src: network(f.from.Addr(), bits), SrcPort: int(f.from.Port()), Dst: network(f.to.Addr(), bits), DstPort: int(f.to.Port())}
}

func newState(f flow, keys transforms) *netlink.XfrmState {
	s := &netlink.XfrmState{
		Src: f.from.Addr().AsSlice(), Dst: f.to.Addr().AsSlice(), Selector: new(selector(f)),
		Proto: netlink.XFRM_PROTO_ESP, Mode: netlink.XFRM_MODE_TRANSPORT, Spi: int(f.spi), Reqid: requestID, ReplayWindow: 32,
	}
	if keys.combined.name != "" {
		s.Aead = &netlink.XfrmStateAlgo{Name: keys.combined.name, Key: keys.combined.key, ICVLen: 128}
		return s
	}
	s.Auth = &netlink.XfrmStateAlgo{Name: keys.integrity.name, Key: keys.integrity.key, TruncateLen: 96}
	s.Crypt = &netlink.XfrmStateAlgo{Name: keys.encryption.name, Key: keys.encryption.key}
	return s
}

func sameAlgorithm(a, b *netlink.XfrmStateAlgo) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Name == b.Name && bytes.Equal(a.Key, b.Key)
}

func sameKeys(a, b *netlink.XfrmState) bool {
	return sameAlgorithm(a.Auth, b.Auth) && sameAlgorithm(a.Crypt, b.Crypt) && sameAlgorithm(a.Aead, b.Aead)
}

// addState shares a state that is there already and the same: with both ends on one host, what one sends the other receives.
func addState(f flow, s *netlink.XfrmState) error {
	err := netlink.XfrmStateAdd(s)
	if errors.Is(err, unix.EEXIST) {
		if old, err := netlink.XfrmStateGet(s); err == nil && old.Reqid == requestID && sameKeys(old, s) &&
			old.Selector.SrcPort == s.Selector.SrcPort && old.Selector.DstPort == s.Selector.DstPort {
			return nil
		}
		err = errors.New("the SPI is in use")
	}
	if err != nil {
		return fmt.Errorf("IPsec association %d from %v to %v: %w", f.spi, f.from, f.to, explain(err))
	}
	return nil
}

// addPolicies returns what it added, or shares with another set, even after an error.
func addPolicies(a Associations) (added []netlink.XfrmPolicy, err error) {
	for _, f := range a.flows() {
		for _, protocol := range []netlink.Proto{unix.IPPROTO_UDP, unix.IPPROTO_TCP} {
			for _, p := range policies(f, protocol, a.Local.PortS) {
				err := netlink.XfrmPolicyAdd(&p)
				if errors.Is(err, unix.EEXIST) {
					err = nil
					if !isGuard(p) {
						err = errors.New("these ports have one already")
					}
				}
				if err != nil {
					return added, fmt.Errorf("IPsec policy from %v to %v: %w", f.from, f.to, explain(err))
				}
				added = append(added, p)
			}
		}
	}
	return added, nil
}

// policies ties a flow to its SPI. An inbound one also gets a guard, which drops what others send to the port (TS 33.203 7.1).
func policies(f flow, protocol netlink.Proto, portS uint16) []netlink.XfrmPolicy {
	p := selector(f)
	p.Proto, p.Dir, p.Priority = protocol, netlink.XFRM_DIR_OUT, espPriority|int(portS)
	p.Tmpls = []netlink.XfrmPolicyTmpl{{Src: p.Src.IP, Dst: p.Dst.IP, Proto: netlink.XFRM_PROTO_ESP, Mode: netlink.XFRM_MODE_TRANSPORT, Spi: int(f.spi), Reqid: requestID}}
	if !f.inbound {
		return []netlink.XfrmPolicy{p}
	}
	p.Dir = netlink.XFRM_DIR_IN
	guard := p
	guard.Action, guard.Priority = netlink.XFRM_POLICY_BLOCK, guardPriority|int(portS)
	guard.Src, guard.SrcPort = network(netip.PrefixFrom(f.from.Addr(), 0).Masked().Addr(), 0), 0
	return []netlink.XfrmPolicy{p, guard}
}

func isGuard(p netlink.XfrmPolicy) bool { return p.Action == netlink.XFRM_POLICY_BLOCK }

func sameDestination(p, q netlink.XfrmPolicy) bool {
	return p.Dir == q.Dir && p.Proto == q.Proto && p.Dst.IP.Equal(q.Dst.IP) && p.DstPort == q.DstPort
}

func sameState(p, q netlink.XfrmPolicy) bool {
	return p.Dst.IP.Equal(q.Dst.IP) && p.Tmpls[0].Spi == q.Tmpls[0].Spi
}

func samePolicy(p, q netlink.XfrmPolicy) bool {
	return sameDestination(p, q) && p.SrcPort == q.SrcPort && (isGuard(p) || p.Src.IP.Equal(q.Src.IP) && sameState(p, q))
}

// withdraw deletes the chosen policies of ours with their states, but for the states and guards that the rest still need.
func withdraw(chosen func(netlink.XfrmPolicy) bool) error {
	var going, staying []netlink.XfrmPolicy
	for _, family := range []int{netlink.FAMILY_V4, netlink.FAMILY_V6} {
		all, err := netlink.XfrmPolicyList(family)
		if err != nil {
			return fmt.Errorf("listing IPsec policies: %w", explain(err))
		}
		for _, p := range all {
			switch {
			case len(p.Tmpls) != 1 || p.Tmpls[0].Reqid != requestID:
			case chosen(p):
				going = append(going, p)
			case !isGuard(p):
				staying = append(staying, p)
			}
		}
	}
	needed := func(p netlink.XfrmPolicy, same func(p, q netlink.XfrmPolicy) bool) bool {
		return slices.ContainsFunc(staying, func(q netlink.XfrmPolicy) bool { return same(p, q) })
	}
	var failures []error
	for _, p := range going {
		if !isGuard(p) && !needed(p, sameState) {
			failures = append(failures, deleteState(p))
		}
	}
	for _, p := range going {
		if !isGuard(p) || !needed(p, sameDestination) {
			failures = append(failures, netlink.XfrmPolicyDel(&p))
		}
	}
	if err := errors.Join(failures...); err != nil {
		return fmt.Errorf("removing IPsec associations: %w", err)
	}
	return nil
}

func deleteState(p netlink.XfrmPolicy) error {
	id := &netlink.XfrmState{Dst: p.Dst.IP, Proto: netlink.XFRM_PROTO_ESP, Spi: p.Tmpls[0].Spi}
	s, err := netlink.XfrmStateGet(id)
	switch {
	case errors.Is(err, unix.ESRCH):
		return nil
	case err != nil || s.Reqid != requestID:
		return err
	}
	return netlink.XfrmStateDel(id)
}
