package testenv

import (
	"math/rand/v2"
	"net"
	"net/netip"
	"runtime"
	"syscall"
	"testing"
)

// The ports that FreeAddr gives, and after them as many guards. All lie below the ports that a system
// hands out for port 0 (from 32768 or 49152), and below those that a media session picks (from 16384).
const firstPort, ports = 10000, 3000

// FreeAddr returns a loopback address that is free for TCP and UDP, and is the test's own until it ends:
// a listener on the port's guard keeps other tests off it, in other processes too.
func FreeAddr(t testing.TB) netip.AddrPort {
	t.Helper()
	var err error
	for _, i := range rand.Perm(ports) {
		var guard net.Listener
		if guard, err = net.Listen("tcp", loopback(firstPort+ports+i).String()); err != nil {
			continue
		}
		addr := loopback(firstPort + i)
		if err = probe(addr); err == nil {
			t.Cleanup(func() { _ = guard.Close() })
			return addr
		}
		_ = guard.Close()
	}
	t.Fatalf("no free port from %d to %d: %v", firstPort, firstPort+ports-1, err)
	return netip.AddrPort{}
}

func loopback(port int) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), uint16(port))
}

func probe(addr netip.AddrPort) error {
	if runtime.GOOS == "linux" { // elsewhere net may take this lock itself
		// A child that is forked now would hold the port until its exec.
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
	}
	tcp, err := net.Listen("tcp", addr.String())
	if err != nil {
		return err
	}
	defer func() { _ = tcp.Close() }()
	udp, err := net.ListenPacket("udp", addr.String())
	if err != nil {
		return err
	}
	return udp.Close()
}
