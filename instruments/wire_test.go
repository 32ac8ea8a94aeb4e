package instruments

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"mcxbench/internal/testenv"
)

// wire is the script of one connection: its port, and lines that the client must send (>) or is sent (<).
type wire struct {
	port  uint16
	lines []string
}

// unhex reads hexadecimal words and, after a bar, text.
func unhex(line string) []byte {
	digits, text, _ := strings.Cut(line[1:], "|")
	data, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
	if err != nil {
		panic(err)
	}
	return append(data, text...)
}

func (w wire) serve(t *testing.T, conn net.Conn) {
	defer func() { _ = conn.Close() }()
	for _, line := range w.lines {
		if line == "hang up" {
			return
		}
		data := unhex(line)
		if line[0] == '<' {
			_, _ = conn.Write(data)
			continue
		}
		got := make([]byte, len(data))
		if _, err := io.ReadFull(conn, got); err != nil || !bytes.Equal(got, data) {
			t.Errorf("got %x, %v; the script has %s", got, err, line)
			return
		}
	}
	if more, _ := io.ReadAll(conn); len(more) > 0 {
		t.Errorf("after the script: %x", more)
	}
}

// playWires runs a test against scripted bytes, one wire for each connection that the client makes.
func playWires(t *testing.T, resource string, wires []wire, test func(*testing.T, *Session)) {
	t.Helper()
	e, err := parseResource(resource)
	testenv.Check(t, err)
	synctest.Test(t, func(t *testing.T) {
		var served sync.WaitGroup
		s := newSession(resource, Options{}, func(ctx context.Context) (transport, error) {
			return e.open(ctx, func(_ context.Context, port uint16) (net.Conn, error) {
				if len(wires) == 0 || wires[0].port != port {
					t.Errorf("a connection to port %d is not in the script", port)
					return nil, net.ErrClosed
				}
				near, far := net.Pipe()
				w := wires[0]
				wires = wires[1:]
				served.Go(func() { w.serve(t, far) })
				return near, nil
			})
		})
		test(t, s)
		testenv.Check(t, s.Close())
		if served.Wait(); len(wires) > 0 {
			t.Errorf("never connected: %v", wires)
		}
	})
}

const overHiSLIP0 = "TCPIP::instrument.example::hislip0"

// hs is a HiSLIP message: direction, type, control code and parameter, then the payload.
func hs(head, payload string) string {
	return fmt.Sprintf("%s 4853 %s %016x|%s", head[:1], head[1:], len(payload), payload)
}

// hislipWires are the two channels of session 0x1234, whose instrument takes messages of 32 bytes.
func hislipWires(mode string, sync []string, async ...string) []wire {
	return []wire{
		{4880, append([]string{"> 48 53 00 00 01 00 78 78 00 00 00 00 00 00 00 07|hislip0", hs("< 01"+mode+"01001234", "")}, sync...)},
		{4880, append([]string{
			hs("> 11 00 00001234", ""), hs("< 12 00 00005253", ""),
			"> 4853 0f 00 00000000 0000000000000008 0000000000100000", "< 4853 10 00 00000000 0000000000000008 0000000000000020",
		}, async...)},
	}
}

func TestHiSLIPDropsTheAnswerToAnEarlierMessage(t *testing.T) {
	playWires(t, overHiSLIP0, hislipWires("00", []string{
		hs("> 07 00 ffffff00", "*OPC?\n"), hs("> 07 00 ffffff02", "*IDN?\n"),
		hs("< 06 00 ffffffff", "+"), hs("< 07 00 ffffff00", "1\n"), hs("< 06 00 ffffffff", "cut off"), hs("< 0d 00 ffffff02", ""),
		hs("< 06 00 ffffffff", "ACME,"), hs("< 07 00 ffffff02", "X1,0,1.0\n"),
		// RMT-delivered is set once, and a long message is split.
		hs("> 06 01 ffffff04", "SOURce1:BB:GNSS:"), hs("> 07 00 ffffff06", "PRESet\n"),
	}), func(t *testing.T, s *Session) {
		testenv.Check(t, s.Send(t.Context(), "*OPC?"))
		wantAnswer(t, s, "*IDN?", identity)
		testenv.Check(t, s.Send(t.Context(), "SOURce1:BB:GNSS:PRESet"))
	})
}

