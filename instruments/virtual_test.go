package instruments

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/scpiserver"
)

const identity = "ACME,X1,0,1.0"

// virtual starts an instrument that stores one block.
func virtual(t *testing.T, more ...scpiserver.Command) *scpiserver.Server {
	var stored string
	server := &scpiserver.Server{}
	testenv.Check(t, server.Start(identity, append(more, scpiserver.Command{
		Header: "DATA",
		Set:    func(args []string) error { stored = strings.Join(args, ""); return nil },
		Query:  func() string { return fmt.Sprintf("#8%08d%s", len(stored), stored) },
	})))
	t.Cleanup(server.Close)
	return server
}

func overEach(t *testing.T, test func(t *testing.T, transport string)) {
	for _, transport := range []string{scpiserver.Socket, scpiserver.HiSLIP, scpiserver.VXI11} {
		t.Run(transport, func(t *testing.T) { test(t, transport) })
	}
}

func resourceOver(t *testing.T, server *scpiserver.Server, transport string) string {
	resource, err := server.ResourceOver(transport)
	testenv.Check(t, err)
	return resource
}

func open(t *testing.T, resource string) *Session {
	s, err := Open(t.Context(), resource, Options{Timeout: time.Minute})
	testenv.Check(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

// giveUp makes one query time out soon, and leaves the session its patience.
func giveUp(t *testing.T, s *Session, query string) {
	t.Helper()
	if _, err := s.ask(t.Context(), query, 20*time.Millisecond); !errors.Is(err, ErrTimeout) {
		t.Errorf("%s: got %v, want a time-out", query, err)
	}
}

func TestBlocksAndErrorsOverEachTransport(t *testing.T) {
	overEach(t, func(t *testing.T, transport string) {
		s := open(t, resourceOver(t, virtual(t), transport))
		for _, size := range []int{0, 1, 2, 3, 65507, 65508, 65523, 65524, vxi11Chunk + 1} {
			block := make([]byte, size)
			_, _ = rand.NewChaCha8([32]byte{}).Read(block)
			copy(block[max(size-2, 0):], "\r\n")
			testenv.Check(t, s.SetBlock(t.Context(), "DATA ", block))
			if got, err := s.Query(t.Context(), "DATA?"); err != nil || got != string(block) {
				t.Errorf("%d bytes come back as %d, %v", size, len(got), err)
			}
		}
		testenv.Fails(t, s.Set(t.Context(), "BOGUS 1"), "-113")
		giveUp(t, s, "BOGUS?")
		wantAnswer(t, s, "*IDN?", identity)
	})
}

func TestNoLateAnswerAfterACancelOverEachTransport(t *testing.T) {
	overEach(t, func(t *testing.T, transport string) {
		ctx, cancel := context.WithCancel(t.Context())
		gaveUp := make(chan struct{})
		s := open(t, resourceOver(t, virtual(t, scpiserver.Command{Header: "SLOW", Query: func() string {
			cancel()
			<-gaveUp
			return "late"
		}}), transport))
		if _, err := s.Query(ctx, "SLOW?"); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		close(gaveUp)
		wantAnswer(t, s, "*IDN?", identity)
	})
}

func TestWrongDeviceName(t *testing.T) {
	for transport, want := range map[string]string{scpiserver.HiSLIP: "HiSLIP error 3 (bad initialisation or device name)", scpiserver.VXI11: "device inst7: the instrument reports VXI-11 error 3"} {
		_, err := Open(t.Context(), strings.NewReplacer("hislip0", "hislip7", "inst0", "inst7").Replace(resourceOver(t, virtual(t), transport)), Options{})
		testenv.Fails(t, err, want)
	}
}
