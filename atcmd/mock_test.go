package atcmd

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"net"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"mcxbench/internal/testenv"
)

// The options of a run, and those of mcxbench at.
var (
	asBench = Options{
		Timeout: 15 * time.Second, TimeoutName: "timeouts.at", Quiet: 20 * time.Millisecond,
		Idle: 100 * time.Millisecond, Repeat: true, Setup: []string{"ATE0", "AT+CMEE=1"},
	}
	asTool = Options{TimeoutName: "--timeout", Quiet: 20 * time.Millisecond}
)

// habits are how a mock differs from a modem that follows the standards.
type habits struct {
	latency     time.Duration
	sleepsAfter time.Duration // of silence; it then loses the first character
	needsAT     bool          // to a line that has lost it, it says ERROR in place of nothing
	deafIfBusy  bool          // it drops what comes while a command runs
	// on may take a command over. n counts the times that it has come, from 1.
	on func(k *mock, command string, n int) (handled bool)
}

// mock is a modem with a state, in a synctest bubble. It works on one command at a time.
type mock struct {
	habits
	conn net.Conn

	mu       sync.Mutex
	level    string // of +CFUN
	testMode string
	heard    []string
	back     time.Time // when its port can be opened again
}

func withMock(t *testing.T, options Options, h habits, test func(*testing.T, *Modem, *mock)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		k := &mock{habits: h, level: "4", testMode: "0"}
		var served sync.WaitGroup
		m, err := newModem(t.Context(), "mock", options, func(context.Context) (io.ReadWriteCloser, error) {
			served.Wait()
			if time.Now().Before(k.back) {
				return nil, fs.ErrNotExist
			}
			near, far := net.Pipe()
			k.conn = far
			served.Go(k.serve)
			return near, nil
		})
		testenv.Check(t, err)
		defer served.Wait()
		defer func() { _ = m.Close() }()
		test(t, m, k)
	})
}

func (k *mock) serve() {
	commands := make(chan string, 64) // the port's buffer
	go func() {
		defer close(commands)
		var last time.Time
		for in := bufio.NewReader(k.conn); ; last = time.Now() {
			line, err := in.ReadString('\r')
			if err != nil {
				return
			}
			if k.sleepsAfter > 0 && time.Since(last) > k.sleepsAfter {
				line = line[1:]
			}
			commands <- strings.TrimSuffix(line, "\r")
		}
	}()
	for command := range commands {
		k.mu.Lock()
		k.heard = append(k.heard, command)
		k.mu.Unlock()
		time.Sleep(k.latency)
		if k.on == nil || !k.on(k, command, k.count(command)) {
			k.obey(command)
		}
		for k.deafIfBusy && len(commands) > 0 {
			<-commands
		}
	}
}

func (k *mock) obey(command string) {
	name, value, _ := strings.Cut(command, "=")
	answer := map[string]string{
		"AT+CFUN?": "+CFUN: " + k.level, "AT+CATM?": "+CATM: " + k.testMode, "AT+CMEE?": "+CMEE: 1",
		"AT+CEREG?": "+CEREG: 0,1", "AT+COPS?": "+COPS: 0", "AT+CPIN?": "+CPIN: READY",
		"AT+CGMI": "Acme", "AT+CGMM": "M1", "AT+CGMR": "1.0", "AT+CGSN": "123",
	}[command]
	switch {
	case !strings.HasPrefix(command, "AT"):
		if k.needsAT {
			k.say("ERROR")
		}
		return
	case command == "AT+BAD":
		k.say("+CME ERROR: 4")
		return
	case name == "AT+CFUN":
		k.level = value
	case name == "AT+CATM":
		k.testMode = value
	}
	k.say(answer, "OK")
}

func (k *mock) say(lines ...string) bool {
	for _, line := range lines {
		_, _ = fmt.Fprintf(k.conn, "\r\n%s\r\n", line)
	}
	return true
}

// unplug takes the port away for a time.
func (k *mock) unplug(d time.Duration) bool {
	k.back = time.Now().Add(d)
	_ = k.conn.Close()
	return true
}

func (k *mock) count(command string) (n int) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for _, heard := range k.heard {
		if heard == command {
			n++
		}
	}
	return n
}

// wantInStep shows that neither an answer nor a refusal goes to the wrong command.
func wantInStep(t *testing.T, m *Modem) {
	t.Helper()
	for _, c := range [][2]string{{"AT+BAD", "refused"}, {"AT+CGMM", "M1"}, {"ATE0", "OK"}, {"AT+CGMI", "Acme"}} {
		lines, err := m.Command(t.Context(), c[0])
		got := cmp.Or(strings.Join(lines, "|"), "OK")
		if isRefusal(err) {
			got = "refused"
		} else if err != nil {
			got = err.Error()
		}
		if got != c[1] {
			t.Errorf("%s: got %s, want %s", c[0], got, c[1])
		}
	}
}
