package ipsec

import (
	"net"
	"net/netip"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"mcxbench/internal/testenv"
)

// A set has, for UDP and for TCP, a policy for each association and a guard for each local port.
const setStates, setPolicies = 4, 12

func mirror(a Associations) Associations {
	a.Local, a.Remote = a.Remote, a.Local
	return a
}

// renewed is the set of a later authentication (TS 33.203 7.4).
func renewed(a Associations) Associations {
	for _, e := range []*End{&a.Local, &a.Remote} {
		e.PortC, e.SPIC, e.SPIS = e.PortC+100, e.SPIC+100, e.SPIS+100
	}
	a.CK[0]++
	a.IK[0]++
	return a
}

func eachFamily(t *testing.T, test func(t *testing.T, family string, a Associations)) {
	a := sample()
	t.Run("IPv4", func(t *testing.T) { test(t, "IPv4", a) })
	a.Local.Addr, a.Remote.Addr = netip.MustParseAddr("2001:db8::1"), netip.MustParseAddr("2001:db8::2")
	t.Run("IPv6", func(t *testing.T) { test(t, "IPv6", a) })
}

func eachCombination(t *testing.T, test func(t *testing.T, family, name string, a Associations)) {
	combinations := []Algorithms{GCM, GMAC}
	for _, integrity := range []string{HMACSHA1, HMACMD5} {
		for _, encryption := range []string{AESCBC, TripleDES, Null} {
			combinations = append(combinations, Algorithms{integrity, encryption})
		}
	}
	eachFamily(t, func(t *testing.T, family string, a Associations) {
		for _, a.Algorithms = range combinations {
			name := a.Integrity + "+" + a.Encryption
			t.Run(name, func(t *testing.T) { test(t, family, family+name, a) })
		}
	})
}

func TestWithoutESP(t *testing.T) {
	newHost(t)
	testenv.Fails(t, Check(), "this kernel has no ESP")
	_, err := Install(sample())
	testenv.Fails(t, err, "this kernel has no ESP")
}

func TestWithoutGCM(t *testing.T) {
	h := newHost(t)
	testenv.Check(t, Check())
	a := sample()
	a.Algorithms = GCM
	_, err := Install(a)
	testenv.Fails(t, err, "this kernel lacks an algorithm", "gcm")
	h.holds(0, 0)
}

func TestKernelCheck(t *testing.T) {
	h := newHost(t)
	testenv.Check(t, Check())
	h.holds(0, 0)
	var none [2]unix.CapUserData
	testenv.Check(t, unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &none[0])) // for this thread
	testenv.Fails(t, Check(), "CAP_NET_ADMIN")
	_, err := Install(sample())
	testenv.Fails(t, err, "CAP_NET_ADMIN")
}

func TestKernelCarriesUDPAndTCP(t *testing.T) {
	eachCombination(t, func(t *testing.T, _, name string, a Associations) {
		ss, ue := newHosts(t, a)
		removeSS, removeUE := ss.install(a), ue.install(mirror(a))
		ss.holds(setStates, setPolicies)
		save := ss.capture("cable", name)
		talk(ss, ue, a, "over")
		save()
		talk(ss, ue, a, strings.Repeat("more than one frame ", 200))
		removeSS()
		removeSS()
		removeUE()
		ss.holds(0, 0)
		ue.holds(0, 0)
		talk(ss, ue, a, "in clear")
	})
}

func TestKernelDropsWhatIsNotProtected(t *testing.T) {
	eachCombination(t, func(t *testing.T, _, _ string, a Associations) {
		ss, ue := newHosts(t, a)
		ss.install(a)
		protected, open := ss.port(a.Local, a.Local.PortS), ss.port(a.Local, 5060)
		server, openServer := protected.udp(), open.udp()
		client, stranger := ue.port(a.Remote, a.Remote.PortC).udp(), ue.port(a.Remote, 5060).udp()
		dropped := func(from *net.UDPConn, counter string) {
			t.Helper()
			send(from, protected, counter)
			send(stranger, open, "after it") // the cable keeps the order
			expect(t, openServer, "after it")
			ss.enter()
			if counters := must(os.ReadFile("/proc/thread-self/net/xfrm_stat")); !regexp.MustCompile(counter + `\s+1\n`).Match(counters) {
				t.Errorf("want %s 1 in:\n%s", counter, counters)
			}
		}
		dropped(client, "XfrmInTmplMismatch")
		dropped(stranger, "XfrmInPolBlock")
		wrong := mirror(a)
		wrong.IK[15] ^= 1
		remove := ue.install(wrong)
		dropped(client, "XfrmInStateProtoError")
		remove()
		ue.install(mirror(a))
		send(client, protected, "protected")
		expect(t, server, "protected")
	})
}

