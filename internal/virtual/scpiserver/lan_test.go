package scpiserver

import (
	"bytes"
	"io"
	"net"
	"testing"

	"mcxbench/internal/testenv"
)

func TestResourceOver(t *testing.T) {
	s := &Server{}
	testenv.Check(t, s.Start("id", nil))
	first, err := s.ResourceOver(HiSLIP)
	testenv.Check(t, err)
	if second, _ := s.ResourceOver(HiSLIP); second != first {
		t.Errorf("%s, then %s", first, second)
	}
	_, err = s.ResourceOver("gpib")
	testenv.Fails(t, err, "socket, hislip or vxi11")
	s.Close()
	_, err = s.ResourceOver(VXI11)
	testenv.Fails(t, err, "closed")
}

// canned is a connection that gives fixed bytes.
type canned struct {
	net.Conn
	in io.Reader
}

func (c canned) Read(p []byte) (int, error)  { return c.in.Read(p) }
func (c canned) Write(p []byte) (int, error) { return len(p), nil }
func (c canned) LocalAddr() net.Addr         { return &net.TCPAddr{} }

func FuzzTransports(f *testing.F) {
	call := func(procedure uint32, arguments []byte) []byte {
		return append(words(lastFragment|uint32(40+len(arguments)), 1, 0, 2, vxiCore, 1, procedure, 0, 0, 0, 0), arguments...)
	}
	f.Add(bytes.Join([][]byte{
		call(vxiCreateLink, append(words(0, 0, 0, 5), "inst0\x00\x00\x00"...)),
		call(vxiWrite, append(words(1, 0, 0, vxiEndFlag, 8), "*IDN?\n\n\n"...)),
		call(vxiRead, words(1, 2, 0, 0, vxiTermCharFlag, '\n')),
	}, nil))
	f.Add(append(words(0x48530000, 0x01007878, 0, 0, 0x48530700, 0xFFFFFF00, 0, 5), "*IDN?"...))
	s := &Server{}
	testenv.Check(f, s.Start("id", nil))
	s.Close() // so that no read waits
	f.Fuzz(func(t *testing.T, data []byte) {
		v, h := &vxi11{server: s}, &hislip{server: s}
		v.serve(canned{in: bytes.NewReader(data)})
		h.serve(canned{in: bytes.NewReader(data)})
		serveRPC(canned{in: bytes.NewReader(data)}, portmapper(1))
		if len(v.aborts)+len(h.sessions) > 0 {
			t.Error("a link or session outlives its connection")
		}
	})
}
