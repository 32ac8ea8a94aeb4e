package main

import (
	"os"
	"os/exec"
	"testing"

	"mcxbench/internal/testenv"
)

// process is the program in a process of its own, which can be killed.
type process struct {
	*exec.Cmd
	t    testing.TB
	out  testenv.Output
	done chan struct{}
}

func spawn(t testing.TB, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), os.Args[0], args...), t: t, done: make(chan struct{})}
	p.Env, p.Stdout, p.Stderr = append(os.Environ(), asProgram+"=1"), &p.out, &p.out
	testenv.Check(t, p.Start())
	go func() {
		defer close(p.done)
		_ = p.Wait()
	}()
	t.Cleanup(p.kill)
	return p
}

func (p *process) kill() {
	_ = p.Process.Kill()
	<-p.done
}

func (p *process) await(text string) *process {
	p.t.Helper()
	if !p.out.Await(text, p.done) {
		p.t.Fatalf("it ended without %q:\n%s", text, &p.out)
	}
	return p
}
