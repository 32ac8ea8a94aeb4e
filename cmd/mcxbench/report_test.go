package main

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/testenv/browser"
)

func TestReportMakesTheOutputsAgain(t *testing.T) {
	dir := start(t, "run", "mcptt/6.3.2", "mcvideo/6.1.1.3", "--set", "virtual.faults=wrong-report-id").ends(1).dir
	before := map[string][]byte{}
	for _, name := range []string{"report.html", "result.json", "junit.xml", "capture.pcapng", "capture-clear.pcapng", "SHA256SUMS"} {
		data, err := os.ReadFile(filepath.Join(dir, name))
		testenv.Check(t, err)
		testenv.Check(t, os.Remove(filepath.Join(dir, name)))
		before[name] = data
	}
	start(t, "report", dir).ends(0, "report.html")
	for name, want := range before {
		if got, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s differs: %v", name, err)
		}
	}
}

func TestReportOfNoRunWritesNothing(t *testing.T) {
	empty := t.TempDir()
	start(t, "report", empty).ends(2, "holds no run")
	start(t, "report", "").ends(2, "give the folder of a run")
	if left, _ := os.ReadDir(empty); len(left) > 0 {
		t.Errorf("it left %v", left)
	}
}

func TestReportPushes(t *testing.T) {
	dir := start(t, "run", "mcvideo/6.9.1").ends(0).dir
	start(t, "report", dir, "--push").ends(2, "influx.url")
	start(t, "report", dir, "--set", "influx.bucket=bench").ends(2, "only for --push")
	db := testenv.StartInflux(t, "t0ken")
	push := func(token string) *command {
		return start(t, "report", dir, "--push", "--set", "influx.url="+db.URL, "--set", "influx.org=lab", "--set", "influx.bucket=bench", "--set", "influx.token="+token)
	}
	push("wr0ng").ends(3, "InfluxDB at")
	for range 2 {
		push("t0ken").ends(0, "points to InfluxDB")
		if got := fmt.Sprintf("%s", db.Query(`SELECT "case", verdict, attempt FROM mcxbench_case`)); got != `[["mcvideo/6.9.1" "pass" 1]]` {
			t.Errorf("the store has %s", got)
		}
	}
}

func TestAMessageThatNeverCameHasItsWindow(t *testing.T) {
	dir := start(t, "run", "mcvideo/6.9.1", "--set", "virtual.faults=slow-timers", "--set", "timeouts.response=1s").ends(1).dir
	html, err := os.ReadFile(filepath.Join(dir, "report.html"))
	testenv.Check(t, err)
	testenv.Contains(t, string(html), "wanted at 18.0 s to 22.0 s; never came")
}

func TestReportInChromium(t *testing.T) {
	tab := browser.Start(t)
	open := func(dir string) {
		tab.OpenFile(filepath.Join(dir, "report.html"))
	}

	open(start(t, "run", "mcvideo/6.9.*", "mcvideo/6.1.1.[34]", "mcptt/6.3.2-update", "--set", "virtual.faults=interval-not-reset,stale-position,no-end-ack").ends(1).dir)
	tab.Fits("report")
	testenv.Contains(t, tab.Text("#virtual"), "Virtual run", "interval-not-reset")
	testenv.Contains(t, tab.Text("#states"), "3 fail", "2 pass")
	testenv.Contains(t, tab.Text(".problem"), "Step 15-17, purpose 2", "TS 24.281 18.3.4.1", "wanted at 18.0 s to 22.0 s; came at 15.0", "Simulated 35.7441")
	testenv.Contains(t, tab.Text(".problem .got"), "15.0 s after t_MinimumReportInterval started", "35.744163, 139.695829", "99.9 m off", "nothing")
	testenv.Contains(t, tab.Text(".problem .finding"), "Ack of Transmission End Response")
	testenv.Contains(t, tab.Text(".problem .want"), "18.0 s to 22.0 s", "within 10s")
	testenv.Contains(t, tab.Text(".cases .purpose"), "TP2 fail\nTP3 inconc")
	testenv.Contains(t, tab.Text("#bench + table, #deviations"), "SMBV100B", "firmware virtual", "(every case)")
	const early = `document.querySelector(".problem .timer i").getBoundingClientRect().right < document.querySelector(".problem .timer span").getBoundingClientRect().left`
	if tab.Eval(early) != "true" {
		t.Error("the early report is not drawn before its window")
	}

	tab.Click(".problem:last-of-type .whole")
	tab.Await(".attempt[open] .control", "Transmission Granted")
	tab.Fits("ladder")
	for lane, message := range map[string]string{".at": "AT+CFUN=1 · OK", ".scpi": "cells: ", ".sip": "200 OK (INVITE)", ".http": "POST /idms/token", ".control": "video: "} {
		testenv.Contains(t, tab.Text(".attempt[open] details"+lane), message)
	}
	tab.Click(".attempt[open] .check summary")
	tab.Await(".attempt[open] .check[open] .held", "Held")
	tab.Fits("table")
	tab.Click(".attempt[open] .control summary")
	tab.Await(".attempt[open] .control pre", "Transmission Indicator")
	tab.Click(".attempt[open] .sip summary")
	tab.Await(".attempt[open] .sip pre", "Call-ID: ")
	tab.Fits("message")
	tab.Click(".problem .sip.in summary")
	tab.Await(".problem .sip.in > pre", "latitude>")
	if text := tab.Text(".problem .sip.in > pre"); strings.Contains(text, "CipherValue") {
		t.Errorf("the report is not shown decrypted:\n%s", text)
	}

	// A handset of the test's own sends HTML.
	const markup = `</pre><script>document.title="run"</script><img src=x id=planted>`
	addr := testenv.FreeAddr(t)
	run := start(t, "run", "mcptt/6.3.2", "--config", ipOnly, "--set", "ims.listen="+addr.String())
	run.await("waiting up to")
	handset, err := net.Dial("udp", addr.String())
	testenv.Check(t, err)
	defer func() { _ = handset.Close() }()
	_, err = fmt.Fprintf(handset, strings.ReplaceAll(`OPTIONS sip:example.org SIP/2.0
Via: SIP/2.0/UDP %s;branch=z9hG4bK1
From: <sip:a@example.org>;tag=1
To: <sip:example.org>
Call-ID: 1
CSeq: 1 OPTIONS
Content-Type: text/html
Content-Length: %d

%s`, "\n", "\r\n"), handset.LocalAddr(), len(markup), markup)
	testenv.Check(t, err)
	_, err = handset.Read(make([]byte, 4096))
	testenv.Check(t, err)
	run.interrupt()
	open(run.ends(exitInterrupted).dir)
	tab.Click(".cases .entry")
	tab.Click(".attempt[open] .sip.in summary")
	tab.Await(".attempt[open] .sip pre", markup)
	if got := tab.Eval(`document.querySelectorAll("script, img, #virtual").length`); got != "0" {
		t.Errorf("%s elements came from the handset's message, or call a real run virtual", got)
	}
}