func TestKernelHoldsTwoSets(t *testing.T) {
	eachFamily(t, func(t *testing.T, _ string, old Associations) {
		ss, ue := newHosts(t, old)
		next := renewed(old)
		removeOld, removeNext := ss.install(old), ss.install(next)
		ue.install(mirror(old))
		ue.install(mirror(next))
		talk(ss, ue, old, "old")
		talk(ss, ue, next, "new")
		removeOld()
		ss.holds(setStates, setPolicies)
		talk(ss, ue, next, "new alone")
		removeNext()
		ss.holds(0, 0)
	})
}

func TestKernelKeepsNothingOfAFailedInstall(t *testing.T) {
	eachFamily(t, func(t *testing.T, _ string, a Associations) {
		ss, ue := newHosts(t, a)
		ss.install(a)
		ue.install(mirror(a))
		sameSPI, samePorts := renewed(a), renewed(a)
		sameSPI.Remote.SPIC, samePorts.Local.PortC = a.Remote.SPIC, a.Local.PortC
		for b, want := range map[Associations]string{a: "have one already", samePorts: "have one already", sameSPI: "the SPI is in use"} {
			ss.enter()
			_, err := Install(b)
			testenv.Fails(t, err, want)
			ss.holds(setStates, setPolicies)
		}
		talk(ss, ue, a, "still")
	})
}

func TestKernelSweepTakesOnlyOurs(t *testing.T) {
	eachFamily(t, func(t *testing.T, _ string, a Associations) {
		ss, ue := newHosts(t, a)
		other := renewed(renewed(a)) // another bench on this host
		other.Local.PortS, other.Remote.PortS = 7064, 8064
		ue.install(mirror(other))
		ss.install(other)
		ss.install(a)
		ss.install(renewed(a))

		// Another program's association, at the same address and port.
		f := a.flows()[0]
		f.from, f.spi = netip.AddrPortFrom(a.Remote.Addr, 9000), 0x9000
		state := newState(f, must(Algorithms{HMACMD5, AESCBC}.expand(a.CK, a.IK)))
		policy := policies(f, unix.IPPROTO_UDP, a.Local.PortS)[0]
		state.Reqid, policy.Tmpls[0].Reqid = 1, 1
		testenv.Check(t, netlink.XfrmStateAdd(state))
		testenv.Check(t, netlink.XfrmPolicyAdd(&policy))

		testenv.Check(t, Sweep(a.Remote.Addr, a.Local.PortS))
		ss.holds(3*setStates+1, 3*setPolicies-2+1)
		testenv.Check(t, Sweep(a.Local.Addr, a.Local.PortS))
		ss.holds(setStates+1, setPolicies+1)
		talk(ss, ue, other, "untouched")

		ss.enter()
		a.Local.SPIC = f.spi
		_, err := Install(a)
		testenv.Fails(t, err, "the SPI is in use")
		testenv.Check(t, Sweep(netip.IPv6Unspecified(), other.Local.PortS))
		ss.holds(1, 1)
	})
}

func TestKernelHoldsBothEndsOnLoopback(t *testing.T) {
	h, a := newHost(t), sample()
	a.Local.Addr = netip.MustParseAddr("127.0.0.1")
	a.Remote.Addr = a.Local.Addr
	_, err := Install(a)
	testenv.Fails(t, err, "disable_xfrm")
	h.allowESPOnLoopback()
	removeSS, removeUE := h.install(a), h.install(mirror(a))
	talk(h, h, a, "over")
	for _, s := range must(netlink.XfrmStateList(netlink.FAMILY_V4)) {
		if s.Statistics.Packets == 0 {
			t.Errorf("association %d carried nothing", s.Spi)
		}
	}
	removeUE()
	h.holds(setStates, setPolicies)
	removeSS()
	h.holds(0, 0)
}
