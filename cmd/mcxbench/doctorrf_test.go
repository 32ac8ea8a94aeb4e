package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
)

// walkChain runs doctor --rf, and returns the command and its folder.
func walkChain(t *testing.T, sets string) (*command, string) {
	dir := filepath.Join(t.TempDir(), "walk")
	args := []string{"doctor", "--rf", "--out", dir}
	for set := range strings.FieldsSeq(sets) {
		args = append(args, "--set", set)
	}
	return start(t, args...), dir
}

func readIn(t *testing.T, dir, name string) string {
	content, err := os.ReadFile(filepath.Join(dir, name))
	testenv.Check(t, err)
	return string(content)
}

// wantRFOff looks at the last thing that each instrument was told.
func wantRFOff(t *testing.T, dir string) {
	t.Helper()
	journal := readIn(t, dir, "journal.jsonl")
	for _, header := range []string{"SIGN1:CELL:STATe", "SIGN2:CELL:STATe", "OUTPut1:STATe"} {
		told := regexp.MustCompile(header+` (\w+)"`).FindAllStringSubmatch(journal, -1)
		if len(told) == 0 || !slices.Contains([]string{"OFF", "0"}, told[len(told)-1][1]) {
			t.Errorf("%s: got %q", header, told)
		}
	}
}

func TestDoctorRFNamesTheBrokenLink(t *testing.T) {
	for _, c := range []struct{ sets, link, advice string }{
		{"virtual.faults=dau-off", "devices", "SOURce:DATA:CONTrol:STATe ON"},
		{"cells.level=-30", "cell on", "Check the keys under cells"},
		{"virtual.pace=slow timeouts.cell=20s", "cell on", "timeouts.cell"},
		{"virtual.faults=rf-cable-open", "attach", "Check the RF cable"},
		{"virtual.faults=other-usim", "attach", "usim.k and usim.opc are those of the card"},
		{"virtual.faults=no-address-pool", "address", "pool of addresses"},
		{"cells.cmw500.pcscf=keep", "P-CSCF", "cells.cmw500.pcscf"},
		{"cells.cmw500.pcscf=192.0.2.7", "P-CSCF", "names [192.0.2.7]"},
		{"virtual.faults=no-route", "first packet", "firewall"},
		{"virtual.faults=never-registers", "registration", "sent no REGISTER"},
		{"virtual.faults=second-cable-open", "second cell", "RF reaches the handset"},
		{"gnss.level=-144", "GNSS on", "gnss.level"},
		{"virtual.faults=stale-position", "GNSS move", "100 m from location #7"},
	} {
		t.Run(c.sets, func(t *testing.T) {
			t.Parallel()
			walk, dir := walkChain(t, c.sets)
			walk.ends(exitUndecided, "Problems: 1.", c.advice)
			// Only the suggestions and the switching off follow the broken link.
			last := regexp.MustCompile(`PROBLEM +` + c.link + ` .*\n(\w+ +suggestion .*\n)*ok +RF +it is off again\n`)
			if !last.MatchString(walk.stdout.String()) {
				t.Errorf("got\n%s", &walk.stdout)
			}
			wantRFOff(t, dir)
		})
	}
}

func TestDoctorRFTimesASlowBenchAndKeepsItsSecrets(t *testing.T) {
	t.Parallel()
	secrets := map[string]string{
		"usim.k": "8d2f6b01c4e7a9355a1b0f6e2d4c7781", "usim.opc": "cd63cb71954a9f4e48a5994e37a02baf",
		"mcx.login.password": "Tr0ub4dor3", "identities.password": "Hunter2Hunter2", "influx.token": "sEcReTtOkEn",
	}
	sets := "virtual.pace=slow gnss.first_fix=20s"
	for key, value := range secrets {
		sets += " " + key + "=" + value
	}
	walk, dir := walkChain(t, sets)
	walk.ends(0, "cell on        60.0 s", "attach         33.2 s", "found it and moved in 41.2 s", "back to Cell 1 8.2 s", "GNSS move      10.",
		"timeouts.cell: 3m5s", "WARNING  suggestion     gnss.first_fix: 1m25s", "Problems: 0.")
	wantRFOff(t, dir)
	testenv.Contains(t, readIn(t, dir, "doctor.txt"), "second cell")
	testenv.Contains(t, readIn(t, dir, "settings.json"), `"virtual.pace": "slow"`)
	files, err := os.ReadDir(dir)
	testenv.Check(t, err)
	for _, file := range slices.DeleteFunc(files, os.DirEntry.IsDir) {
		content := strings.ToLower(readIn(t, dir, file.Name()))
		for key, value := range secrets {
			if strings.Contains(content, strings.ToLower(value)) {
				t.Errorf("%s holds %s", file.Name(), key)
			}
		}
	}
}

func TestDoctorRFSwitchesOffWhenInterrupted(t *testing.T) {
	t.Parallel()
	config, err := bench.VirtualConfig()
	testenv.Check(t, err)
	ctx, interrupt := context.WithCancel(t.Context())
	dir := t.TempDir()
	err = bench.DoctorRF(ctx, config, bench.Options{Dir: dir}, func(f bench.Finding) {
		if f.Part == "GNSS on" {
			interrupt()
		}
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	wantRFOff(t, dir)
}
