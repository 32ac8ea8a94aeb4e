package main

import (
	"fmt"
	"net/netip"
	"os/exec"
	"slices"
	"testing"

	"mcxbench/internal/testenv"
)

// sipp runs SIPp as the client until the test ends. scenario answers what comes outside the registration.
func sipp(t *testing.T, program string, server netip.AddrPort, scenario string, extra ...string) {
	t.Helper()
	if !slices.Contains(extra, "mc") {
		extra = append(extra, "-key", "mc", "mcptt")
	}
	if !slices.Contains(extra, "-sf") {
		extra = append(extra, "-sf", scenarioFile(t, "register.xml"))
	}
	client := exec.CommandContext(t.Context(), program, slices.Concat([]string{
		server.String(), "-i", "127.0.0.1", "-p", fmt.Sprint(testenv.FreeAddr(t).Port()), "-ci", "127.0.0.1", "-mi", "127.0.0.1", "-m", "1", "-nostdin",
		"-oocsf", scenarioFile(t, scenario),
	}, extra)...)
	var out testenv.Output
	client.Dir, client.Stderr = t.TempDir(), &out
	testenv.Check(t, client.Start())
	t.Cleanup(func() {
		if _ = client.Wait(); t.Failed() {
			t.Log("SIPp:", &out)
		}
	})
}

func TestSIPpAsTheClient(t *testing.T) {
	for name, c := range map[string]struct {
		suffix, transport, auth string
		status                  int
		text                    string
	}{
		"right":           {"", "u1", "none", 0, "PASS"},
		"TCP with digest": {"", "t1", "digest", 0, "PASS"},
		"wrong ReportID":  {"0", "u1", "none", 1, `step 3: ReportID: got "10", want 1 `},
	} {
		t.Run(name, func(t *testing.T) {
			program, server := testenv.Program(t, "sipp", "sip-tester"), testenv.FreeAddr(t)
			// The case runs twice: the second time the client is registered already.
			again := testenv.File(t, "again.yaml", "{id: again, title: t, service: mcptt, purposes: {1: p}, steps: {purposes: 1, configure_location: }}")
			run := start(t, "run", "mcptt/6.3.2-update", again, "--config", testenv.Shared(t, "ip-only.yaml"), "--set", "mcx.encrypt_xml=false",
				"--set", "ims.listen="+server.String(), "--set", "ims.auth="+c.auth, "--set", "identities.password=secret")
			run.await("for REGISTER")
			sipp(t, program, server, "location.xml", "-t", c.transport, "-key", "suffix", c.suffix)
			run.ends(c.status, c.text, "PASS    again", "mcx.encrypt_xml=false")
		})
	}
}

func TestServeConfiguresAndAsksSIPp(t *testing.T) {
	program, server := testenv.Program(t, "sipp", "sip-tester"), testenv.FreeAddr(t)
	serve := start(t, "serve", "--set", "ims.listen="+server.String(), "--request-every", "50ms", "--verbose")
	serve.await("listening")
	sipp(t, program, server, "location.xml", "-key", "suffix", "")
	serve.await("at 35.689489, 139.691709")
	serve.interrupt()
	serve.ends(130, "sip:user-a@ims.example.org registered", `<Configuration ConfigScope="Full">`, "MCPTT NonEmergency report")
}

// twoCalls is a call case without transmission control, which SIPp cannot do.
const twoCalls = `{id: calls, title: t, service: mcvideo, purposes: {1: terminated, 2: originated}, steps: [
	{purposes: 1, ct_call: }, {purposes: 1, ct_release: }, {purposes: 2, co_call: {option: b.i}}, {purposes: 2, co_release: }]}`

func TestSIPpTakesACallAndMakesOne(t *testing.T) {
	t.Parallel()
	calls := testenv.File(t, "calls.yaml", twoCalls)
	for name, c := range map[string]struct {
		inviteSeq, byeSeq string
		status            int
		text              string
	}{
		"right":           {"1", "2", 0, "1 pass, 2 pass"},
		"from CSeq 0":     {"0", "1", 0, "1 pass, 2 pass"}, // RFC 3261 8.1.1.5 allows any
		"CSeq stays at 0": {"0", "0", 1, `CSeq: got "0", want 1`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			program, server := testenv.Program(t, "sipp", "sip-tester"), testenv.FreeAddr(t)
			run := start(t, "run", calls, "--config", testenv.Shared(t, "ip-only.yaml"), "--set", "mcx.encrypt_xml=false", "--set", "ims.listen="+server.String())
			run.await("for REGISTER")
			sipp(t, program, server, "calls.xml", "-key", "invite_seq", c.inviteSeq, "-key", "bye_seq", c.byeSeq)
			run.ends(c.status, c.text)
		})
	}
}
