package queue

import (
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"mcxbench/internal/testenv"
)

func TestAWriteThatIsStillInFlightCountsAsThere(t *testing.T) {
	q := open(t, Access{URL: testenv.StartNATS(t).URL()})
	for code, isThere := range map[int]bool{10071: true, 10164: true, 10077: false} {
		// No stream has this subject, so the test answers in its place.
		subject := fmt.Sprint("replicated.", code)
		_, err := q.conn.Subscribe(subject, func(m *nats.Msg) {
			_ = m.Respond(fmt.Appendf(nil, `{"error": {"code": 400, "err_code": %d, "description": "refused"}}`, code))
		})
		testenv.Check(t, err)
		if err := putOnce(t.Context(), q, subject, Job{}); (err == nil) != isThere {
			t.Errorf("%d gives %v", code, err)
		}
	}
}

// freezer is a way to a server that can stop reading, and stay connected.
type freezer struct {
	url    string
	frozen atomic.Bool
}

func startFreezer(t *testing.T, server string) *freezer {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testenv.Check(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	f := &freezer{url: "nats://" + listener.Addr().String()}
	go func() {
		client, err := listener.Accept()
		if err != nil {
			return
		}
		context.AfterFunc(t.Context(), func() { _ = client.Close() })
		onward, err := net.Dial("tcp", server)
		if err != nil {
			return
		}
		context.AfterFunc(t.Context(), func() { _ = onward.Close() })
		go func() { _, _ = io.Copy(client, onward) }()
		for buffer := make([]byte, 4096); ; {
			n, err := client.Read(buffer)
			if err != nil || f.frozen.Load() {
				return
			}
			_, _ = onward.Write(buffer[:n])
		}
	}()
	return f
}

func TestAFrozenServerCannotHoldUpTheWayOut(t *testing.T) {
	t.Parallel()
	way := startFreezer(t, testenv.StartNATS(t).Addr)
	ctx, interrupt := context.WithCancel(t.Context())
	q, err := Open(ctx, Access{URL: way.url}, "phone")
	testenv.Check(t, err)
	defer q.Close()
	interrupt()
	testenv.Check(t, q.Post(t.Context(), Order{Run: "r", Cases: []Case{{ID: "a"}}}, time.Hour))

	way.frozen.Store(true)
	patient, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for part := []byte(strings.Repeat("x", partSize)); err == nil; { // until the socket is full, and the write blocks
		err = q.conn.Publish("filler", part)
	}
	if _, err := q.js.Publish(patient, runSubject("r", "part.1"), nil); err == nil || patient.Err() != nil {
		t.Errorf("got %v; it outlasted a minute: %v", err, patient.Err() != nil)
	}
}

func TestAnInterruptionEndsAConnectionThatGetsNoGreeting(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testenv.Check(t, err)
	defer func() { _ = listener.Close() }()
	ctx, interrupt := context.WithCancel(t.Context())
	go func() {
		if client, err := listener.Accept(); err == nil {
			context.AfterFunc(t.Context(), func() { _ = client.Close() })
		}
		interrupt()
	}()
	_, err = Open(ctx, Access{URL: "nats://" + listener.Addr().String()}, "phone")
	if testenv.Fails(t, err, "cannot use the NATS queue"); strings.Contains(err.Error(), "timeout") {
		t.Errorf("it waited for the time-out: %v", err)
	}
}
