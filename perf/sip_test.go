package perf

import (
	"bytes"
	"fmt"
	"net"
	"net/netip"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

const samples = 2000

// BenchmarkReceiveTime holds each receive time against the sender's own clock, read just before it sends.
// The difference includes the sending, so it is an upper bound for the error.
func BenchmarkReceiveTime(b *testing.B) {
	received := make(chan time.Time, 1)
	e, err := sipstack.Listen(sipstack.Config{
		Listen:   netip.MustParseAddrPort("127.0.0.1:0"),
		Clock:    clock.Wall{},
		OnPacket: func(p sipstack.Packet) { received <- p.At },
	})
	testenv.Check(b, err)
	defer e.Close()
	conn, err := net.Dial("udp", e.Addr().String())
	testenv.Check(b, err)
	defer func() { _ = conn.Close() }()
	busy(b)
	keepAlive := make([]byte, 100)
	for b.Loop() {
		var delays []time.Duration
		for pace := time.Tick(2 * time.Millisecond); len(delays) < samples; <-pace {
			sent := time.Now()
			_, err := conn.Write(keepAlive)
			testenv.Check(b, err)
			delays = append(delays, (<-received).Sub(sent).Abs())
		}
		b.ReportMetric(percentile(delays, 99), "µs-p99")
	}
}

const answering = `<?xml version="1.0"?>
<scenario name="answer"><recv request="MESSAGE"/><send><![CDATA[
SIP/2.0 200 OK
[last_Via:]
[last_From:]
[last_To:];tag=1
[last_Call-ID:]
[last_CSeq:]
Content-Length: 0

]]></send></scenario>`

func BenchmarkServeBesideSIPp(b *testing.B) {
	const user, psi = "sip:user-a@ims.example.org", "sip:participating-mcptt-function-A@example.org"
	const warmUp, reports = 500, 10000 // a new process pays for the first touch of each page
	ours, theirs := testenv.FreeAddr(b), testenv.FreeAddr(b)
	sipp := exec.CommandContext(b.Context(), testenv.Program(b, "sipp", "sip-tester"), "-sf", testenv.File(b, "answer.xml", answering),
		"-i", "127.0.0.1", "-ci", "127.0.0.1", "-mi", "127.0.0.1", "-p", fmt.Sprint(theirs.Port()), "-nostdin")
	serve := exec.CommandContext(b.Context(), built(b), "serve", "--set", "ims.listen="+ours.String(), "--set", "ims.transport=udp",
		"--set", "mcx.encrypt_xml=true", "--set", "mcx.csk.id=00000000", "--set", "mcx.csk.key="+strings.Repeat("0", 32))
	for _, server := range []*exec.Cmd{sipp, serve} {
		testenv.Check(b, server.Start())
		b.Cleanup(func() { _ = server.Wait() })
	}
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	testenv.Check(b, err)
	defer func() { _ = conn.Close() }()

	buffer := make([]byte, sipmsg.MaxSize)
	ask := func(to netip.AddrPort, m *sipmsg.Message) (took time.Duration, answered bool) {
		data, sent := m.Marshal(), time.Now()
		_ = conn.SetReadDeadline(sent.Add(time.Second))
		for _, err := conn.WriteToUDPAddrPort(data, to); err == nil; {
			var n int
			if n, err = conn.Read(buffer); bytes.HasPrefix(buffer[:n], []byte("SIP/2.0 200")) {
				return time.Since(sent), true
			}
		}
		return 0, false
	}
	request := func(method, uri, to string) *sipmsg.Message {
		m := sipmsg.NewRequest(method, uri, user, to, 70)
		m.Add("Via", fmt.Sprintf("SIP/2.0/UDP %s;branch=%s", conn.LocalAddr(), sipmsg.Branch()))
		return m
	}
	const cell = "0010010000000000000000000100000000"
	body := location.Body{Report: &location.Report{Type: location.NonEmergency, Items: location.AllItems, Serving: cell, Neighbours: []location.ECGI{cell}}}.
		Marshal(mc.MCPTT, xmlenc.NewKey(xmlenc.CSK{}, "sip:mcptt-user-a@example.org"))
	report := func() *sipmsg.Message {
		m := request("MESSAGE", psi, psi)
		m.SetParts(sipmsg.Part{Type: mc.MCPTT.LocationType(), Content: body})
		return m
	}
	for tries, ready := 0, false; !ready; tries++ {
		register := request("REGISTER", "sip:ims.example.org", user)
		register.Add("Contact", fmt.Sprintf("<sip:%s>", conn.LocalAddr()))
		_, registered := ask(ours, register)
		if _, ready = ask(theirs, report()); tries == 10 {
			b.Fatal("the servers do not answer")
		}
		ready = ready && registered
	}
	for b.Loop() {
		took := map[netip.AddrPort][]time.Duration{}
		servers := []netip.AddrPort{ours, theirs}
		for pace := time.Tick(2 * time.Millisecond); len(took[ours]) < warmUp+reports; slices.Reverse(servers) { // neither always follows the client's own work
			m := report()
			for _, server := range servers {
				<-pace
				d, answered := ask(server, m)
				if took[server] = append(took[server], d); !answered {
					b.Fatalf("%s did not answer 200: %.100q", server, buffer)
				}
			}
		}
		b.ReportMetric(float64(len(report().Marshal())), "bytes")
		for _, p := range []int{50, 99} {
			b.ReportMetric(percentile(took[ours][warmUp:], p), fmt.Sprint("µs-p", p))
			b.ReportMetric(percentile(took[theirs][warmUp:], p), fmt.Sprint("µs-p", p, "-SIPp"))
		}
	}
}
