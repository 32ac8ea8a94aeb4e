package sipstack

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sipmsg"
)

// party is an endpoint that notes what it gets. On the skipping clock its fields are safe to read after a wait.
type party struct {
	*Endpoint
	requests []*Incoming
	unusable []error
	sent     []time.Time
}

func listen(t *testing.T, c clock.Clock, host string, onRequest func(*Incoming)) *party {
	t.Helper()
	p := &party{}
	var err error
	p.Endpoint, err = Listen(Config{
		Listen: netip.AddrPortFrom(netip.MustParseAddr(host), 0), Clock: c,
		OnPacket: func(packet Packet) {
			if packet.Sent && !bytes.HasPrefix(packet.Data, []byte("SIP/")) {
				p.sent = append(p.sent, packet.At)
			}
		},
		OnRequest:  func(in *Incoming) { p.requests = append(p.requests, in); onRequest(in) },
		OnUnusable: func(_ Packet, err error) { p.unusable = append(p.unusable, err) },
	})
	if err != nil && host == "::1" {
		t.Skip("no IPv6 loopback:", err)
	}
	testenv.Check(t, err)
	t.Cleanup(p.Close)
	return p
}

func accept(in *Incoming) { _ = in.Reply(200, "OK") }

func message(body string) *sipmsg.Message {
	m := sipmsg.NewRequest("MESSAGE", "sip:b@example.org", "sip:a@example.org", "sip:b@example.org", 70)
	m.SetBody(sipmsg.Part{Type: "text/plain", Content: []byte(body)})
	return m
}

func TestOrderAndLargeMessages(t *testing.T) {
	for _, host := range []string{"127.0.0.1", "::1"} {
		for _, transport := range []Transport{UDP, TCP} {
			t.Run(host+string(transport), func(t *testing.T) {
				c := clock.NewSkipping(time.Now())
				client, server := listen(t, c, host, accept), listen(t, c, host, accept)
				bodies, answered := []string{strings.Repeat("x", 50000)}, 0
				for i := range 20 {
					bodies = append(bodies, fmt.Sprint(i))
				}
				for _, body := range bodies {
					_, err := client.Send(Peer{transport, server.Addr()}, message(body), func(Response) { answered++ })
					testenv.Check(t, err)
				}
				testenv.Check(t, c.Sleep(t.Context(), time.Millisecond))
				if !slices.EqualFunc(server.requests, bodies, func(in *Incoming, body string) bool { return string(in.Request.Body) == body }) || answered != len(bodies) {
					t.Errorf("%d requests came, not in order, or only %d were answered", len(server.requests), answered)
				}
			})
		}
	}
}

func TestRetransmissionsFollowTimerEAndAreAbsorbed(t *testing.T) {
	c := clock.NewSkipping(time.Now())
	client, server := listen(t, c, "127.0.0.1", accept), listen(t, c, "127.0.0.1", func(*Incoming) {})
	var responses []Response
	out, err := client.Send(Peer{UDP, server.Addr()}, message(""), func(r Response) { responses = append(responses, r) })
	testenv.Check(t, err)
	testenv.Check(t, c.Sleep(t.Context(), time.Minute))
	var at []string
	for _, sent := range client.sent {
		at = append(at, fmt.Sprint(sent.Sub(out.SentAt).Seconds()))
	}
	if got, want := strings.Join(at, " "), "0 0.5 1.5 3.5 7.5 11.5 15.5 19.5 23.5 27.5 31.5"; got != want {
		t.Errorf("sent at %s, want %s", got, want)
	}
	if len(server.requests) != 1 || len(responses) != 1 || responses[0].Message != nil || responses[0].At.Sub(out.SentAt) != Lifetime {
		t.Errorf("%d requests handled and responses %v; want one, and one time-out", len(server.requests), responses)
	}
}

func TestRepeatedRequestGetsTheSameResponse(t *testing.T) {
	c := clock.NewSkipping(time.Now())
	client, server := listen(t, c, "127.0.0.1", accept), listen(t, c, "127.0.0.1", accept)
	answered := 0
	out, err := client.Send(Peer{UDP, server.Addr()}, message(""), func(Response) { answered++ })
	testenv.Check(t, err)
	testenv.Check(t, client.Write(Peer{UDP, server.Addr()}, out.Request.Marshal()))
	testenv.Check(t, c.Sleep(t.Context(), time.Second))
	if len(server.requests) != 1 || answered != 1 || len(client.unusable) != 0 {
		t.Errorf("%d requests, %d responses, complaints %v", len(server.requests), answered, client.unusable)
	}
}

