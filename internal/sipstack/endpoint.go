// Package sipstack carries SIP over UDP and TCP and runs the transactions of RFC 3261 17.
//
// It stands in for sipgo's transport and transaction layers, which a bench cannot use: they reorder
// messages, drop unreadable ones silently, resolve host names, and keep their timers on the wall clock.
package sipstack

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/wire/sipmsg"
)

// Transport is spelled as in a Via.
type Transport string

// The transports.
const (
	UDP Transport = "UDP"
	TCP Transport = "TCP"
)

// Peer is the far end of a message.
type Peer struct {
	Transport Transport
	Addr      netip.AddrPort
}

// Packet is one message as it crossed the wire.
type Packet struct {
	At    time.Time
	Sent  bool
	Local netip.AddrPort
	Peer  Peer
	Data  []byte
}

// Config says what an Endpoint does with its traffic. OnRequest, OnUnusable and the callbacks for
// responses are called one at a time, in the order of arrival, and must not block.
type Config struct {
	Listen netip.AddrPort // port 0 picks a free one
	Clock  clock.Clock
	// OnPacket sees all traffic, retransmissions and keep-alives too. It may be nil.
	OnPacket func(Packet)
	// OnRequest gets each new request once.
	OnRequest func(*Incoming)
	// OnUnusable gets what is not SIP, or is a response to nothing. It may be nil.
	OnUnusable func(Packet, error)
	// OnUpkeep hears of each keep-alive and each repeated request, in words. It may be nil.
	OnUpkeep func(p Packet, what string)
	// OnPanic, if set, hears of a panic in a handler. The endpoint then goes on with the next message.
	OnPanic func(error)
	// Impair, if set, stands for a bad network: it calls pass for each datagram, in or out, at any time and any number of times.
	Impair func(pass func())
	// Edit, if set, stands for a sender with a bug: it may change a copy of each message, which is then sent in its place.
	Edit func(*sipmsg.Message)
	// Protected, if set, makes Listen the protected server port of TS 33.203 7.1.
	Protected *Protected
}

// Protected is the rest of a pair of protected ports.
type Protected struct {
	// ClientPort is where every datagram leaves from; 0 picks a free one.
	ClientPort uint16
	// ESP makes connections leave from it too, as the security associations need.
	ESP bool
}

// Endpoint is one address, served over both UDP and TCP.
type Endpoint struct {
	config Config
	addr   netip.AddrPort
	udp    []*net.UDPConn // the last one sends
	tcp    *net.TCPListener

	dispatch sync.Mutex // held while a message is handled
	readers  sync.WaitGroup

	mu       sync.Mutex
	closed   bool
	streams  map[netip.AddrPort]*stream
	incoming map[string]*answer
	outgoing map[string]*Outgoing
}

// Listen opens the sockets and starts to read.
func Listen(config Config) (*Endpoint, error) {
	if config.Impair == nil {
		config.Impair = func(pass func()) { pass() }
	}
	e := &Endpoint{config: config, streams: map[netip.AddrPort]*stream{}, incoming: map[string]*answer{}, outgoing: map[string]*Outgoing{}}
	err := e.bind()
	for tries := 0; err != nil && config.Listen.Port() == 0 && tries < 20; tries++ {
		err = e.bind() // a port that is free for TCP may be taken for UDP
	}
	if err != nil {
		return nil, err
	}
	for _, conn := range e.udp {
		config.Clock.Wires().Open(udpWire(conn))
		e.readers.Go(func() { e.readDatagrams(conn) })
	}
	e.readers.Go(e.accept)
	return e, nil
}

func (e *Endpoint) bind() (err error) {
	family := "6"
	if e.config.Listen.Addr().Is4() {
		family = "4"
	}
	if e.tcp, err = net.ListenTCP("tcp"+family, net.TCPAddrFromAddrPort(e.config.Listen)); err != nil {
		return err
	}
	e.addr = netip.AddrPortFrom(e.config.Listen.Addr(), addrPort(e.tcp.Addr()).Port())
	ports := []uint16{e.addr.Port()}
	if e.udp = nil; e.config.Protected != nil {
		ports = append(ports, e.config.Protected.ClientPort)
	}
	for _, port := range ports {
		conn, err := net.ListenUDP("udp"+family, net.UDPAddrFromAddrPort(netip.AddrPortFrom(e.addr.Addr(), port)))
		if err != nil {
			e.closeSockets()
			return err
		}
		e.udp = append(e.udp, conn)
	}
	return nil
}

func (e *Endpoint) closeSockets() {
	_ = e.tcp.Close()
	for _, conn := range e.udp {
		_ = conn.Close()
	}
}

func (e *Endpoint) sender() *net.UDPConn { return e.udp[len(e.udp)-1] }

// ClientPort is the port that datagrams leave from.
func (e *Endpoint) ClientPort() uint16 { return addrPort(e.sender().LocalAddr()).Port() }

