package mmi

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

// fakeADB writes a script named adb. The phone's shell is sh, and "$0.once" can be made only the first time.
func fakeADB(t *testing.T, script string) string {
	t.Helper()
	testenv.Program(t, "sh", "dash")
	path := filepath.Join(t.TempDir(), "adb")
	testenv.Check(t, os.WriteFile(path, []byte("#!/bin/sh\nshift\n"+script), 0o700))
	return path
}

func TestExecIsNotMisledByADB(t *testing.T) {
	const (
		modern   = `sh -c "$*"`
		android6 = `sh -c "$*" 2>&1 | sed 's/$/\r/'`
		starting = `printf '* daemon not running; starting now at tcp:5037\n* daemon started successfully\n' >&2; ` + modern
		offline  = `echo 'adb: device offline' >&2; exit 1`
		restless = `echo 'ERROR: could not get idle state.' >&2; `
		once     = `if mkdir "$0.once" 2>/dev/null; then %s; fi; ` + modern
	)
	for _, c := range []struct{ adb, command, check, action string }{
		{modern, "true", "yes", "done"},
		{modern, "exit 1", "no", "exit status 1"},
		{android6, "true", "yes", "done"},
		{android6, "false", "no", "exit status 1"},
		{starting, "false", "no", "exit status 1"},
		{"exit 0", "true", "was cut", "was cut"},
		{offline, "true", "did not come back within 1s", "adb: device offline"},
		{fmt.Sprintf(once, offline), "true", "yes", "done"},
		{fmt.Sprintf(once, offline), "false", "adb: device offline", "exit status 1"},
		{`echo 'adb: more than one device/emulator' >&2; exit 1`, "true", "more than one", "more than one"},
		{restless + modern, "true", "could not get idle state", "could not get idle state"},
		{fmt.Sprintf(once, restless+":"), "true", "yes", "done"},
		{modern, "echo Error type 3", "Error type 3", "Error type 3"},
		{android6, "echo Unknown command: motionevent >&2", "Unknown command", "Unknown command"},
	} {
		e := execWith(Program{fakeADB(t, c.adb), "shell", c.command})
		got := "no"
		if yes, err := e.Check(t.Context(), Check(ShowsCall)); err != nil {
			got = err.Error()
		} else if yes {
			got = "yes"
		}
		if got != c.check && (len(c.check) <= len("yes") || !strings.Contains(got, c.check)) {
			t.Errorf("%s with %s as a check: got %s", c.adb, c.command, got)
		}
		got = "done"
		if err := e.Act(t.Context(), Action(EndCall)); err != nil {
			got = err.Error()
		}
		testenv.Contains(t, got, c.action)
	}
}

func TestAnOutageCastsDoubtUntilTheNextCase(t *testing.T) {
	adb := fakeADB(t, `if mkdir "$0.once" 2>/dev/null; then echo 'error: no devices/emulators found' >&2; exit 1; fi`)
	e := execWith(Program{adb, "emu", "kill"})
	e.Outages.Boot = time.Minute
	testenv.Check(t, e.Act(t.Context(), Action(EndCall)))
	testenv.Fails(t, e.Doubt(t.Context()), "no devices")
	testenv.Check(t, e.Begin(t.Context(), Attempt{}))
	testenv.Check(t, e.Doubt(t.Context()))
}
