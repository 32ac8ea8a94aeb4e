package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"mcxbench/internal/clock"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/virtual/cmw500"
	"mcxbench/internal/virtual/smbv"
)

// device serves lines that end in terminator, and returns its address and all that it was sent.
func device(t *testing.T, terminator byte, reply func(line string) string) (address string, heard *testenv.Output) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testenv.Check(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	heard = &testenv.Output{}
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			for in := bufio.NewReader(conn); err == nil; {
				var line string
				if line, err = in.ReadString(terminator); err == nil {
					_, _ = io.WriteString(heard, line)
					_, err = io.WriteString(conn, reply(strings.TrimSpace(line)))
				}
			}
			_ = conn.Close()
		}
	}()
	return listener.Addr().String(), heard
}

func resource(address string) string {
	return "TCPIP::" + strings.Replace(address, ":", "::", 1) + "::SOCKET"
}

func TestATSendsOnlyWhatItIsGiven(t *testing.T) {
	address, heard := device(t, '\r', func(line string) string {
		return map[string]string{"AT+CIMI": "\r\n+CSCON: 1\r\n\r\n001010000000001\r\n\r\nOK\r\n", "AT+CPIN?": "\r\n+CME ERROR: 10\r\n"}[line]
	})
	c := start(t, "at", "--port", "tcp://"+address, "AT+CPIN?", "AT+CIMI").ends(1, "SIM not inserted")
	if c.stdout.String() != "001010000000001\n" || !strings.Contains(c.stderr.String(), "+CSCON: 1\n") || heard.String() != "AT+CPIN?\rAT+CIMI\r" {
		t.Errorf("stdout %q, stderr %q, sent %q", &c.stdout, &c.stderr, heard)
	}
	start(t, "at", "--port", "tcp://"+address, "--timeout", "50ms", "AT").ends(3, "no final result")
}

func TestSCPISendsOnlyWhatItIsGiven(t *testing.T) {
	address, heard := device(t, '\n', func(line string) string { return map[string]string{"*IDN?": "Acme\n", "DATA?": "#13a\nb\r\n"}[line] })
	c := start(t, "scpi", "--resource", resource(address), "OUTP 1", "DATA?", "*IDN?").ends(0)
	if c.stdout.String() != "a\nb\nAcme\n" || heard.String() != "OUTP 1\nDATA?\n*IDN?\n" {
		t.Errorf("stdout %q, sent %q", &c.stdout, heard)
	}
}

func TestABrokenBenchIsAnError(t *testing.T) {
	hanging, _ := device(t, '\n', func(string) string { return "" })
	complaining := []string{`-203,"Command protected; option missing"` + "\n", "0,\"No error\"\n"}
	erring, _ := device(t, '\n', func(line string) string {
		if strings.HasPrefix(line, "SYST") {
			complaining[0], complaining[1] = complaining[1], complaining[0]
			return complaining[1]
		}
		return map[string]string{"*IDN?": "Rohde&Schwarz,CMW,0,0\n"}[line]
	})
	taken, _ := device(t, '\n', func(string) string { return "" })
	for _, c := range [][]string{
		{"ue.at.port=" + filepath.Join(t.TempDir(), "ttyUSB9"), "ttyUSB9 does not exist: check the cable"},
		{"ue.at.port=tcp://" + hanging + " timeouts.at=50ms", "check that this is the handset's AT port"},
		{"cells.driver=cmw500 cells.resource=" + resource(testenv.FreeAddr(t).String()), "check that the instrument is on"},
		{"cells.driver=cmw500 timeouts.scpi=50ms cells.resource=" + resource(hanging), "*IDN? at TCPIP", "no answer within 50ms"},
		{"cells.driver=cmw500 cells.resource=" + resource(erring), "error -203, Command protected; option missing"},
		{"gnss.driver=smbv100b gnss.resource=" + resource(erring), "this driver is for the SMBV100B"},
		{"ims.listen=" + taken, "the SS cannot listen"},
	} {
		args := []string{"run", "mcptt/*", "--config", ipOnly, "--set", "ims.listen=127.0.0.1:0"}
		for set := range strings.FieldsSeq(c[0]) {
			args = append(args, "--set", set)
		}
		start(t, args...).ends(3, c[1:]...).verdicts("error error")
	}
}

func TestSignalsTurnRFOff(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent these signals")
	}
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		t.Run(fmt.Sprint(signal), func(t *testing.T) {
			t.Parallel()
			cells, err := cmw500.Start(air.Setup{Clock: clock.Wall{}}, true)
			testenv.Check(t, err)
			defer cells.Close()
			gnss, err := smbv.Start(air.SkySetup{Clock: clock.Wall{}}, true)
			testenv.Check(t, err)
			defer gnss.Close()
			radiating := func() string {
				_, fix := gnss.Fix()
				return fmt.Sprint(len(cells.Cells()), fix)
			}

			dir := t.TempDir()
			run := spawn(t, "run", "mcvideo/6.9.1", "mcptt/6.3.2", "--out", dir, "--config", ipOnly, "--set", "ims.listen=127.0.0.1:0",
				"--set", "cells.driver=cmw500", "--set", "cells.resource="+cells.Resource(), "--set", "gnss.driver=smbv100b", "--set", "gnss.resource="+gnss.Resource())
			run.await("for the handset to attach")
			before := radiating()
			testenv.Check(t, run.Process.Signal(signal))
			_ = run.Process.Signal(signal) // an impatient second one
			<-run.done
			if r := readResult(t, dir); before != "1 true" || radiating() != "0 false" || run.ProcessState.ExitCode() != 130 || !r.Interrupted || r.Cases[0].Verdict != "inconc" || r.Cases[1].Verdict != "skipped" {
				t.Errorf("radiating %s, then %s; status %d:\n%s", before, radiating(), run.ProcessState.ExitCode(), &run.out)
			}
		})
	}
}
