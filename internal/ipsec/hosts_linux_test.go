package ipsec

import (
	"errors"
	"io"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netlink/nl"
	"github.com/vishvananda/netns"
	"golang.org/x/sys/unix"

	"mcxbench/internal/testenv"
)

// capturesVariable names the folder for captures. It is set only in the guest.
const capturesVariable = "IPSEC_GUEST_CAPTURES"

const patience = 30 * time.Second

// host is a network namespace. Its methods move the test's thread into it; the thread ends with the test.
type host struct {
	t  *testing.T
	ns netns.NsHandle
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newHost(t *testing.T) host {
	if os.Getenv(capturesVariable) == "" {
		t.Skip("this runs only in the QEMU guest")
	}
	runtime.LockOSThread()
	h := host{t, must(netns.New())}
	t.Cleanup(func() { _ = h.ns.Close() })
	testenv.Check(t, netlink.LinkSetUp(must(netlink.LinkByName("lo"))))
	return h
}

func (h host) enter() { testenv.Check(h.t, netns.Set(h.ns)) }

func (h host) allowESPOnLoopback() {
	h.enter()
	for _, name := range []string{"disable_xfrm", "disable_policy"} {
		testenv.Check(h.t, os.WriteFile("/proc/sys/net/ipv4/conf/lo/"+name, []byte("0"), 0))
	}
}

// newHosts joins two by a cable, with the addresses of a.
func newHosts(t *testing.T, a Associations) (local, remote host) {
	remote, local = newHost(t), newHost(t)
	testenv.Check(t, netlink.LinkAdd(&netlink.Veth{LinkAttrs: netlink.LinkAttrs{Name: "cable", TxQLen: -1}, PeerName: "cable", PeerNamespace: netlink.NsFd(remote.ns)}))
	for h, addr := range map[host]netip.Addr{local: a.Local.Addr, remote: a.Remote.Addr} {
		h.enter()
		link := must(netlink.LinkByName("cable"))
		testenv.Check(t, netlink.AddrAdd(link, &netlink.Addr{IPNet: network(addr, addr.BitLen()-8), Flags: unix.IFA_F_NODAD}))
		testenv.Check(t, netlink.LinkSetUp(link))
	}
	return local, remote
}

func (h host) install(a Associations) (remove func()) {
	h.t.Helper()
	h.enter()
	undo, err := Install(a)
	if errors.Is(err, errNoAlgorithm) {
		h.t.Skipf("this kernel lacks %s with %s", a.Integrity, a.Encryption)
	}
	testenv.Check(h.t, err)
	return func() {
		h.enter()
		testenv.Check(h.t, undo())
	}
}

func (h host) holds(states, policies int) {
	h.t.Helper()
	h.enter()
	if s, p := must(netlink.XfrmStateList(netlink.FAMILY_ALL)), must(netlink.XfrmPolicyList(netlink.FAMILY_ALL)); len(s) != states || len(p) != policies {
		h.t.Fatalf("the kernel holds %d states and %d policies, want %d and %d", len(s), len(p), states, policies)
	}
}

// port is a UDP or TCP port of a host.
type port struct {
	host
	at netip.AddrPort
}

func (h host) port(e End, number uint16) port { return port{h, netip.AddrPortFrom(e.Addr, number)} }

func (p port) udp() *net.UDPConn {
	p.enter()
	c := must(net.ListenUDP("udp", net.UDPAddrFromAddrPort(p.at)))
	p.t.Cleanup(func() { _ = c.Close() })
	return c
}

func send(c *net.UDPConn, to port, text string) { must(c.WriteToUDPAddrPort([]byte(text), to.at)) }

// expect fails the test unless text is the next thing to arrive.
func expect(t *testing.T, c net.Conn, text string) {
	t.Helper()
	testenv.Check(t, c.SetDeadline(time.Now().Add(patience)))
	buffer := make([]byte, 1<<16)
	n, err := io.ReadAtLeast(c, buffer, len(text))
	if err != nil || string(buffer[:n]) != text {
		t.Fatalf("%v received %.40q, %v; want %.40q", c.LocalAddr(), buffer[:n], err, text)
	}
}

// converse sends each text both ways, over UDP and over TCP.
func converse(client, server port, texts ...string) {
	t := client.t
	t.Helper()
	clientUDP, serverUDP := client.udp(), server.udp()
	listener := must(net.ListenTCP("tcp", net.TCPAddrFromAddrPort(server.at)))
	client.enter()
	clientTCP := must((&net.Dialer{LocalAddr: net.TCPAddrFromAddrPort(client.at), Timeout: patience}).DialTCP(t.Context(), "tcp", client.at, server.at))
	serverTCP := must(listener.AcceptTCP())
	for _, text := range texts {
		send(clientUDP, server, text+" udp")
		expect(t, serverUDP, text+" udp")
		send(serverUDP, client, text+" udp")
		expect(t, clientUDP, text+" udp")
		must(io.WriteString(clientTCP, text+" tcp"))
		expect(t, serverTCP, text+" tcp")
		must(io.WriteString(serverTCP, text+" tcp"))
		expect(t, clientTCP, text+" tcp")
	}
	// A reset frees the ports at once.
	testenv.Check(t, errors.Join(clientTCP.SetLinger(0), clientTCP.Close(), serverTCP.Close(), listener.Close(), clientUDP.Close(), serverUDP.Close()))
}

// talk uses all four associations of a.
func talk(local, remote host, a Associations, texts ...string) {
	local.t.Helper()
	converse(local.port(a.Local, a.Local.PortC), remote.port(a.Remote, a.Remote.PortS), texts...)
	converse(remote.port(a.Remote, a.Remote.PortC), local.port(a.Local, a.Local.PortS), texts...)
}

// capture listens on a link until save is called.
func (h host) capture(link, name string) (save func()) {
	h.enter()
	fd := must(unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_NONBLOCK, 0))
	testenv.Check(h.t, unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, 1<<27))
	if link == "lo" { // it shows each packet going and coming
		testenv.Check(h.t, unix.SetsockoptInt(fd, unix.SOL_PACKET, unix.PACKET_IGNORE_OUTGOING, 1))
	}
	testenv.Check(h.t, unix.Bind(fd, &unix.SockaddrLinklayer{Protocol: nl.Swap16(unix.ETH_P_ALL), Ifindex: must(netlink.LinkByName(link)).Attrs().Index}))
	return func() {
		file := must(os.Create(filepath.Join(os.Getenv(capturesVariable), name+".pcap")))
		w, buffer := pcapgo.NewWriter(file), make([]byte, 1<<16)
		testenv.Check(h.t, w.WriteFileHeader(uint32(len(buffer)), layers.LinkTypeEthernet))
		for n, err := unix.Read(fd, buffer); err == nil; n, err = unix.Read(fd, buffer) {
			testenv.Check(h.t, w.WritePacket(gopacket.CaptureInfo{CaptureLength: n, Length: n}, buffer[:n]))
		}
		testenv.Check(h.t, errors.Join(file.Close(), unix.Close(fd)))
	}
}