func TestHiSLIPClearsTheDeviceAfterATimeOut(t *testing.T) {
	playWires(t, overHiSLIP0, slices.Concat(
		hislipWires("00", []string{hs("> 07 00 ffffff00", "BOGUS?\n"), "< 4853 07"}),
		hislipWires("00", []string{
			hs("> 08 00 00000000", ""), hs("< 07 00 ffffff00", "late\n"), hs("< 09 00 00000000", ""),
			hs("> 07 00 ffffff00", askError+"\n"), hs("< 07 00 ffffff00", "-113,\"Undefined header\"\n"),
			hs("> 07 01 ffffff02", askError+"\n"), hs("< 07 00 ffffff02", "+0,\"No error\""),
		}, hs("> 13 00 00000000", ""), hs("< 14 40 00000000", ""), hs("< 17 00 00000000", "")),
	), func(t *testing.T, s *Session) {
		_, err := s.Query(t.Context(), "BOGUS?")
		testenv.Fails(t, err, "BOGUS?", "-113")
	})
}

func TestHiSLIPOverlappedAndMadeAgain(t *testing.T) {
	playWires(t, overHiSLIP0, slices.Concat(
		hislipWires("01", []string{hs("> 07 00 ffffff00", "A 1\n"), hs("> 07 00 ffffff02", "A?\n"), hs("< 07 00 ffffff00", "1\n"), "hang up"}),
		hislipWires("01", []string{
			hs("> 08 01 00000000", ""), hs("< 09 01 00000000", ""), hs("> 07 00 ffffff00", "B?\n"), hs("< 07 00 ffffff00", "2\n"),
		}, hs("> 13 00 00000000", ""), hs("< 17 01 00000000", "")),
	), func(t *testing.T, s *Session) {
		testenv.Check(t, s.Send(t.Context(), "A 1"))
		wantAnswer(t, s, "A?", "1")
		wantAnswer(t, s, "B?", "2")
	})
}

func TestHiSLIPRefusals(t *testing.T) {
	half := hs("< 06 00 ffffff00", strings.Repeat("x", MaxAnswer/2+2))
	for want, replies := range map[string][]string{
		"over the limit of":                  {"< 4853 07 00 ffffff00 ffffffffffffffff"},
		"the answer is over the limit":       {half, half},
		"is not HiSLIP":                      {"<|HTTP/1.1 400 Bad Request"},
		"HiSLIP error 4 (message too large)": {hs("< 03 04 00000000", "")},
		"HiSLIP error 200 (the maker's own)": {hs("< 02 c8 00000000", "")},
		"ends inside a binary block":         {hs("< 07 00 ffffff00", "#15ab\n")},
	} {
		playWires(t, overHiSLIP0, hislipWires("00", append([]string{hs("> 07 00 ffffff00", "A?\n")}, replies...)), func(t *testing.T, s *Session) {
			_, err := s.Query(t.Context(), "A?")
			testenv.Fails(t, err, want)
		})
	}
}

func marked(line string) string {
	return fmt.Sprintf("%s %08x %s", line[:1], lastFragment|len(unhex(line)), line[1:])
}

// exchange is a call of a procedure, given as program, version and number, and its accepted reply.
func exchange(xid int, procedure, arguments, result string) []string {
	call := marked(fmt.Sprintf("> %08x 00000000 00000002 %s 00000000 00000000 00000000 00000000 %s", xid, procedure, arguments))
	if result == "" {
		return []string{call}
	}
	return []string{call, marked(fmt.Sprintf("< %08x 00000001 00000000 00000000 00000000 00000000 %s", xid, result))}
}

// step is a procedure of the core channel, its arguments and its result.
type step [3]string

