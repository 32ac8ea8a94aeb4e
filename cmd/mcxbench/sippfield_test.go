package main

import (
	"encoding/json"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func scenarioFile(t *testing.T, name string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("testdata", name))
	testenv.Check(t, err)
	return path
}

// anotherPhone has a second SIPp refused once, and then keeps it trying until the test ends.
func anotherPhone(t *testing.T, program string, server netip.AddrPort) {
	t.Helper()
	phone := func(extra ...string) *exec.Cmd {
		args := []string{
			server.String(), "-sf", scenarioFile(t, "another-phone.xml"), "-nostdin",
			"-i", "127.0.0.2", "-ci", "127.0.0.2", "-mi", "127.0.0.2", "-p", fmt.Sprint(testenv.FreeAddr(t).Port()),
		}
		c := exec.CommandContext(t.Context(), program, append(args, extra...)...)
		c.Dir = t.TempDir()
		return c
	}
	if out, err := phone("-m", "1").CombinedOutput(); err != nil {
		t.Fatalf("the other phone was not refused: %v\n%s", err, out)
	}
	trying := phone("-r", "100")
	testenv.Check(t, trying.Start())
	t.Cleanup(func() { _ = trying.Wait() })
}

func TestSIPpAffiliatesByItselfBesideAnotherPhone(t *testing.T) {
	const videoLocation = `{id: location, title: t, service: mcvideo, purposes: {1: p}, steps: [{request_location: {id: "1"}},
		{purposes: 1, expect_location_report: {report_id: "1", only: [serving_ecgi, neighbouring_ecgi, mbms_sa_id, mbsfn_area, coordinate]}}]}`
	for name, c := range map[string]struct {
		id, service, scenario string
		strict                bool
	}{
		"MCPTT location":   {"mcptt/6.3.2-update", "MCPTT", "location.xml", false},
		"MCVideo location": {testenv.File(t, "location.yaml", videoLocation), "MCVideo", "location.xml", false},
		"MCVideo calls":    {testenv.File(t, "calls.yaml", twoCalls), "MCVideo", "calls.xml", false},
		"strict":           {"mcptt/6.3.2-update", "MCPTT", "location.xml", true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			program, server := testenv.Program(t, "sipp", "sip-tester"), testenv.FreeAddr(t)
			run := start(t, "run", c.id, "--config", testenv.Shared(t, "ip-only.yaml"), fmt.Sprint("--strict=", c.strict),
				"--set", "mcx.encrypt_xml=false", "--set", "ims.listen="+server.String())
			run.await("for REGISTER")
			anotherPhone(t, program, server)
			sipp(t, program, server, c.scenario, "-sf", scenarioFile(t, "affiliates.xml"), "-key", "mc", strings.ToLower(c.service),
				"-key", "suffix", "", "-key", "invite_seq", "1", "-key", "bye_seq", "2")

			remarks := []string{
				"the client subscribes to " + c.service + " affiliations by itself",
				"the client publishes its " + c.service + " affiliations by itself",
			}
			const note = "REGISTER sip:ims.mnc001.mcc001.3gppnetwork.org from 127.0.0.2 is not taken for the MCX client's"
			if c.strict {
				run.ends(exitUndecided, "INCONC", "strict: every checked step held, but there is a remark: "+remarks[0])
			} else {
				run.ends(0, "PASS", remarks[0], remarks[1], note)
			}
			read := func(name string) string {
				data, err := os.ReadFile(filepath.Join(run.dir, name))
				testenv.Check(t, err)
				return string(data)
			}
			var result struct {
				Cases []struct{ Remarks, Notes []string }
			}
			testenv.Check(t, json.Unmarshal([]byte(read("result.json")), &result))
			got := result.Cases[0]
			got.Remarks = slices.DeleteFunc(got.Remarks, func(remark string) bool {
				return strings.Contains(remark, "no audio and no video came") // SIPp sends no media
			})
			if fmt.Sprint(got.Remarks) != fmt.Sprint(remarks) || len(got.Notes) != 1 {
				t.Errorf("result.json has %q", got)
			}
			testenv.Contains(t, read("junit.xml"), remarks...)
			testenv.Contains(t, read("report.html"), append(remarks, "127.0.0.2")...)
		})
	}
}

func TestServeServesSIPpsAffiliation(t *testing.T) {
	program, server := testenv.Program(t, "sipp", "sip-tester"), testenv.FreeAddr(t)
	serve := start(t, "serve", "--set", "ims.listen="+server.String(), "--request-every", "50ms")
	serve.await("listening")
	sipp(t, program, server, "location.xml", "-sf", scenarioFile(t, "affiliates.xml"), "-key", "suffix", "")
	serve.await("at 35.689489, 139.691709") // SIPp reports only once it is affiliated
	serve.interrupt()
	serve.ends(130, "the client publishes its MCPTT affiliations by itself")
}
