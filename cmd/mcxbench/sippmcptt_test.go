package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"net/netip"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

// twoMCPTTCalls has no step of floor control, which SIPp cannot do.
const twoMCPTTCalls = `{id: calls, title: t, service: mcptt, purposes: {1: terminated, 2: originated}, steps: [
	{purposes: 1, ct_call: }, {purposes: 1, ct_release: },
	{purposes: 2, co_call: {option: b.i}}, {purposes: 2, co_release: }]}`

func mediaSocket(t *testing.T) (socket *net.UDPConn, port string) {
	t.Helper()
	socket, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	testenv.Check(t, err)
	t.Cleanup(func() { _ = socket.Close() })
	return socket, fmt.Sprint(socket.LocalAddr().(*net.UDPAddr).Port)
}

// mcpttSIPp runs the client of mcptt-group.xml, and returns the socket that its SDP gives for floor control.
func mcpttSIPp(t *testing.T, program string, server netip.AddrPort, group, title string) *net.UDPConn {
	t.Helper()
	_, speechPort := mediaSocket(t)
	floor, floorPort := mediaSocket(t)
	sipp(t, program, server, "mcptt-group.xml", "-key", "psi", "sip:mcptt-server-A@example.org",
		"-key", "group", group, "-key", "title", title, "-key", "speech_port", speechPort, "-key", "floor_port", floorPort)
	return floor
}

func TestSIPpTakesAnMCPTTGroupCallAndMakesOne(t *testing.T) {
	t.Parallel()
	calls := testenv.File(t, "calls.yaml", twoMCPTTCalls)
	for name, c := range map[string]struct {
		group, title string
		status       int
		text         string
	}{
		"right":         {"group-a", "speech", 0, "1 pass, 2 pass"},
		"another group": {"group-b", "speech", 1, `got "sip:mcptt-group-b@example.org"`},
		"another title": {"group-a", "voice", 1, `got "voice"`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			program, server := testenv.Program(t, "sipp", "sip-tester"), testenv.FreeAddr(t)
			run := start(t, "run", calls, "--config", ipOnly, "--set", "mcx.encrypt_xml=false",
				"--set", "ims.listen="+server.String())
			run.await("for REGISTER")
			mcpttSIPp(t, program, server, c.group, c.title)
			run.ends(c.status, c.text, "purposes: 1 pass")
		})
	}
}

// startServe is start for a serve at which the test types.
func startServe(t *testing.T, args ...string) (c *command, typeLine func(string)) {
	ctx, cancel := context.WithCancel(t.Context())
	c = &command{t: t, interrupt: cancel, done: make(chan struct{})}
	input, keys := io.Pipe()
	go func() {
		defer close(c.done)
		c.status = execute(ctx, append([]string{"serve"}, args...), input, &c.stdout, &c.stderr)
	}()
	t.Cleanup(func() {
		_ = keys.Close()
		<-c.done
	})
	c.await("listening on")
	return c, func(line string) { _, _ = fmt.Fprintln(keys, line) }
}

func TestServeCallsSIPpAndTakesItsCall(t *testing.T) {
	t.Parallel()
	program, server := testenv.Program(t, "sipp", "sip-tester"), testenv.FreeAddr(t)
	serve, typeLine := startServe(t, "--set", "ims.listen="+server.String(), "--call", "mcptt")
	floor := mcpttSIPp(t, program, server, "group-a", "speech")
	testenv.Check(t, floor.SetDeadline(time.Now().Add(time.Minute)))
	// An RTCP APP packet named MCPT, whose subtype is the message (TS 24.380 8.1.2 and 8.2.2).
	receive := func(subtype byte) netip.AddrPort {
		t.Helper()
		packet := make([]byte, 1500)
		n, from, err := floor.ReadFromUDPAddrPort(packet)
		testenv.Check(t, err)
		if packet[0] != 0x80|subtype || packet[1] != 204 || !bytes.Equal(packet[8:12], []byte("MCPT")) {
			t.Fatalf("got % x, want the subtype %d", packet[:n], subtype)
		}
		return from
	}
	const request, granted, release, idle = 0, 1, 4, 5
	control := receive(idle)
	for _, exchange := range [][2]byte{{request, granted}, {release, idle}} {
		packet := []byte{0x80 | exchange[0], 204, 0, 2, 0x12, 0x34, 0x56, 0x78, 'M', 'C', 'P', 'T'}
		_, err := floor.WriteToUDPAddrPort(packet, control)
		testenv.Check(t, err)
		receive(exchange[1])
	}
	typeLine("end")
	serve.await("the client has ended it")
	serve.interrupt()
	serve.ends(130, "user B calls sip:user-a@ims.example.org", "the client answers the BYE with 200",
		"calls (pre-arranged group), and is answered", "the client may talk, as the 200 has said")
}

func TestServeSaysWhyItDeclinesACall(t *testing.T) {
	t.Parallel()
	program, server := testenv.Program(t, "sipp", "sip-tester"), testenv.FreeAddr(t)
	serve, typeLine := startServe(t, "--set", "ims.listen="+server.String(), "--call", "group")
	mcpttSIPp(t, program, server, "group-x", "speech")
	serve.await("it is set up")
	typeLine("end")
	serve.await("480 Temporarily Unavailable")
	serve.interrupt()
	serve.ends(130, `it is to "sip:mcptt-group-x@example.org", and identities.mcptt.group_a is sip:mcptt-group-a@`)

	start(t, "serve", "--call", "mcpt").ends(2, `--call: unknown word "mcpt"; did you mean "mcptt"?`)
}
