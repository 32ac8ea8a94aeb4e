package atcmd

import (
	"bufio"
	"context"
	"net"
	"time"
)

// A serial server may greet a new client. Nothing is sent until it has been silent for greetingGap.
const (
	greetingGap   = 200 * time.Millisecond
	greetingLimit = time.Second // a GNSS receiver on the same port never falls silent
)

// awaitGreeting keeps a banner of any wording out of the first answer.
func (l *link) awaitGreeting(ctx context.Context) {
	deadline := time.Now().Add(greetingLimit)
	for more := true; more && time.Now().Before(deadline); {
		last := l.snapshot().lastRead
		// The first command finds a link that has died, or a context that has ended.
		more, _ = l.await(ctx, time.Now().Add(greetingGap), func() bool { return l.lastRead.After(last) })
	}
}

// The Telnet commands of RFC 854. Those from WILL to DON'T name an option.
const (
	telnetSE   = 240
	telnetSB   = 250
	telnetWill = 251
	telnetIAC  = 255
)

// maxSubnegotiation bounds what is dropped if IAC SB was only noise from the modem.
const maxSubnegotiation = 256

// serverConn is a connection to a serial server, without Telnet's commands. None is answered, which leaves every
// option off, and sends nothing strange to a modem behind a server that does not speak Telnet.
type serverConn struct {
	net.Conn
	in *bufio.Reader
}

func newServerConn(conn net.Conn) serverConn { return serverConn{conn, bufio.NewReader(conn)} }

// Read gives one byte at a time, which is fast enough for a serial line.
func (s serverConn) Read(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	for {
		c, err := s.in.ReadByte()
		if err != nil {
			return 0, err
		}
		if c != telnetIAC || !s.skipCommand() {
			p[0] = c
			return 1, nil
		}
	}
}

// skipCommand drops what follows an IAC, and reports whether it was a command. An error shows at the next read.
func (s serverConn) skipCommand() bool {
	c, err := s.in.ReadByte()
	switch {
	case err != nil, c == telnetIAC:
		return false
	case c < telnetSE:
		_ = s.in.UnreadByte()
		return false
	case c >= telnetWill:
		_, _ = s.in.ReadByte()
	case c == telnetSB:
		for range maxSubnegotiation {
			if c, err = s.in.ReadByte(); c == telnetIAC {
				c, err = s.in.ReadByte()
				if c == telnetSE {
					break
				}
			}
			if err != nil {
				break
			}
		}
	}
	return true
}
