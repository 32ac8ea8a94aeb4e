package instruments

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	socketResource = regexp.MustCompile(`(?i)^TCPIP\d*::(\[[0-9a-f:.%\w]+\]|[\w.-]+)::(\d{1,5})::SOCKET$`)
	lanResource    = regexp.MustCompile(`(?i)^TCPIP\d*::(\[[^\]]+\]|[\w.-]+)(::(inst|hislip)[\w,]*)?(::INSTR)?$`)
)

// CheckResource refuses a VISA resource string that Open could not use.
func CheckResource(resource string) error {
	_, err := parseResource(resource)
	return err
}

func parseResource(resource string) (address string, err error) {
	if m := socketResource.FindStringSubmatch(resource); m != nil {
		if port, _ := strconv.Atoi(m[2]); port >= 1 && port <= 65535 {
			return net.JoinHostPort(strings.Trim(m[1], "[]"), m[2]), nil
		}
	}
	if m := lanResource.FindStringSubmatch(resource); m != nil {
		return "", fmt.Errorf("%q asks for VXI-11 or HiSLIP, which this version lacks; use the raw socket, usually TCPIP::%s::5025::SOCKET", resource, m[1])
	}
	return "", fmt.Errorf("%q is not a VISA resource of the form TCPIP::host::port::SOCKET", resource)
}

// socket is the raw TCP transport: LF ends a message in both directions.
type socket struct {
	conn net.Conn
	in   *bufio.Reader
}

func dialSocket(ctx context.Context, address string) (transport, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	return newSocket(conn), nil
}

func newSocket(conn net.Conn) *socket { return &socket{conn, bufio.NewReader(conn)} }

// watch makes the end of ctx interrupt the connection, until the returned function is called.
func (s *socket) watch(ctx context.Context) func() bool {
	return context.AfterFunc(ctx, func() { _ = s.conn.SetDeadline(time.Unix(1, 0)) })
}

func (s *socket) write(ctx context.Context, message []byte) error {
	defer s.watch(ctx)()
	if _, err := s.conn.Write(append(message, '\n')); err != nil {
		return fmt.Errorf("%w: %w", errDropped, err)
	}
	return nil
}

func (s *socket) read(ctx context.Context) ([]byte, error) {
	defer s.watch(ctx)()
	return readAnswer(s.in)
}

func (s *socket) stale() bool { return s.in.Buffered() > 0 }

func (s *socket) close() error { return s.conn.Close() }
