package scpiserver

import (
	"context"
	"fmt"
	"net"
	"sync"
)

// The transports that a Server speaks.
const (
	Socket = "socket"
	HiSLIP = "hislip"
	VXI11  = "vxi11"
)

// Resource is the VISA resource string of the server's raw socket.
func (s *Server) Resource() string {
	resource, _ := s.ResourceOver(Socket)
	return resource
}

// ResourceOver is the server's VISA resource string for a transport, which it serves from then on.
func (s *Server) ResourceOver(transport string) (string, error) {
	var format string
	var serve func(net.Conn)
	switch transport {
	case Socket:
		format, serve = "TCPIP::127.0.0.1::%d::SOCKET", s.serveSocket
	case HiSLIP:
		format, serve = "TCPIP::127.0.0.1::hislip0,%d::INSTR", (&hislip{server: s}).serve
	case VXI11:
		format, serve = "TCPIP::127.0.0.1,%d::inst0::INSTR", (&vxi11{server: s}).serve
	default:
		return "", fmt.Errorf("transport %q is not %s, %s or %s", transport, Socket, HiSLIP, VXI11)
	}
	port, err := s.lan.listen(transport, 0, serve)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf(format, port), nil
}

// ServePortmapper makes TCPIP::127.0.0.1::INSTR work. It takes port 111, so it needs a network namespace of its own.
func (s *Server) ServePortmapper() error {
	core, err := s.lan.listen(VXI11, 0, (&vxi11{server: s}).serve)
	if err == nil {
		_, err = s.lan.listen("portmapper", portmapperPort, func(conn net.Conn) { serveRPC(conn, portmapper(core)) })
	}
	return err
}

// Close stops the server and ends its connections.
func (s *Server) Close() {
	s.lan.mu.Lock()
	s.lan.stop()
	s.lan.mu.Unlock()
	s.lan.running.Wait()
}

// lan holds the listeners and their connections.
type lan struct {
	life    context.Context
	stop    context.CancelFunc
	running sync.WaitGroup

	mu    sync.Mutex
	ports map[string]int
}

func (l *lan) start() {
	l.life, l.stop = context.WithCancel(context.Background())
	l.ports = map[string]int{}
}

// listen returns the port of a service, and starts it unless it runs.
func (l *lan) listen(service string, port int, serve func(net.Conn)) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if running, ok := l.ports[service]; ok {
		return running, nil
	}
	if l.life.Err() != nil {
		return 0, net.ErrClosed
	}
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port})
	if err != nil {
		return 0, err
	}
	l.ports[service] = portOf(listener.Addr())
	context.AfterFunc(l.life, func() { _ = listener.Close() })
	l.running.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			l.running.Go(func() {
				defer context.AfterFunc(l.life, func() { _ = conn.Close() })()
				serve(conn)
				_ = conn.Close()
			})
		}
	})
	return l.ports[service], nil
}

func portOf(address net.Addr) int {
	if tcp, ok := address.(*net.TCPAddr); ok {
		return tcp.Port
	}
	return 0
}
