package perf

import (
	"bytes"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"slices"
	"strconv"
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

func BenchmarkReceiveTime(b *testing.B) {
	tshark, received := testenv.Program(b, "tshark", "tshark"), make(chan time.Time, 1)
	e, err := sipstack.Listen(sipstack.Config{
		Listen: netip.MustParseAddrPort("127.0.0.1:0"), Clock: clock.Wall{}, OnPacket: func(p sipstack.Packet) { received <- p.At },
	})
	testenv.Check(b, err)
	defer e.Close()
	conn, err := net.Dial("udp", e.Addr().String())
	testenv.Check(b, err)
	defer func() { _ = conn.Close() }()
	busy(b)
	for b.Loop() {
		var captured, log testenv.Output
		capture := exec.CommandContext(b.Context(), tshark, "-n", "-l", "-i", "lo", "-f", fmt.Sprint("udp dst port ", e.Addr().Port()), "-T", "fields", "-e", "frame.time_epoch", "-e", "udp.length")
		capture.Stdout, capture.Stderr = &captured, &log
		testenv.Check(b, capture.Start())
		exited := make(chan struct{})
		go func() { _ = capture.Wait(); close(exited) }()
		send := func(size int) time.Time {
			_, err := conn.Write(make([]byte, size)) // a keep-alive
			testenv.Check(b, err)
			return <-received
		}
		until := func(size int) {
			for seen := captured.Shows(fmt.Sprint("\t", size+8, "\n")); ; send(size) {
				select {
				case <-seen:
					return
				case <-exited:
					b.Skip("tshark cannot capture on lo:", &log)
				case <-time.Tick(100 * time.Millisecond):
				}
			}
		}
		until(1)
		var times []time.Time
		for pace := time.Tick(2 * time.Millisecond); len(times) < samples; <-pace {
			times = append(times, send(100))
		}
		until(2)
		_ = capture.Process.Signal(os.Interrupt)
		<-exited

		var errors []time.Duration
		for line := range strings.Lines(captured.String()) {
			if epoch, sample := strings.CutSuffix(line, "\t108\n"); sample {
				nanoseconds, _ := strconv.ParseInt(strings.Replace(epoch, ".", "", 1), 10, 64)
				errors = append(errors, times[len(errors)].Sub(time.Unix(0, nanoseconds)).Abs())
			}
		}
		if len(errors) != samples {
			b.Fatalf("tshark captured %d of %d packets", len(errors), samples)
		}
		b.ReportMetric(percentile(errors, 99), "µs-p99")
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
