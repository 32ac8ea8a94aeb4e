package sipstack

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"sync/atomic"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/wire/sipmsg"
)

const (
	dialLimit  = 2 * time.Second
	writeLimit = 5 * time.Second
	// stallLimit is how long, on the wall clock, half a message may wait for the rest. It is under
	// the usual response time-out, so that a wrong Content-Length does not look like silence.
	stallLimit = 4 * time.Second
	maxStreams = 64
)

// ErrUnreachable means that the peer took no TCP connection.
var ErrUnreachable = errors.New("no TCP connection")

// stream is one TCP connection, accepted or dialled.
type stream struct {
	conn    net.Conn
	in, out clock.Wire
	// era counts the calls of DisownLeftovers.
	era atomic.Uint32
}

func (s *stream) write(data []byte) error {
	_ = s.conn.SetWriteDeadline(time.Now().Add(writeLimit))
	_, err := s.conn.Write(data)
	if err != nil {
		_ = s.conn.Close()
	}
	return err
}

// Connected reports whether a TCP connection to the address is open.
func (e *Endpoint) Connected(addr netip.AddrPort) bool { return e.stream(addr) != nil }

func (e *Endpoint) stream(addr netip.AddrPort) *stream {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.streams[addr]
}

func (e *Endpoint) accept() {
	for {
		conn, err := e.tcp.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // such as no free descriptor, which would make this loop spin
			time.Sleep(10 * time.Millisecond)
			continue
		}
		_, _ = e.adopt(conn)
	}
}

func (e *Endpoint) connect(addr netip.AddrPort) (*stream, error) {
	if s := e.stream(addr); s != nil {
		return s, nil
	}
	var port uint16
	if e.underESP() {
		port = e.ClientPort()
	}
	dialer := net.Dialer{Timeout: dialLimit, LocalAddr: net.TCPAddrFromAddrPort(netip.AddrPortFrom(e.addr.Addr(), port))}
	conn, err := dialer.Dial("tcp", addr.String())
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	return e.adopt(conn)
}

func (e *Endpoint) underESP() bool { return e.config.Protected != nil && e.config.Protected.ESP }

// Disconnect closes every TCP connection.
func (e *Endpoint) Disconnect() {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, s := range e.streams {
		_ = s.conn.Close()
	}
}

// DisconnectFrom closes the TCP connections with those addresses.
func (e *Endpoint) DisconnectFrom(addrs ...netip.AddrPort) {
	for _, addr := range addrs {
		if s := e.stream(addr); s != nil {
			_ = s.conn.Close()
		}
	}
}

// DisownLeftovers gives up the octets that have come over TCP and make no whole message yet. They are never
// reported, and do not spoil the next message. If the rest of their own message follows, it is still taken.
func (e *Endpoint) DisownLeftovers() {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, s := range e.streams {
		s.era.Add(1)
	}
}

func (e *Endpoint) adopt(conn net.Conn) (*stream, error) {
	if tcp, ok := conn.(*net.TCPConn); ok && e.underESP() {
		_ = tcp.SetLinger(0) // the ports are fixed, so TIME_WAIT would block the next connection
	}
	local, remote := addrPort(conn.LocalAddr()), addrPort(conn.RemoteAddr())
	s := &stream{
		conn: conn,
		in:   clock.Wire{From: remote.Port(), To: local.Port()},
		out:  clock.Wire{From: local.Port(), To: remote.Port()},
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed || len(e.streams) >= maxStreams {
		_ = conn.Close()
		return nil, fmt.Errorf("the endpoint is closed or has %d connections", maxStreams)
	}
	if old := e.streams[remote]; old != nil {
		_ = old.conn.Close()
	}
	e.streams[remote] = s
	wires := e.config.Clock.Wires()
	wires.Open(s.in)
	wires.Open(s.out)
	e.readers.Go(func() {
		e.readStream(s, Packet{Local: local, Peer: Peer{TCP, remote}})
		e.mu.Lock()
		if e.streams[remote] == s {
			delete(e.streams, remote)
		}
		e.mu.Unlock()
		wires.Close(s.in)
		wires.Close(s.out)
		_ = conn.Close()
	})
	return s, nil
}

// readStream returns when the connection ends or can no longer be cut into messages.
func (e *Endpoint) readStream(s *stream, p Packet) {
	var (
		pending  []byte
		era      uint32 // in which the first of the pending octets came
		inFlight bool   // the last read ended no message, so the clock still waits for it
	)
	wires := e.config.Clock.Wires()
	chunk, receiver := make([]byte, 16<<10), clock.NewReceiver(e.config.Clock, s.conn)
	for {
		var deadline time.Time
		if len(pending) > 0 {
			deadline = time.Now().Add(stallLimit)
		}
		_ = s.conn.SetReadDeadline(deadline)
		n, at, readErr := receiver.ReadTCP(s.conn, chunk)
		now := s.era.Load()
		if len(pending) > 0 && era != now && n > 0 && messageStart.Match(chunk[:n]) {
			pending = nil
			if inFlight {
				wires.Handled(s.in)
			}
		}
		if len(pending) == 0 {
			era = now
		}
		if n > 0 {
			p.At, pending, inFlight = at, append(pending, chunk[:n]...), true
		}
		for len(pending) > 0 {
			size, err := frame(pending)
			complete := size > 0 && size <= len(pending)
			if err == nil && !complete {
				if readErr == nil {
					break
				}
				err = errors.New("the message stops before its end; check Content-Length")
			}
			if err != nil {
				if era == now {
					p.Data = pending
					e.receive(p, err)
				}
				return
			}
			p.Data, pending = bytes.Clone(pending[:size]), pending[size:]
			era, inFlight = now, false
			e.receive(p, nil)
			wires.Handled(s.in)
		}
		if readErr != nil {
			return
		}
	}
}

// messageStart matches a keep-alive, a status line or the start of a request line (RFC 3261 7.1, 7.2 and 7.5).
var messageStart = regexp.MustCompile(`^(\r\n)*($|SIP/2\.0 \d{3} |[A-Z]+ (?i:sips?|tel|urn):)`)

// frame returns the size of the first message or keep-alive, or 0 if that is not known yet.
func frame(pending []byte) (int, error) {
	if blank := len(pending) - len(bytes.TrimLeft(pending, "\r\n")); blank > 0 {
		return min(blank, len(ping)), nil
	}
	return sipmsg.Length(pending)
}
