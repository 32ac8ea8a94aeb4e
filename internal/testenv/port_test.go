package testenv

import (
	"net"
	"net/netip"
	"testing"
)

func TestAFreeAddrStaysTheTestsOwn(t *testing.T) {
	const some = 100 // enough for a repeat, if nothing prevented it
	given := map[netip.AddrPort]bool{}
	for range 2 * some {
		addr := FreeAddr(t)
		if given[addr] {
			t.Fatalf("%s was given twice", addr)
		}
		given[addr] = true
	}
	for range some {
		other, err := net.Listen("tcp", "127.0.0.1:0")
		Check(t, err)
		if Check(t, other.Close()); given[netip.MustParseAddrPort(other.Addr().String())] {
			t.Fatalf("the system gave %s to another listener", other.Addr())
		}
	}
	for addr := range given {
		Check(t, probe(addr))
	}
}
