package ipsec

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

// benchRuns are the arguments of `mcxbench run`, by the name of their capture.
var benchRuns = map[string]string{
	"udp":     "extra/mcvideo-authorisation extra/mcptt-authorisation",
	"tcp":     "mcvideo/6.1.1.2 --set virtual.variations=tcp",
	"renewed": "mcvideo/6.9.2 --set virtual.variations=used-usim,reregisters",
	"gcm":     "mcptt/6.3.2 --set virtual.variations=offers-gcm --set ims.encryption=aes-gcm",
	"gmac":    "mcptt/6.3.2 --set virtual.variations=offers-gcm,tcp --set ims.integrity=aes-gmac",
	// The handset must pass over the first mechanism of the SS, which it has not offered.
	"second": "mcptt/6.3.2 --set ims.integrity=hmac-md5-96 --set ims.encryption=null",
}

// TestBenchInQEMU runs the virtual bench with ESP between its handset and the SS.
func TestBenchInQEMU(t *testing.T) {
	guest := testenv.NewGuest(t)
	tshark := testenv.Program(t, "tshark", "tshark")
	guest.Build("mcxbench", "./cmd/mcxbench")
	guest.BuildTests("ipsec.test", "./internal/ipsec")
	_, out := guest.Run(capturesVariable + "=/out ipsec.test -test.v -test.run TestBenchUnderESP")
	for name := range benchRuns {
		printed, err := exec.Command(tshark, "-n", "-r", filepath.Join(out, name+".pcap"), "-Y", "esp || sip", "-o", "udp.try_heuristic_first:TRUE",
			"-T", "fields", "-e", "ip.proto", "-e", "sip.CSeq.method", "-e", "sip.Status-Code").Output()
		testenv.Check(t, err)
		seen := map[string]int{}
		for line := range strings.Lines(string(printed)) {
			if fields := strings.Fields(line); fields[0] == "50" {
				seen["ESP"]++
			} else {
				seen[strings.Join(fields[1:], " ")]++
			}
		}
		t.Log(name, seen)
		if len(seen) != 3 || seen["ESP"] == 0 || seen["REGISTER"] == 0 || seen["REGISTER"] != seen["REGISTER 401"] {
			t.Errorf("%s: want ESP, and in clear only a REGISTER for each 401; got %v", name, seen)
		}
	}
}

func TestBenchUnderESP(t *testing.T) {
	for name, args := range benchRuns {
		t.Run(name, func(t *testing.T) {
			h := newHost(t)
			h.allowESPOnLoopback()
			defer h.capture("lo", name)()
			printed, err := exec.Command("mcxbench", append([]string{"run", "--set", "ims.ipsec=true", "--out", t.TempDir()}, strings.Fields(args)...)...).CombinedOutput()
			t.Logf("%s", printed)
			if err != nil {
				t.Error(err)
			}
			h.holds(0, 0)
		})
	}
}