func TestAResponseWithOneWrongIdentifierReachesItsRequest(t *testing.T) {
	for _, wrong := range []sipmsg.Header{
		{Name: "Via", Value: "SIP/2.0/UDP 127.0.0.1;branch=z9hG4bKother"},
		{Name: "CSeq", Value: "1 NOTIFY"},
		{Name: "CSeq", Value: "2 MESSAGE"},
		{Name: "Call-ID", Value: "other"},
	} {
		c := clock.NewSkipping(time.Now())
		client := listen(t, c, "127.0.0.1", accept)
		server := listen(t, c, "127.0.0.1", func(in *Incoming) {
			response := in.Request.Response(200, "OK")
			response.Set(wrong.Name, wrong.Value)
			_ = in.Respond(response)
		})
		var got []string
		_, err := client.Send(Peer{UDP, server.Addr()}, message("x"), func(r Response) {
			got = append(got, r.Message.Get(wrong.Name))
		})
		testenv.Check(t, err)
		testenv.Check(t, c.Sleep(t.Context(), time.Second))
		if !slices.Equal(got, []string{wrong.Value}) || len(client.unusable) > 0 {
			t.Errorf("%s: got %q, with the complaints %v", wrong, got, client.unusable)
		}
	}
}

func TestUnusableInputIsNeverSilent(t *testing.T) {
	const head = "Via: SIP/2.0/UDP 127.0.0.1;rport;branch=z9hG4bKx\r\nFrom: <sip:a@h>\r\nTo: <sip:b@h>\r\nCall-ID: 1\r\n"
	for want, data := range map[string]string{
		"CSeq":             "MESSAGE sip:b@h SIP/2.0\r\n" + head + "CSeq: x MESSAGE\r\n\r\n",
		"LF without CR":    "MESSAGE sip:b@h SIP/2.0\nCSeq: 1 MESSAGE\n\n",
		"match no request": "SIP/2.0 200 OK\r\n" + head + "CSeq: 1 MESSAGE\r\n\r\n",
		"not a SIP":        "GET / HTTP/1.1\r\n\r\n",
	} {
		for _, transport := range []Transport{UDP, TCP} {
			c := clock.NewSkipping(time.Now())
			client, server := listen(t, c, "127.0.0.1", accept), listen(t, c, "127.0.0.1", accept)
			testenv.Check(t, client.Write(Peer{transport, server.Addr()}, []byte(data)))
			testenv.Check(t, c.Sleep(t.Context(), time.Second))
			if len(server.unusable) != 1 || len(server.requests) != 0 {
				t.Fatalf("%s over %s: complaints %v", want, transport, server.unusable)
			}
			testenv.Fails(t, server.unusable[0], want)
		}
	}
}

func TestStreamInSingleBytesWithKeepAlives(t *testing.T) {
	unusable := make(chan error, 1)
	server, err := Listen(Config{Listen: netip.MustParseAddrPort("127.0.0.1:0"), Clock: clock.Wall{}, OnRequest: accept, OnUnusable: func(_ Packet, err error) { unusable <- err }})
	testenv.Check(t, err)
	defer server.Close()
	conn, err := net.DialTCP("tcp", nil, net.TCPAddrFromAddrPort(server.Addr()))
	testenv.Check(t, err)
	m := message("hello")
	m.Add("Via", "SIP/2.0/TCP client.example;branch=z9hG4bK1")
	_, err = conn.Write(ping)
	testenv.Check(t, err)
	for _, c := range append(m.Marshal(), m.Marshal()[:50]...) {
		_, err = conn.Write([]byte{c})
		testenv.Check(t, err)
	}
	testenv.Check(t, conn.CloseWrite())
	got, err := io.ReadAll(conn)
	testenv.Check(t, err)
	testenv.Contains(t, string(got), "\r\nSIP/2.0 200 OK\r\n", ";received=127.0.0.1")
	testenv.Fails(t, <-unusable, "stops before its end")
}

// FuzzFrame cuts any stream into messages and keep-alives. The endpoint has no socket, and loses its answers.
func FuzzFrame(f *testing.F) {
	f.Add(slices.Concat(ping, message("hello").Marshal(), pong, message("").Marshal()))
	f.Add(slices.Concat([]byte{0, 1, 0, 0, 0x21, 0x12, 0xa4, 0x42}, make([]byte, 12)))
	e := &Endpoint{config: Config{Impair: func(func()) {}}}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, from := range []string{"127.0.0.1:1", "[::1]:1"} {
			if _, err := sipmsg.Parse(data); e.keepAlive(Packet{Peer: Peer{UDP, netip.MustParseAddrPort(from)}, Data: data}) && err == nil {
				t.Error("a message is taken for a keep-alive")
			}
		}
		for {
			size, err := frame(data)
			if err != nil || size == 0 || size > len(data) {
				return
			}
			if alone, err := frame(data[:size]); alone != size || size > sipmsg.MaxSize {
				t.Fatalf("%q has %d bytes in the stream, and alone %d, %v", data[:size], size, alone, err)
			}
			data = data[size:]
		}
	})
}
