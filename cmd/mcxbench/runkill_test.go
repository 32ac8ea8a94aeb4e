//go:build unix

package main

import (
	"bytes"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/gopacket/gopacket/pcapgo"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

const killSeed = "KILL_MCXBENCH_WITH_SEED"

// fuse is a console that kills its process a moment after one of its lines. It lets only a few more
// lines through, so that a busy machine cannot finish the plan first.
type fuse struct {
	lines int
	delay time.Duration
}

func (f *fuse) Write(p []byte) (int, error) {
	switch f.lines--; f.lines {
	case 0:
		time.AfterFunc(f.delay, func() { _ = syscall.Kill(os.Getpid(), syscall.SIGKILL) })
	case -3:
		select {}
	}
	return len(p), nil
}

func TestKilledAtFiftyPointsAndResumed(t *testing.T) {
	if seed, err := strconv.ParseUint(os.Getenv(killSeed), 10, 64); err == nil {
		dice := rand.New(rand.NewPCG(seed, 0))
		os.Exit(execute(t.Context(), flag.Args(), os.Stdin, &fuse{1 + dice.IntN(10), time.Duration(dice.IntN(3000)) * time.Microsecond}, os.Stderr))
	}
	const kills, rounds = 50, 35
	var points sync.Map // a store keeps one of each
	store := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if body, err := io.ReadAll(r.Body); err == nil {
			for line := range strings.Lines(string(body)) {
				points.Store(strings.TrimSpace(line), true)
			}
		}
		w.WriteHeader(http.StatusNoContent)
	}))
	defer store.Close()
	dir := filepath.Join(t.TempDir(), "run")
	quiet := func(id string) string { // with no instruments, so that fifty replays stay short
		return testenv.File(t, id+".yaml", "{id: "+id+", title: t, service: mcptt, purposes: {1: p}, steps: {purposes: 1, expect_silence: 1s}}")
	}
	args := []string{"run", quiet("a"), quiet("b"), "--out", dir, "--repeat", fmt.Sprint(rounds), "--shuffle", "1",
		"--set", "mcx.bootstrap=preshared", "--set", "cells.driver=none", "--set", "gnss.driver=none", "--set", "influx.url=" + store.URL, "--set", "influx.bucket=b"}
	var synced []byte
	for seed := range uint64(kills) {
		run := exec.CommandContext(t.Context(), os.Args[0], append([]string{"-test.run=^" + t.Name() + "$", "--"}, args...)...)
		run.Env, args = append(os.Environ(), fmt.Sprint(killSeed, "=", seed)), []string{"run", "--resume", dir}
		if out, err := run.CombinedOutput(); run.ProcessState.ExitCode() != -1 {
			t.Fatalf("seed %d: it was not killed: %v\n%s", seed, err, out)
		}
		name := filepath.Join(dir, record.JournalName)
		journal, err := os.ReadFile(name)
		testenv.Check(t, err)
		if !bytes.HasPrefix(journal, synced) {
			t.Fatalf("seed %d: a finished case has left the journal", seed)
		}
		if end := bytes.LastIndex(journal, []byte(`"case_end"`)); end >= 0 {
			synced = journal[:end+bytes.IndexByte(journal[end:], '\n')+1]
		}
		if seed%2 == 1 { // a power cut also tears what was not synced
			testenv.Check(t, os.Truncate(name, int64(len(synced)+rand.New(rand.NewPCG(seed, 1)).IntN(len(journal)-len(synced)+1))))
		}
		if _, err := os.Stat(filepath.Join(dir, "result.json")); err == nil {
			readResult(t, dir)
		}
	}
	if len(synced) == 0 {
		t.Error("no case ended between the kills")
	}
	resumed(t, dir).ends(0, fmt.Sprint(2*rounds, " pass"))

	r, ended := readResult(t, dir), map[string]int{}
	for _, c := range r.Cases {
		if ended[fmt.Sprint(c.ID, c.Round)]++; c.Attempt != c.Round+1 || len(c.Steps) != 3 {
			t.Errorf("not whole: %+v", c)
		}
	}
	if len(r.Cases) != 2*rounds || len(ended) != 2*rounds || !r.Finished || len(r.NotRun) > 0 {
		t.Errorf("%d attempts; finished: %v; ended: %v", len(r.Cases), r.Finished, ended)
	}
	read := func(name string) []byte {
		data, err := os.ReadFile(filepath.Join(dir, name))
		testenv.Check(t, err)
		return data
	}
	var junit struct {
		Cases []struct{} `xml:"testsuite>testcase"`
	}
	testenv.Check(t, xml.Unmarshal(read("junit.xml"), &junit))
	testenv.Contains(t, string(read("report.html")), "<title>")
	missing, stored := 0, 0
	testenv.Check(t, record.Replay(dir, record.SinkFunc(func(e record.Event) {
		if e.SIP != nil {
			missing++
		}
	})))
	capture, err := pcapgo.NewNgReader(bytes.NewReader(read("capture.pcapng")), pcapgo.DefaultNgReaderOptions)
	for err == nil {
		if _, _, err = capture.ReadPacketData(); err == nil {
			missing--
		}
	}
	points.Range(func(_, _ any) bool { stored++; return true })
	if due := pointsDue(t, dir); len(junit.Cases) != 2*rounds || !errors.Is(err, io.EOF) || missing > 0 || stored != due {
		t.Errorf("%d JUnit cases; the capture lacks %d packets and ends with %v; %d of %d points", len(junit.Cases), missing, err, stored, due)
	}
}

func TestAFullDiskStopsTheRunAndLosesNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	// The limit on the size of a file makes a write fail half-way, as a full disk does.
	run := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -f 400 && exec "$@"`, "sh", os.Args[0], "run", shortCase(t, "a"), "--repeat", "16", "--out", dir,
		"--set", "mcx.bootstrap=preshared")
	run.Env = append(os.Environ(), asProgram+"=1")
	out, _ := run.CombinedOutput()
	testenv.Contains(t, string(out), "PASS ", "Stopped: the journal cannot be written", "file too large", "are incomplete")
	if run.ProcessState.ExitCode() != exitUndecided || bytes.Contains(out, []byte("FAIL")) || bytes.Contains(out, []byte("RF MAY")) {
		t.Errorf("status %d:\n%s", run.ProcessState.ExitCode(), out)
	}
	resumed(t, dir).ends(0, "16 pass").verdicts(strings.TrimSpace(strings.Repeat("pass ", 16)))
}

func TestTheLockNamesItsHolderAndDiesWithIt(t *testing.T) {
	dir, args := t.TempDir(), []string{"run", "mcptt/6.3.2", "--config", ipOnly, "--set", "ims.listen=" + testenv.FreeAddr(t).String()}
	holder := spawn(t, append(args, "--out", dir)...).await("for REGISTER")
	args = append(args, "--set", "timeouts.preamble=1ms")
	if _, err := os.Stat(start(t, args...).ends(3, "is in use by", fmt.Sprint("process ", holder.Process.Pid), dir).dir); err == nil {
		t.Error("the run that was refused left a folder")
	}
	testenv.Check(t, holder.Process.Kill())
	<-holder.done
	start(t, args...).ends(3).verdicts("inconc")
}
