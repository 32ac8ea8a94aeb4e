package capture

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func TestARebuildDuringTheRunLosesNothing(t *testing.T) {
	tshark, dir := testenv.Program(t, "tshark", "tshark"), t.TempDir()
	journal, err := record.CreateJournal(dir)
	testenv.Check(t, err)
	w, err := Create(dir)
	testenv.Check(t, err)
	take := func(e record.Event) {
		e.Time = time.Now()
		journal.Take(e)
		w.Take(e)
	}
	take(record.Event{RunStart: &record.RunStart{Format: record.Format}})
	testenv.Check(t, Rebuild(dir))
	take(record.Event{HTTP: &record.Packet{Transport: "TLS", Local: "127.0.0.1:8443", Remote: "127.0.0.1:40000", Text: "GET /late HTTP/1.1\r\nHost: example.org\r\n\r\n"}})
	testenv.Check(t, journal.Close())
	testenv.Check(t, w.Close())

	out, err := exec.Command(tshark, "-n", "-r", filepath.Join(dir, Name), "-T", "fields", "-e", "http.request.uri").Output()
	testenv.Check(t, err)
	testenv.Contains(t, string(out), "/late")
}

func TestPortsThatComeAgainAfterManyConnections(t *testing.T) {
	tshark, dir := testenv.Program(t, "tshark", "tshark"), t.TempDir()
	w, err := Create(dir)
	testenv.Check(t, err)
	w.Take(record.Event{RunStart: &record.RunStart{}})
	const requests = 3 * maxFlows
	for i := range requests {
		remote := fmt.Sprint("127.0.0.1:", 40000+i%(2*maxFlows))
		w.Take(record.Event{Time: time.Unix(int64(i), 0), HTTP: &record.Packet{Local: "127.0.0.1:80", Remote: remote, Text: "GET /a HTTP/1.1\r\nHost: example.org\r\n\r\n"}})
	}
	testenv.Check(t, w.Close())
	out, err := exec.Command(tshark, "-n", "-r", filepath.Join(dir, Name), "-T", "fields", "-e", "http.request.uri").Output()
	testenv.Check(t, err)
	if read, held := strings.Count(string(out), "/a"), len(w.wire.tcp.recent)+len(w.wire.tcp.older); read != requests || held > 2*maxFlows {
		t.Errorf("tshark reads %d of %d requests; %d flows are held", read, requests, held)
	}
}
