//go:build unix

package main

import (
	"syscall"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

func TestASilenceWhileTheProcessWasStoppedIsAnError(t *testing.T) {
	t.Parallel()
	args := []string{"run", silence(t, "a", 4*time.Second), "--out", t.TempDir(), "--set", "mcx.bootstrap=preshared"}
	run := spawn(t, append(args, realtime...)...).await("for the silence to end")
	testenv.Check(t, run.Process.Signal(syscall.SIGSTOP))
	time.Sleep(time.Second) // this is the hold
	testenv.Check(t, run.Process.Signal(syscall.SIGCONT))
	<-run.done
	testenv.Contains(t, run.out.String(), "ERROR   a ", "step hush: the bench itself was held up")
}
