package testenv

import (
	"os/exec"
	"testing"
)

// NATS is a nats-server with JetStream, on loopback.
type NATS struct {
	Addr string

	t       testing.TB
	args    []string
	process *exec.Cmd
}

// StartNATS starts a server with further arguments, or skips the test.
func StartNATS(t testing.TB, args ...string) *NATS {
	t.Helper()
	n := &NATS{Addr: FreeAddr(t).String(), t: t}
	n.args = append([]string{Program(t, "nats-server", "nats-server"), "-js", "-sd", t.TempDir(), "-a", "127.0.0.1", "-p", n.Addr[len("127.0.0.1:"):]}, args...)
	t.Cleanup(n.Kill)
	n.Start()
	return n
}

// URL is the server's address for a client.
func (n *NATS) URL() string { return "nats://" + n.Addr }

// Start starts the server again after Kill, with its store.
func (n *NATS) Start() {
	n.t.Helper()
	var log Output
	process := exec.Command(n.args[0], n.args[1:]...)
	process.Stderr = &log
	Check(n.t, process.Start())
	n.process = process
	select {
	case <-log.Shows("Server is ready"):
	case <-log.Shows("[FTL]"):
		n.t.Fatal(&log)
	case <-log.Shows("nats-server: "):
		n.t.Fatal(&log)
	}
}

// Kill ends the server without warning.
func (n *NATS) Kill() {
	if n.process != nil {
		_ = n.process.Process.Kill()
		_ = n.process.Wait()
	}
}