// coreWire makes link 7, which takes 16 bytes at a time, and goes through the steps.
func coreWire(steps ...step) wire {
	w := wire{port: 1024}
	for i, s := range append([]step{{"0a", "00000000 00000000 00000000 00000005|inst0\x00\x00\x00", "00000000 00000007 00000401 00000010"}}, steps...) {
		w.lines = append(w.lines, exchange(i+1, "000607af 00000001 000000"+s[0], s[1], s[2])...)
	}
	return w
}

// The time-out of each call is 9.9 s, 0x26ac.
func writes(message string) step {
	padding := strings.Repeat("\x00", -len(message)&3)
	return step{"0b", fmt.Sprintf("00000007 000026ac 00000000 00000008 %08x|%s", len(message), message+padding), fmt.Sprintf("00000000 %08x", len(message))}
}

func reads(result string) step {
	return step{"0c", "00000007 00100000 000026ac 00000000 00000000 00000000", result}
}

func answers(text string) step {
	return reads(fmt.Sprintf("00000000 00000004 %08x|%s", len(text), text+strings.Repeat("\x00", -len(text)&3)))
}

func clears(code string) step { return step{"0f", "00000007 00000000 00000000 000026ac", code} }

var destroys = step{"17", "00000007", "00000000"}

const overPort1024 = "TCPIP::instrument.example,1024::INSTR"

func TestAVXI11TimeOutIsNoEmptyAnswer(t *testing.T) {
	for _, cleared := range []string{"00000000", "00000008"} {
		playWires(t, overPort1024, []wire{
			coreWire(writes("*OPC?\n"), reads("00 00 00 0F 00 00 00 00 00 00 00 00"), destroys),
			coreWire(clears(cleared), writes(askError+"\n"), answers("-420,\"Query UNTERMINATED\"\n"), writes(askError+"\n"), answers("0 No Error\n"),
				writes("*IDN?\n"), answers(identity+"\n"), destroys),
		}, func(t *testing.T, s *Session) {
			if _, err := s.Query(t.Context(), "*OPC?"); !errors.Is(err, ErrTimeout) {
				t.Errorf("got %v, want a time-out", err)
			}
			wantAnswer(t, s, "*IDN?", identity)
		})
	}
}

func TestVXI11AbortsACallThatHangs(t *testing.T) {
	playWires(t, overPort1024, []wire{
		coreWire(writes("BOGUS?\n"), reads("")),
		{1025, exchange(1, "000607b0 00000001 00000001", "00000007", "00000000")},
		coreWire(clears("00000000"), writes(askError+"\n"), answers("-113,\"Undefined header\"\n"), writes(askError+"\n"), answers(noError), destroys),
	}, func(t *testing.T, s *Session) {
		_, err := s.Query(t.Context(), "BOGUS?")
		testenv.Fails(t, err, "BOGUS?", "-113")
	})
}

func TestVXI11ThroughThePortMapperInPieces(t *testing.T) {
	mapper := exchange(1, "000186a0 00000002 00000003", "000607af 00000001 00000006 00000000", "")
	playWires(t, "TCPIP::instrument.example", []wire{
		// The reply has two fragments and a verifier.
		{111, append(mapper, "< 0000000c 00000001 00000001 00000000", "< 80000014 00000002 00000001 aa000000 00000000 00000400")},
		coreWire(
			step{"0b", "00000007 000026ac 00000000 00000000 00000010|MMEMory:DATA? 'f", "00000000 0000000e"}, writes("'f'\n"),
			reads("00000000 00000000 00000004|#15a"), answers("b\ncd\r\n"), destroys),
	}, func(t *testing.T, s *Session) { wantAnswer(t, s, "MMEMory:DATA? 'f'", "ab\ncd") })
}

func TestVXI11MakesALostLinkAgain(t *testing.T) {
	lost := writes("B?\n")
	lost[2] = "00000004 00000000"
	playWires(t, overPort1024, []wire{
		coreWire(writes("A?\n"), answers("1"), lost, destroys),
		coreWire(clears("00000000"), writes("B?\n"), answers("2"), writes("C?\n"), reads("0000000b 00000000 00000000"), destroys),
	}, func(t *testing.T, s *Session) {
		wantAnswer(t, s, "A?", "1")
		wantAnswer(t, s, "B?", "2")
		_, err := s.Query(t.Context(), "C?")
		testenv.Fails(t, err, "locked by another program")
	})
}

