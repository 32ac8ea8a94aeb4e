package clock

import (
	"net"
	"net/netip"
	"time"
)

// Receiver reads one socket and says when the data came. On the wall clock that is the kernel's
// time stamp where the system has one, so a busy processor does not move it.
type Receiver struct {
	clock   Clock
	stamped bool
	control []byte
}

// NewReceiver asks the kernel to stamp what a *net.UDPConn or *net.TCPConn receives.
func NewReceiver(c Clock, conn net.Conn) *Receiver {
	_, isWall := c.(Wall)
	return &Receiver{clock: c, stamped: isWall && enableStamps(conn), control: make([]byte, 64)}
}

// at keeps the monotonic reading of now, and distrusts a stamp from before a step of the system's time.
func (r *Receiver) at(control []byte) time.Time {
	now := r.clock.Now()
	if age := now.Sub(stamp(control)); r.stamped && age > 0 && age < time.Minute {
		return now.Add(-age)
	}
	return now
}

// ReadUDP reads a datagram.
func (r *Receiver) ReadUDP(conn *net.UDPConn, buffer []byte) (n int, from netip.AddrPort, at time.Time, err error) {
	var size int
	if r.stamped {
		n, size, _, from, err = conn.ReadMsgUDPAddrPort(buffer, r.control)
	} else {
		n, from, err = conn.ReadFromUDPAddrPort(buffer)
	}
	return n, netip.AddrPortFrom(from.Addr().Unmap(), from.Port()), r.at(r.control[:max(size, 0)]), err
}

// ReadTCP reads from a stream. The time is that of the last segment in it.
func (r *Receiver) ReadTCP(conn net.Conn, buffer []byte) (n int, at time.Time, err error) {
	var size int
	if r.stamped {
		n, size, err = readStamped(conn, buffer, r.control)
	} else {
		n, err = conn.Read(buffer)
	}
	return n, r.at(r.control[:size]), err
}
