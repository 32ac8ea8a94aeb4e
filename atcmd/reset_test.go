package atcmd

import (
	"bufio"
	"context"
	"io"
	"io/fs"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"mcxbench/internal/testenv"
)

// A USB modem's port goes for the time of a restart; a UART stays, and falls silent.
func TestResetWaitsOutTheRestart(t *testing.T) {
	for _, usb := range []bool{true, false} {
		synctest.Test(t, func(t *testing.T) {
			var heard testenv.Output
			resets := make(chan time.Time, 1)
			var back time.Time
			m, err := newModem(t.Context(), "port", Options{Setup: []string{"ATE0"}}, func(context.Context) (io.ReadWriteCloser, error) {
				if len(resets) > 0 {
					back = (<-resets).Add(40 * time.Second)
				}
				if usb && time.Now().Before(back) {
					return nil, fs.ErrNotExist
				}
				near, far := net.Pipe()
				go func(back time.Time) {
					defer func() { _ = far.Close() }()
					for in := bufio.NewReader(far); ; {
						line, err := in.ReadString('\r')
						if err != nil {
							return
						}
						if time.Now().Before(back) {
							continue
						}
						_, _ = io.WriteString(&heard, line)
						_, _ = io.WriteString(far, "\r\nOK\r\n")
						if strings.Contains(line, "=1,1") {
							resets <- time.Now()
							if back = time.Now().Add(time.Hour); usb {
								return
							}
						}
					}
				}(back)
				return near, nil
			})
			testenv.Check(t, err)
			defer func() { _ = m.Close() }()
			testenv.Check(t, m.Reset(t.Context()))
			testenv.Fails(t, m.AwaitBoot(t.Context(), time.Second), "did not come back within 1s")
			testenv.Check(t, m.AwaitBoot(t.Context(), time.Minute))
			if want := "ATE0\rAT+CFUN=1,1\rATE0\rAT\r"; heard.String() != want || m.Drops() == 0 {
				t.Errorf("USB %v: it heard %q, want %q; %d drops", usb, &heard, want, m.Drops())
			}
		})
	}
}
