package handset

import (
	"bufio"
	"errors"
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/creack/pty"
)

// maxCommand is the limit of a command line, in bytes.
const maxCommand = 4096

// atPort is the handset's end of its AT port: a pseudo-terminal, or TCP where the system has none.
type atPort struct {
	name    string
	closers []io.Closer
	reading sync.WaitGroup
	slave   io.Writer // nil for TCP
	closing atomic.Bool

	mu  sync.Mutex
	out io.Writer
}

func openATPort(onCommand func(string)) (*atPort, error) {
	p := &atPort{out: io.Discard}
	if master, slave, err := pty.Open(); err == nil {
		// The slave stays open, or reading the master would fail until somebody opens the port.
		p.name, p.slave, p.closers = slave.Name(), slave, []io.Closer{slave, master}
		p.reading.Go(func() { p.serve(master, onCommand) })
		return p, nil
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	p.name, p.closers = "tcp://"+listener.Addr().String(), []io.Closer{listener}
	p.reading.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			p.serve(conn, onCommand)
			_ = conn.Close()
		}
	})
	return p, nil
}

func (p *atPort) serve(conn io.ReadWriter, onCommand func(string)) {
	p.mu.Lock()
	p.out = conn
	p.mu.Unlock()
	in := bufio.NewReaderSize(conn, maxCommand)
	for tooLong := false; ; {
		switch line, err := in.ReadSlice('\r'); {
		case p.closing.Load():
			return
		case errors.Is(err, bufio.ErrBufferFull):
			tooLong = true
		case err != nil:
			return
		case tooLong:
			tooLong = false
			p.send("ERROR")
		default:
			onCommand(strings.TrimSpace(string(line)))
		}
	}
}

func (p *atPort) write(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	_, _ = io.WriteString(p.out, text) // nobody may be listening
}

// send frames a line as V.250 5.7.1 does.
func (p *atPort) send(line string) { p.write("\r\n" + line + "\r\n") }

func (p *atPort) close() {
	p.closing.Store(true)
	if p.slave != nil { // the master's read ends by itself only if no other program has the slave open
		_, _ = io.WriteString(p.slave, "\r")
	}
	for _, c := range p.closers {
		_ = c.Close()
	}
	p.reading.Wait()
}
