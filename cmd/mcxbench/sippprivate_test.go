package main

import (
	"testing"

	"mcxbench/internal/testenv"
)

// twoPrivateCalls has the calls of mcvideo/6.2.4 and 6.2.7, without the steps that need a user.
const twoPrivateCalls = `{id: private, title: t, service: mcvideo, purposes: {1: terminated, 2: originated}, steps: [
	{purposes: 1, ct_call: {private: call, without_control: true}}, {purposes: 1, ct_release: },
	{purposes: 2, co_call: {private: call, manual: true, option: c}}, {purposes: 2, co_release: }]}`

func TestSIPpTakesAPrivateCallAndMakesOne(t *testing.T) {
	t.Parallel()
	calls := testenv.File(t, "private.yaml", twoPrivateCalls)
	for called, c := range map[string]struct {
		status int
		text   string
	}{
		"user-b": {0, "1 pass, 2 pass"},
		"user-c": {1, `got "sip:mcvideo-user-c@example.org"`},
	} {
		t.Run(called, func(t *testing.T) {
			t.Parallel()
			program, server := testenv.Program(t, "sipp", "sip-tester"), testenv.FreeAddr(t)
			run := start(t, "run", calls, "--config", testenv.Shared(t, "ip-only.yaml"), "--set", "mcx.encrypt_xml=false",
				"--set", "media.hold=10ms", "--set", "ims.listen="+server.String())
			run.await("for REGISTER")
			sipp(t, program, server, "private.xml", "-key", "called", called)
			run.ends(c.status, c.text, "a private call has no PCK")
		})
	}
}
