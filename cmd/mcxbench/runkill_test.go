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

	"mcxbench/bench"
	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
	"mcxbench/scenarios"
)

const killSeed = "KILL_MCXBENCH_WITH_SEED"

// fuse kills its process a moment after one of its ticks. It lets only a few more ticks pass, so that
// a busy machine cannot finish the plan first.
type fuse struct {
	ticks int
	delay time.Duration
}

func (f *fuse) tick() {
	switch f.ticks--; f.ticks {
	case 0:
		time.AfterFunc(f.delay, func() { _ = syscall.Kill(os.Getpid(), syscall.SIGKILL) })
	case -2:
		select {}
	}
}

// runWithFuse is the run command. The fuse ticks as the cases are chosen, and before each step.
func runWithFuse(t *testing.T, f *fuse, dir string, cases, sets []string) {
	run, order := bench.Resume[meddled], bench.Order{}
	if _, err := os.Stat(filepath.Join(dir, "plan.json")); err != nil {
		run = bench.RunPlan[meddled]
		order = bench.Order{Sets: sets, Plan: bench.Plan{Cases: cases, Repeat: killedRounds, Shuffle: new(uint64(1))}}
	}
	chosen := sync.OnceFunc(f.tick)
	_, err := run(t.Context(), order, func(patterns ...string) (list []meddled, err error) {
		cases, err := scenarios.Select(patterns...)
		for _, c := range cases {
			list = append(list, meddled{c, func(engine.Step) error { f.tick(); return nil }})
		}
		if len(cases) > 1 {
			chosen()
		}
		return list, err
	}, bench.Options{Dir: dir})
	t.Fatal("the run has ended: ", err)
}

const killedRounds = 52

func TestKilledAtFiftyPointsAndResumed(t *testing.T) {
	if seed, err := strconv.ParseUint(os.Getenv(killSeed), 10, 64); err == nil {
		dice, args := rand.New(rand.NewPCG(seed, 0)), flag.Args()
		f := &fuse{1 + dice.IntN(4), time.Duration(dice.IntN(5000)) * time.Microsecond}
		runWithFuse(t, f, args[0], args[1:3], args[3:])
	}
	const kills, rounds = 50, killedRounds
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
	args := []string{dir, quiet("a"), quiet("b"),
		"mcx.bootstrap=preshared", "cells.driver=none", "gnss.driver=none", "influx.url=" + store.URL, "influx.bucket=b"}
	var synced []byte
	for seed := range uint64(kills) {
		run := exec.CommandContext(t.Context(), os.Args[0], append([]string{"-test.run=^" + t.Name() + "$", "--"}, args...)...)
		run.Env = append(os.Environ(), fmt.Sprint(killSeed, "=", seed))
		if out, err := run.CombinedOutput(); run.ProcessState.ExitCode() != -1 {
			t.Fatalf("seed %d: it was not killed: %v\n%s", seed, err, out)
		}
		name := filepath.Join(dir, record.JournalName)
		journal, err := os.ReadFile(name)
		if len(journal) == 0 && len(synced) == 0 { // killed before its first event
			continue
		}
		testenv.Check(t, err)
		testenv.Contains(t, string(fileBytes(t, dir, "junit.xml")), `<error type="error" message="the run has not ended`)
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
