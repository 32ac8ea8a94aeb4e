// Package media is the media plane of one call: its sockets, a test pattern to play, and a meter.
package media

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"sync"
	"time"

	"mcxbench/internal/clock"
)

// Channel is one of a session's sockets. Its value is its port's offset from the first.
type Channel uint16

// The channels.
const (
	Audio Channel = iota
	AudioRTCP
	Video
	VideoRTCP
	Control
	// Ports is how many a session takes.
	Ports = iota
)

func (c Channel) String() string {
	return [...]string{"audio", "audio RTCP", "video", "video RTCP", "control"}[c]
}

// IsRTP tells media from RTCP.
func (c Channel) IsRTP() bool { return c == Audio || c == Video }

// maxDatagram is the limit of a received packet; what is longer is cut short.
const maxDatagram = 16 << 10

// Packet is one datagram.
type Packet struct {
	At            time.Time
	Sent          bool
	Channel       Channel
	Local, Remote netip.AddrPort
	Data          []byte // as on the wire
	Plain         []byte // without its protection
	Err           error  // why there is no Plain
}

// Config makes a Session.
type Config struct {
	Addr netip.Addr
	// FirstPort is where the search for free ports begins; 0 picks at random.
	FirstPort  uint16
	Clock      clock.Clock
	Protection *Protection // nil for none
	// OnPacket gets what is received, from several goroutines. OnSent, which may be nil, gets what is sent.
	OnPacket, OnSent func(Packet)
	// Impair, if set, stands for a bad network on the way out; see sipstack.Config.
	Impair func(c Channel, plain []byte, pass func())
}

// Session is the sockets of one call.
type Session struct {
	config Config
	first  uint16
	conns  []*net.UDPConn

	mu     sync.Mutex
	closed bool
	remote [Ports]netip.AddrPort
}

// Open binds five ports in a row. The first is even if FirstPort is.
func Open(config Config) (*Session, error) {
	s := &Session{config: config}
	var err error
	for try := range uint16(16) {
		if s.first = config.FirstPort + try*(Ports+1); config.FirstPort == 0 {
			s.first = 16384 + 2*rand.N[uint16](8000)
		}
		if err = s.bind(); err == nil {
			for c := range Channel(Ports) {
				config.Clock.Wires().Open(s.wire(c))
				go s.read(c)
			}
			return s, nil
		}
	}
	return nil, fmt.Errorf("no free media ports: %w", err)
}

func (s *Session) bind() error {
	s.conns = nil
	for c := range Channel(Ports) {
		conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(s.Addr(c)))
		if err != nil {
			s.closeConns()
			return err
		}
		s.conns = append(s.conns, conn)
	}
	return nil
}

func (s *Session) closeConns() {
	for _, conn := range s.conns {
		_ = conn.Close()
	}
}

// Addr is the address of a channel.
func (s *Session) Addr(c Channel) netip.AddrPort {
	return netip.AddrPortFrom(s.config.Addr, s.first+uint16(c))
}

func (s *Session) wire(c Channel) clock.Wire { return clock.Wire{To: s.Addr(c).Port()} }

// Close does not wait, so a caller may hold the lock that OnPacket takes. One last call of OnPacket may follow.
func (s *Session) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return
	}
	s.closed = true
	for c := range Channel(Ports) {
		s.config.Clock.Wires().Close(s.wire(c))
	}
	s.closeConns()
}

// Connect says where a channel sends. Port 0 means nowhere.
func (s *Session) Connect(c Channel, remote netip.AddrPort) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.remote[c] = remote
}

// Send writes one packet.
func (s *Session) Send(c Channel, plain []byte) (err error) {
	s.mu.Lock()
	p := Packet{At: s.config.Clock.Now(), Sent: true, Channel: c, Local: s.Addr(c), Remote: s.remote[c], Plain: plain}
	p.Data, err = s.config.Protection.protect(c, plain)
	closed := s.closed
	s.mu.Unlock()
	if err != nil || closed || p.Remote.Port() == 0 {
		return err
	}
	if s.config.OnSent != nil {
		s.config.OnSent(p)
	}
	if s.config.Impair != nil {
		s.config.Impair(c, plain, func() { _ = s.write(p) })
		return nil
	}
	return s.write(p)
}

// Reply sends octets as they are to where a packet came from.
func (s *Session) Reply(to Packet, data []byte) error {
	p := Packet{At: s.config.Clock.Now(), Sent: true, Channel: to.Channel, Local: to.Local, Remote: to.Remote, Data: data}
	if s.config.OnSent != nil {
		s.config.OnSent(p)
	}
	return s.write(p)
}

func (s *Session) write(p Packet) error {
	wires, wire := s.config.Clock.Wires(), clock.Wire{To: p.Remote.Port()}
	wires.Sent(wire)
	_, err := s.conns[p.Channel].WriteToUDPAddrPort(p.Data, p.Remote)
	if err != nil {
		wires.Handled(wire)
	}
	return err
}

func (s *Session) read(c Channel) {
	buffer := make([]byte, maxDatagram)
	for receiver := clock.NewReceiver(s.config.Clock, s.conns[c]); ; {
		n, from, at, err := receiver.ReadUDP(s.conns[c], buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			continue // Windows reports an ICMP error for an earlier datagram here
		}
		p := Packet{At: at, Channel: c, Local: s.Addr(c), Remote: from, Data: bytes.Clone(buffer[:n])}
		// What is not of RTP version 2 is a keep-alive (RFC 6263), and is left unread.
		if n > 0 && p.Data[0]>>6 == 2 {
			p.Plain, p.Err = s.protection().unprotect(c, p.Data)
		}
		s.config.OnPacket(p)
		s.mu.Lock()
		if !s.closed { // else the port may be another session's by now
			s.config.Clock.Wires().Handled(s.wire(c))
		}
		s.mu.Unlock()
	}
}