func TestPortMapperRefusals(t *testing.T) {
	for want, reply := range map[string]string{
		"knows no such service": marked("< 00000001 00000001 00000000 00000000 00000000 00000000 00000000"),
		"does not serve":        marked("< 00000001 00000001 00000000 00000000 00000000 00000001"),
		"denies":                marked("< 00000001 00000001 00000001 00000001 00000001"),
		"not the reply":         marked("< 00000002 00000001 00000000 00000000 00000000 00000000 00000400"),
		"cut short":             marked("< 00000001 00000001 00000000 00000000 00000000 00000000"),
		"over the limit":        "<|HTTP",
	} {
		mapper := exchange(1, "000186a0 00000002 00000003", "000607af 00000001 00000006 00000000", "")
		playWires(t, "TCPIP::instrument.example", []wire{{111, append(mapper, reply)}}, func(t *testing.T, s *Session) {
			testenv.Fails(t, s.Send(t.Context(), "A"), "port mapper", want, "VXI-11 is enabled")
		})
	}
}

func TestBlocksBeforeAnEnd(t *testing.T) {
	for message, want := range map[string]string{
		"#15ab\ncd\r\n": "#15ab\ncd", "#13ab\n": "#13ab\n", "#13ab\r\n": "#13ab\r", "#0a\nb\r\n": "#0a\nb\r",
		"1,#12\n\n,2\n": "1,#12\n\n,2", "one\r\ntwo\r\n\r\n": "one\ntwo", "1": "1", "": "",
	} {
		if got, err := endedAnswer([]byte(message)); err != nil || string(got) != want {
			t.Errorf("%q: got %q, %v; want %q", message, got, err, want)
		}
	}
}

// canned is a connection that takes everything and gives fixed bytes.
type canned struct {
	net.Conn
	in io.Reader
}

func (c canned) Read(p []byte) (int, error)  { return c.in.Read(p) }
func (c canned) Write(p []byte) (int, error) { return len(p), nil }
func (c canned) Close() error                { return nil }
func (c canned) SetDeadline(time.Time) error { return nil }

// fuzzTransport gives the client's connections the two inputs in turn.
func fuzzTransport(f *testing.F, resource string, seed []wire) {
	var replies [2][]byte
	for i, w := range seed {
		for _, line := range w.lines {
			if line[0] == '<' {
				replies[i] = append(replies[i], unhex(line)...)
			}
		}
	}
	f.Add(replies[0], replies[1])
	e, err := parseResource(resource)
	testenv.Check(f, err)
	f.Fuzz(func(t *testing.T, first, second []byte) {
		size := len(first) + len(second)
		conn, err := e.open(t.Context(), func(context.Context, uint16) (net.Conn, error) {
			first, second = second, first
			return canned{in: bytes.NewReader(second)}, nil
		})
		if err != nil {
			return
		}
		_ = conn.write(t.Context(), []byte("A?"))
		if answer, _ := conn.read(t.Context()); len(answer) > size {
			t.Errorf("%d bytes give an answer of %d", size, len(answer))
		}
		_ = conn.clear(t.Context())
		testenv.Check(t, conn.close())
	})
}

func FuzzHiSLIP(f *testing.F) {
	fuzzTransport(f, overHiSLIP0, hislipWires("00", []string{hs("< 06 00 ffffffff", "#12"), hs("< 07 00 ffffff00", "a\n\n"), hs("< 09 00 00000000", "")}, hs("< 17 00 00000000", "")))
}

func FuzzVXI11(f *testing.F) {
	fuzzTransport(f, "TCPIP::instrument.example", []wire{{111, exchange(1, "", "", "00000400")}, coreWire(writes("A?\n"), answers("#12a\n\n"), clears("00000000"), destroys)})
}
