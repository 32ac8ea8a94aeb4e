package ss

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

func TestOctetsLeftOnTCPDoNotSpoilTheNextAttempt(t *testing.T) {
	options := func(seq int) string {
		return fmt.Sprintf("OPTIONS sip:ims.example.org SIP/2.0\r\nVia: SIP/2.0/TCP 127.0.0.1;branch=z9hG4bK%d\r\n"+
			"Max-Forwards: 70\r\nFrom: <%s>;tag=1\r\nTo: <%[2]s>\r\nCall-ID: left\r\nCSeq: %[1]d OPTIONS\r\n"+
			"Content-Length: 0\r\n\r\n", seq, userA)
	}
	for name, row := range map[string]struct {
		left, next string
		answers    int
	}{
		"then a message":       {"</mcvideoinfo>", options(2), 1},
		"then the end":         {"</mcvideoinfo>", "", 0},
		"then their own rest":  {options(2)[:50], options(2)[50:], 1},
		"half of another, too": {options(3)[:50], options(2), 1},
	} {
		t.Run(name, func(t *testing.T) {
			n := start(t)
			conn, err := net.DialTCP("tcp", nil, net.TCPAddrFromAddrPort(n.Addr()))
			testenv.Check(t, err)
			defer func() { _ = conn.Close() }()
			testenv.Check(t, conn.SetDeadline(time.Now().Add(time.Minute)))
			_, err = io.WriteString(conn, options(1)+row.left)
			testenv.Check(t, err)
			lines := bufio.NewScanner(conn)
			if !lines.Scan() {
				t.Fatalf("the first request got no answer: %v", lines.Err())
			}

			n.Clear()
			_, err = io.WriteString(conn, row.next)
			testenv.Check(t, err)
			testenv.Check(t, conn.CloseWrite())
			answers := 0
			for lines.Scan() {
				if lines.Text() == "CSeq: 2 OPTIONS" {
					answers++
				}
			}
			n.Close()
			for _, v := range n.served {
				if v.Class != Upkeep {
					t.Errorf("the SS says: %s", v)
				}
			}
			if answers != row.answers || len(n.arrivals) > 0 {
				t.Errorf("got %d answers, want %d; the case hears of %v", answers, row.answers, n.arrivals)
			}
		})
	}
}