func addrPort(a net.Addr) netip.AddrPort {
	parsed := a.(interface{ AddrPort() netip.AddrPort }).AddrPort() // of UDP or TCP
	return netip.AddrPortFrom(parsed.Addr().Unmap(), parsed.Port())
}

// Addr is the address that the endpoint listens on.
func (e *Endpoint) Addr() netip.AddrPort { return e.addr }

// AddrFor is the endpoint's address as a peer reaches it, which differs from Addr under a wildcard.
func (e *Endpoint) AddrFor(peer netip.AddrPort) netip.AddrPort {
	if !e.addr.Addr().IsUnspecified() {
		return e.addr
	}
	probe, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(peer)) // asks the routing table; sends nothing
	if err != nil {
		return e.addr
	}
	defer func() { _ = probe.Close() }()
	return netip.AddrPortFrom(addrPort(probe.LocalAddr()).Addr().WithZone(""), e.addr.Port())
}

// Close stops the endpoint. No callback runs after it returns.
func (e *Endpoint) Close() {
	e.dispatch.Lock()
	e.mu.Lock()
	e.closed = true
	e.mu.Unlock()
	e.Disconnect()
	e.dispatch.Unlock()
	e.closeSockets()
	e.readers.Wait()
	for _, conn := range e.udp {
		e.config.Clock.Wires().Close(udpWire(conn))
	}
}

func udpWire(conn *net.UDPConn) clock.Wire { return clock.Wire{To: addrPort(conn.LocalAddr()).Port()} }

func (e *Endpoint) readDatagrams(conn *net.UDPConn) {
	buffer, local, wire := make([]byte, sipmsg.MaxSize+1), addrPort(conn.LocalAddr()), udpWire(conn)
	for receiver := clock.NewReceiver(e.config.Clock, conn); ; {
		n, from, at, err := receiver.ReadUDP(conn, buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			continue // Windows reports an ICMP error for an earlier datagram here
		}
		p := Packet{At: at, Local: local, Peer: Peer{UDP, from}, Data: bytes.Clone(buffer[:n])}
		e.config.Impair(func() { e.receive(p, nil) })
		e.config.Clock.Wires().Handled(wire)
	}
}

// serially runs f as the only handler, unless the endpoint is closed.
func (e *Endpoint) serially(f func()) {
	e.dispatch.Lock()
	defer e.dispatch.Unlock()
	e.mu.Lock()
	closed := e.closed
	e.mu.Unlock()
	if e.config.OnPanic != nil {
		defer e.containPanic()
	}
	if !closed {
		f()
	}
}

func (e *Endpoint) containPanic() {
	if cause := recover(); cause != nil {
		e.config.OnPanic(fmt.Errorf("%v", cause))
	}
}

// receive handles one message. framing is why a stream could not be cut into messages, if so.
func (e *Endpoint) receive(p Packet, framing error) {
	e.serially(func() {
		e.trace(p)
		if e.keepAlive(p) {
			return
		}
		m, err := sipmsg.Parse(p.Data)
		switch {
		case framing != nil:
			err = framing
		case m != nil && m.IsRequest():
			err = e.receiveRequest(p, m, err)
		case err == nil:
			err = e.receiveResponse(p, m)
		}
		if err != nil && e.config.OnUnusable != nil {
			e.config.OnUnusable(p, err)
		}
	})
}

func (e *Endpoint) marshal(m *sipmsg.Message) []byte {
	if e.config.Edit == nil {
		return m.Marshal()
	}
	edited := *m
	edited.Headers, edited.Body = slices.Clone(m.Headers), slices.Clone(m.Body)
	e.config.Edit(&edited)
	return edited.Marshal()
}

func (e *Endpoint) trace(p Packet) {
	if e.config.OnPacket != nil {
		e.config.OnPacket(p)
	}
}

// Write sends bytes as they are, outside any transaction.
func (e *Endpoint) Write(to Peer, data []byte) error {
	if to.Transport == TCP {
		return e.write(to, data)
	}
	result := make(chan error, 1)
	e.config.Impair(func() {
		select {
		case result <- e.write(to, data):
		default:
		}
	})
	select {
	case err := <-result:
		return err
	default: // held up on the way
		return nil
	}
}

func (e *Endpoint) write(to Peer, data []byte) error {
	wire, local := clock.Wire{To: to.Addr.Port()}, netip.AddrPortFrom(e.addr.Addr(), e.ClientPort())
	write := func() error {
		_, err := e.sender().WriteToUDPAddrPort(data, to.Addr)
		return err
	}
	if to.Transport == TCP {
		s, err := e.connect(to.Addr)
		if err != nil {
			return err
		}
		wire, local, write = s.out, addrPort(s.conn.LocalAddr()), func() error { return s.write(data) }
	}
	e.trace(Packet{At: e.config.Clock.Now(), Sent: true, Local: local, Peer: to, Data: data})
	e.config.Clock.Wires().Sent(wire)
	if err := write(); err != nil {
		e.config.Clock.Wires().Handled(wire)
		return fmt.Errorf("sending to %s over %s: %w", to.Addr, to.Transport, err)
	}
	return nil
}
