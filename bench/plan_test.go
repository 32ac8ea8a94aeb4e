package bench

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"mcxbench/internal/schedule"
	"mcxbench/internal/testenv"
)

func TestUntil(t *testing.T) {
	zone, err := time.LoadLocation("Europe/Berlin")
	testenv.Check(t, err)
	now := time.Date(2026, 3, 28, 18, 0, 0, 0, zone) // the clocks go forward in this night
	for until, want := range map[string]time.Duration{
		"07:00": 12 * time.Hour, "7:00": 12 * time.Hour, "18:00": 23 * time.Hour, "18:00:30": 30 * time.Second, "90m": 90 * time.Minute, "2026-03-28T20:00:00Z": 3 * time.Hour,
	} {
		if got, err := deadline(until, now); err != nil || got.Sub(now) != want {
			t.Errorf("%s: got %v and %v, want %v from now", until, got, err, want)
		}
	}
	for _, until := range []string{"25:00", "7", "-1h", "2020-01-01T00:00:00Z"} {
		_, err := deadline(until, now)
		testenv.Fails(t, err, until)
	}
}

func TestPlanFiles(t *testing.T) {
	file := testenv.File(t, "p.yaml", "cases: [mcptt/*, own.yaml]\nuntil: 07:00\nshuffle: 0\nfail-fast: yes")
	p, err := LoadPlan(file)
	if err != nil || !slices.Equal(p.Cases, []string{"mcptt/*", filepath.Join(filepath.Dir(file), "own.yaml")}) || p.Until != "07:00" || p.Shuffle == nil || !p.FailFast {
		t.Errorf("got %+v and %v", p, err)
	}
	for text, want := range map[string]string{
		"repeats: 2": `p.yaml:1:1: unknown key "repeats"`, "repeat: 0": "p.yaml:1:9", "retries: -1": "retries is -1", "until: dawn": `until is "dawn"`, "cases: []": "cases is empty",
	} {
		_, err := LoadPlan(testenv.File(t, "p.yaml", text))
		testenv.Fails(t, err, want)
	}
}

func FuzzStoredPlan(f *testing.F) {
	f.Add(`{"format":1,"cases":["a"],"rules":{"rounds":2,"shuffle":3},"settings":{"values":{"name":"x"}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := parsePlan(strings.NewReader(text)); err == nil && !schedule.New(p.Cases, p.Rules).Waiting() {
			t.Errorf("%+v owes nothing", p)
		}
	})
}

func TestOneUserADevice(t *testing.T) {
	// Nothing is opened, and no other test has these names.
	own := strings.ToLower(filepath.Base(filepath.Dir(t.TempDir())))
	lock := func(sets ...string) (func(), error) {
		config, err := VirtualConfig(sets...)
		testenv.Check(t, err)
		return Lock(config, "the night run")
	}
	release, err := lock("cells.driver=cmw500", "cells.resource=TCPIP::"+own+".example::5025::SOCKET")
	testenv.Check(t, err)
	sameBox := []string{"gnss.driver=smbv100b", "gnss.resource=TCPIP0::" + strings.ToUpper(own) + ".example::hislip0::INSTR"}
	if _, err = lock(sameBox...); !errors.Is(err, ErrBusy) {
		t.Errorf("got %v, want ErrBusy", err)
	}
	testenv.Fails(t, err, "instrument "+own+".example is in use by", "process ", "the night run")
	release()
	for _, sets := range [][]string{sameBox, nil, nil} {
		release, err := lock(sets...)
		testenv.Check(t, err)
		defer release()
	}
}
