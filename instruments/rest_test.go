package instruments

import (
	"bufio"
	"context"
	"io"
	"net"
	"os"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"mcxbench/internal/testenv"
)

// resting is an instrument that ends each connection after one answer, and then turns others away for a time.
func resting(rest time.Duration, accepts bool) *Session {
	var until time.Time
	return newSession("resting", Options{}, func(context.Context) (transport, error) {
		near, far := net.Pipe()
		switch {
		case !time.Now().Before(until):
			until = time.Now().Add(rest)
			go func() {
				_, _ = bufio.NewReader(far).ReadString('\n')
				_, _ = io.WriteString(far, "1\n")
				_ = far.Close()
			}()
		case accepts:
			_ = far.Close()
		default:
			return nil, os.NewSyscallError("connect", syscall.ECONNREFUSED)
		}
		return newSocket(near), nil
	})
}

func TestInstrumentThatNeedsAPauseBetweenConnections(t *testing.T) {
	for _, accepts := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			for _, rest := range []time.Duration{200 * time.Millisecond, 4 * time.Second} {
				s := resting(rest, accepts)
				for range 3 {
					wantAnswer(t, s, "A?", "1")
				}
			}

			s, start := resting(time.Hour, accepts), time.Now()
			wantAnswer(t, s, "A?", "1")
			for range 3 {
				_, err := s.Query(t.Context(), "A?")
				testenv.Fails(t, err, "A? at resting")
			}
			if took := time.Since(start); took != laterRest {
				t.Errorf("an instrument that stays away cost %v of simulated time", took)
			}
		})
	}
}
