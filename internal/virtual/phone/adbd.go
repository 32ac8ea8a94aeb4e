package phone

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"strings"
	"sync"
)

// The messages of adb's protocol.txt. Each is six little-endian words and a payload:
// command, two arguments, the payload's length, the sum of its bytes, and the command inverted.
const (
	cmdConnect = "CNXN"
	cmdOpen    = "OPEN"
	cmdOkay    = "OKAY"
	cmdWrite   = "WRTE"
	cmdClose   = "CLSE"

	protocolVersion = 0x01000000
	headerSize      = 24
	maxPayload      = 4096
)

// The packets of the second shell protocol: this byte, a little-endian length, and the data.
const (
	idStdout = 1
	idStderr = 2
	idExit   = 3
)

type message struct {
	command    string
	arg0, arg1 uint32
	payload    []byte
}

func readMessage(r io.Reader) (message, error) {
	var header [headerSize]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return message{}, err
	}
	word := func(i int) uint32 { return binary.LittleEndian.Uint32(header[4*i:]) }
	if word(5) != ^word(0) || word(3) > maxPayload {
		return message{}, errors.New("not a message of adb")
	}
	m := message{string(header[:4]), word(1), word(2), make([]byte, word(3))}
	_, err := io.ReadFull(r, m.payload)
	return m, err
}

func (m message) bytes() []byte {
	var sum uint32
	for _, b := range m.payload {
		sum += uint32(b)
	}
	data := []byte(m.command)
	for _, word := range []uint32{m.arg0, m.arg1, uint32(len(m.payload)), sum, ^binary.LittleEndian.Uint32(data)} {
		data = binary.LittleEndian.AppendUint32(data, word)
	}
	return append(data, m.payload...)
}

// Daemon is the phone's adbd, for a real adb to connect to.
type Daemon struct {
	listener net.Listener
	cancel   context.CancelFunc
	serving  sync.WaitGroup
}

// Listen starts the daemon on a free port of loopback. It asks for no key.
func (p *Phone) Listen() (*Daemon, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	d := &Daemon{listener: listener, cancel: cancel}
	d.serving.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			d.serving.Go(func() {
				hangUp := func() { _ = conn.Close() }
				defer context.AfterFunc(ctx, hangUp)()
				defer hangUp()
				p.converse(ctx, conn)
			})
		}
	})
	return d, nil
}

// Addr is the serial by which adb knows the phone.
func (d *Daemon) Addr() string { return d.listener.Addr().String() }

// Close ends all connections.
func (d *Daemon) Close() {
	d.cancel()
	_ = d.listener.Close()
	d.serving.Wait()
}

// converse serves one adb server. A stream sends its next payload only when the last has been acknowledged.
func (p *Phone) converse(ctx context.Context, conn io.ReadWriter) {
	unsent := map[uint32][]byte{}                            // by stream; both ends use the host's number for it
	send := func(m message) { _, _ = conn.Write(m.bytes()) } // the next read tells of a failure
	goOn := func(stream uint32) {
		rest := unsent[stream]
		if len(rest) == 0 {
			delete(unsent, stream)
			send(message{command: cmdClose, arg0: stream, arg1: stream})
			return
		}
		n := min(len(rest), maxPayload)
		unsent[stream] = rest[n:]
		send(message{cmdWrite, stream, stream, rest[:n]})
	}
	for {
		m, err := readMessage(conn)
		if err != nil {
			return
		}
		_, isOpen := unsent[m.arg1]
		switch {
		case m.command == cmdConnect:
			send(message{cmdConnect, protocolVersion, maxPayload, []byte(p.banner())})
		case m.command == cmdOpen:
			answer, served := p.open(ctx, strings.TrimSuffix(string(m.payload), "\x00"))
			if !served {
				send(message{command: cmdClose, arg1: m.arg0})
				continue
			}
			unsent[m.arg0] = answer
			send(message{command: cmdOkay, arg0: m.arg0, arg1: m.arg0})
			goOn(m.arg0)
		case m.command == cmdOkay && isOpen:
			goOn(m.arg1)
		case m.command == cmdWrite && isOpen: // no command reads its input
			send(message{command: cmdOkay, arg0: m.arg1, arg1: m.arg0})
		case m.command == cmdClose:
			delete(unsent, m.arg1)
		}
	}
}

func (p *Phone) banner() string {
	banner := "device::ro.product.name=virtual;ro.product.model=virtual;ro.product.device=virtual;"
	if p.has(Android6) {
		return banner
	}
	return banner + "features=shell_v2,cmd"
}

// open runs a service, such as "shell,v2,raw:COMMAND", and returns all that its stream carries.
func (p *Phone) open(ctx context.Context, request string) (answer []byte, served bool) {
	service, line, _ := strings.Cut(request, ":")
	name, options, _ := strings.Cut(service, ",")
	p.shell.Lock()
	defer p.shell.Unlock()
	if name != "shell" && name != "exec" || p.offline(line) {
		return nil, false
	}
	out := p.serve(ctx, line, name == "exec")
	if !strings.Contains(options, "v2") {
		return []byte(out.Stdout + out.Stderr), true
	}
	packet := func(id byte, data string) {
		answer = append(binary.LittleEndian.AppendUint32(append(answer, id), uint32(len(data))), data...)
	}
	packet(idStdout, out.Stdout)
	packet(idStderr, out.Stderr)
	packet(idExit, string([]byte{byte(out.Status)}))
	return answer, true
}
