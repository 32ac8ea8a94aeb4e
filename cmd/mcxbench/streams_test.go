//go:build unix

package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

// fullPipe returns a pipe that nobody reads, and that takes no further byte.
func fullPipe(t *testing.T) *os.File {
	r, w, err := os.Pipe()
	testenv.Check(t, err)
	t.Cleanup(func() { _, _ = r.Close(), w.Close() })
	fd := int(w.Fd())
	testenv.Check(t, syscall.SetNonblock(fd, true))
	for _, size := range []int{4096, 1} {
		for err = nil; err == nil; {
			_, err = syscall.Write(fd, make([]byte, size))
		}
	}
	testenv.Check(t, syscall.SetNonblock(fd, false))
	return w
}

// unread starts the program with a full pipe for its standard output.
func unread(t *testing.T, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute) // a program that hangs is killed
	t.Cleanup(cancel)
	c := exec.CommandContext(ctx, os.Args[0], args...)
	c.Env, c.Stdout = append(os.Environ(), asProgram+"=1"), fullPipe(t)
	return c
}

func endsWith(t *testing.T, c *exec.Cmd, status int) {
	t.Helper()
	if err := c.Wait(); c.ProcessState.ExitCode() != status {
		t.Errorf("it ended with %v, want status %d", err, status)
	}
}

// answersOptions sends OPTIONS until the SS has answered n of them.
func answersOptions(t *testing.T, addr string, n int) {
	t.Helper()
	conn, err := net.Dial("udp", addr)
	testenv.Check(t, err)
	defer func() { _ = conn.Close() }()
	const options = "OPTIONS sip:ims.example SIP/2.0\r\nVia: SIP/2.0/UDP %s;branch=z9hG4bK%d\r\nMax-Forwards: 70\r\n" +
		"From: <sip:a@ims.example>;tag=1\r\nTo: <sip:ims.example>\r\nCall-ID: %[2]d\r\nCSeq: 1 OPTIONS\r\n" +
		"Content-Length: 0\r\n\r\n"
	answer := make([]byte, 4096)
	for sent, giveUp := 0, time.Now().Add(time.Minute); n > 0; sent++ {
		if time.Now().After(giveUp) {
			t.Fatalf("%d answers are missing", n)
		}
		_, _ = fmt.Fprintf(conn, options, conn.LocalAddr(), sent)
		_ = conn.SetReadDeadline(time.Now().Add(100 * time.Millisecond))
		if _, err := conn.Read(answer); err == nil {
			n--
		} else if !os.IsTimeout(err) { // the port is not open yet
			time.Sleep(10 * time.Millisecond)
		}
	}
}

func TestARunNeedsNoReaderAndSaysWhatItDropped(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "run")
	run := unread(t, "run", shortCase(t, "a"), "--out", dir, "--set", "mcx.bootstrap=preshared")
	var stderr testenv.Output
	run.Stderr = &stderr
	testenv.Check(t, run.Start())
	endsWith(t, run, exitPassed)
	testenv.Contains(t, stderr.String(), "lines were dropped, since the console took no output")
}

func TestASignalTurnsRFOffThoughNobodyReads(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "run")
	run := unread(t, "run", silence(t, "a", time.Hour), "--out", dir, "--set", "mcx.bootstrap=preshared", "--realtime",
		"--set", "gnss.driver=none")
	run.Stderr = run.Stdout
	testenv.Check(t, run.Start())
	for giveUp := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		journal, _ := os.ReadFile(filepath.Join(dir, record.JournalName))
		if strings.Contains(string(journal), `"step":"hush"`) {
			break
		}
		if time.Now().After(giveUp) {
			t.Fatalf("the case never got to its step:\n%s", journal)
		}
	}
	testenv.Check(t, run.Process.Signal(syscall.SIGTERM))
	endsWith(t, run, exitInterrupted)
	_, postamble, _ := strings.Cut(string(fileBytes(t, dir, record.JournalName)), `"step":"postamble"`)
	testenv.Contains(t, postamble, "CELL:STATe OFF", `"run_end"`)
}

func TestServeAnswersThoughNobodyReads(t *testing.T) {
	t.Parallel()
	addr := testenv.FreeAddr(t).String()
	serve := unread(t, "serve", "--verbose", "--set", "ims.listen="+addr)
	serve.Stderr = serve.Stdout
	testenv.Check(t, serve.Start())
	answersOptions(t, addr, 1200)
	testenv.Check(t, serve.Process.Signal(syscall.SIGINT))
	endsWith(t, serve, exitInterrupted)
}

func TestAWorkerWorksThoughNobodyReads(t *testing.T) {
	t.Parallel()
	url := testenv.StartNATS(t).URL()
	worker := unread(t, workerArgs(url, "phone", "one")...)
	worker.Stderr = worker.Stdout
	testenv.Check(t, worker.Start())
	start(t, "run", "--nats", url, "--handset", "phone", shortCase(t, "a")).ends(exitPassed)
	testenv.Check(t, worker.Process.Signal(syscall.SIGTERM))
	endsWith(t, worker, exitInterrupted)
}
