package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"testing"

	"mcxbench/internal/testenv"
)

// hangUp, as a reply, ends the connection once the command has taken effect.
const hangUp = "hang up"

// modem serves a modem with a state, and returns its port and all that it was sent.
// It takes a command's reply from odd, if that has one, and then does not act on the command.
func modem(t *testing.T, greeting string, odd func(command string, n int) (reply string, has bool)) (string, *testenv.Output) {
	var mu sync.Mutex
	heard, times := &testenv.Output{}, map[string]int{}
	state := map[string]string{"+CFUN": "1", "+CATM": "0", "+CMEE": "0", "+CEREG": "0,1", "+CPIN": "READY"}
	replyTo := func(command string) string {
		mu.Lock()
		defer mu.Unlock()
		_, _ = fmt.Fprintln(heard, command)
		times[command]++
		reply, has := odd(command, times[command])
		if has && reply != hangUp {
			return reply
		}
		name, value, sets := strings.Cut(strings.TrimPrefix(command, "AT"), "=")
		name, asks := strings.CutSuffix(name, "?")
		if sets {
			state[name] = value
		}
		switch {
		case has:
			return hangUp
		case asks:
			return "\r\n" + name + ": " + state[name] + "\r\n\r\nOK\r\n"
		case name == "+CGMM":
			return "\r\n$GPGSV,1,1,00*79\r\n\r\nM1\r\n\r\nOK\r\n"
		}
		return "\r\nOK\r\n"
	}
	port := onLoopback(t, func(conn net.Conn) {
		_, _ = io.WriteString(conn, greeting)
		in := bufio.NewReader(conn)
		for line, err := in.ReadString('\r'); err == nil; line, err = in.ReadString('\r') {
			reply := replyTo(strings.TrimSpace(line))
			if reply == hangUp {
				return
			}
			_, _ = io.WriteString(conn, reply)
		}
	})
	return fmt.Sprint("tcp://127.0.0.1:", port), heard
}

// replies gives one reply to each command that begins so.
func replies(start, reply string) func(string, int) (string, bool) {
	return func(command string, _ int) (string, bool) { return reply, strings.HasPrefix(command, start) }
}

const samsungRefusal = "\r\n+CME Error:PACM(AP),NOT_ALLOWED_CRO\r\n\r\nOK\r\n"

func TestATOnAPortWithOthersOnIt(t *testing.T) {
	greeting := "\xff\xfb\x03\xff\xfd\x00\r\nser2net port 2000 device /dev/ttyS0 [9600N81] (Debian GNU/Linux)\r\n\r\n"
	port, heard := modem(t, greeting, replies("AT+CUTCR", samsungRefusal))
	c := start(t, "at", "--port", port, "AT+CGMM", "AT+CUTCR", "AT+CPIN?").ends(1, "NOT_ALLOWED_CRO", "$GPGSV")
	if c.stdout.String() != "M1\n+CPIN: READY\n" || strings.Contains(c.stderr.String(), "ser2net") {
		t.Errorf("stdout %q, stderr %q", &c.stdout, &c.stderr)
	}
	if heard.String() != "AT+CGMM\nAT+CUTCR\nAT+CPIN?\n" {
		t.Errorf("it sent %q", heard)
	}
}

// The case needs no client, so its verdict hangs on the modem alone.
func TestModemsInARun(t *testing.T) {
	file := testenv.File(t, "c.yaml", `id: lab/modem
title: Reset
service: mcptt
preamble: {until_attach: true}
purposes: {1: The modem tells its model}
steps:
- reset_utc_and_location:
- {purposes: [1], send_at: {command: AT+CGMM, expect: M1}}
`)
	losesFirst := func(command string, n int) (string, bool) { return "", command == "ATE0" && n == 1 }
	for name, c := range map[string]struct {
		odd             func(string, int) (string, bool)
		verdict, reason string
	}{
		"the first ATE0 is lost":   {losesFirst, "pass", ""},
		"the port goes":            {replies("AT+CFUN=1", hangUp), "pass", ""},
		"a refusal, and then OK":   {replies("AT+CUTCR", samsungRefusal), "skipped", "nobody can do it"},
		"test mode stays off":      {replies("AT+CATM=", "\r\nOK\r\n"), "skipped", "nobody can do it"},
		"the radio stays on":       {replies("AT+CFUN=", "\r\nOK\r\n"), "inconc", "the radio is still on"},
		"the radio takes too long": {replies("AT+CFUN=4", ""), "error", "timeouts.at"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			port, _ := modem(t, "", c.odd)
			run := start(t, "run", file, "--config", ipOnly, "--set", "ims.listen=127.0.0.1:0",
				"--set", "ue.at.port="+port, "--set", "timeouts.at=1s")
			<-run.done
			if got := readResult(t, run.dir).Cases[0]; string(got.Verdict) != c.verdict || !strings.Contains(got.Reason, c.reason) {
				t.Errorf("got %s: %s", got.Verdict, got.Reason)
			}
		})
	}
}
