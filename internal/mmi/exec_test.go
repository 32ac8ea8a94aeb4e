package mmi

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/program"
	"mcxbench/internal/testenv"
)

const asLabProgram = "as-lab-program"

// TestMain lets the test binary stand in for a lab's program.
func TestMain(m *testing.M) {
	if len(os.Args) < 4 || os.Args[1] != asLabProgram {
		_ = os.Setenv("GORACE", "atexit_sleep_ms=0") // or each child lingers for a second
		os.Exit(m.Run())
	}
	switch verb, args := os.Args[2], os.Args[3:]; verb {
	case "exit":
		status, _ := strconv.Atoi(args[0])
		fmt.Println("chatter")
		fmt.Fprint(os.Stderr, strings.Join(args[1:], ""))
		os.Exit(status)
	case "hang":
		time.Sleep(time.Hour)
	case "second-time":
		if os.Mkdir(args[0], 0o700) == nil {
			os.Exit(1)
		}
	}
}

func lab(args ...string) Program { return append(Program{os.Args[0], asLabProgram}, args...) }

func execWith(p Program) *Exec {
	c := clock.NewSkipping(time.Now())
	return &Exec{
		Actions: ByAction[Program]{EndCall: p}, Checks: ByCheck[Program]{ShowsCall: p},
		Launcher: program.Launcher{Timeout: time.Minute}, Patience: Patience{Clock: c},
		Outages: Outages{Clock: c, Boot: time.Second},
	}
}

func TestOnlyASilentStatusOneIsNo(t *testing.T) {
	for _, c := range []struct {
		program Program
		yes     bool
		err     string
	}{
		{lab("exit", "0", "a warning"), true, ""},
		{lab("exit", "1"), false, ""},
		{lab("exit", "1", "adb: no devices/emulators found"), false, `exit status 1, and said "adb: no devices`},
		{lab("exit", "127"), false, "exit status 127"},
		{lab("exit", "2", "$(id); `id` * > x"), false, "$(id); `id` * > x"},
		{lab("exit", "2", strings.Repeat("x", 9000), "end"), false, `said "` + strings.Repeat("x", 297) + `end"`},
		{Program{filepath.Join(t.TempDir(), "absent")}, false, "ue.mmi.exec.checks.call_established"},
	} {
		e := execWith(c.program)
		yes, err := e.Check(t.Context(), Check(ShowsCall))
		if yes != c.yes || (err == nil) != (c.err == "") || errors.Is(err, ErrCannot) || !strings.Contains(fmt.Sprint(err), c.err) {
			t.Errorf("%.80v: got %v, %v", c.program[1:], yes, err)
		}
		if err := e.Act(t.Context(), Action(EndCall)); (err == nil) != c.yes {
			t.Errorf("%.80v as an action: %v", c.program[1:], err)
		}
	}
}

func TestAProgramThatHangsIsEnded(t *testing.T) {
	e := execWith(lab("hang", "s3cret"))
	e.Launcher.Timeout = 20 * time.Millisecond
	_, err := e.Check(t.Context(), Check(ShowsCall))
	if testenv.Fails(t, err, "did not end within 20ms"); strings.Contains(err.Error(), "s3cret") {
		t.Errorf("the error repeats an argument: %v", err)
	}
}

func TestACheckIsRepeated(t *testing.T) {
	e := execWith(lab("second-time", filepath.Join(t.TempDir(), "seen")))
	e.Patience.For = time.Second
	if yes, err := e.Check(t.Context(), Check(ShowsCall)); !yes || err != nil {
		t.Errorf("got %v, %v", yes, err)
	}
}

func TestTheHandsetNeedNotWaitForTheProgram(t *testing.T) {
	seen := make(chan struct{})
	close(seen)
	r := Request{Name: EndCall, Seen: seen}
	ctx, cancel := context.WithCancel(t.Context())
	e := execWith(lab("hang", ""))
	testenv.Check(t, e.Act(ctx, r))
	cancel()
	testenv.Check(t, e.End(t.Context()))

	e = execWith(lab("exit", "3"))
	testenv.Fails(t, errors.Join(e.Act(t.Context(), r), e.End(t.Context())), "actions.end_call", "exit status 3")
}

func TestWhatHasNoCommandCannotBeDone(t *testing.T) {
	for _, d := range []Driver{execWith(nil), &AT{}} {
		for _, r := range []Request{Action(GroupCall), {Text: "Shake it"}} {
			_, checkErr := d.Check(t.Context(), r)
			if err := d.Act(t.Context(), r); d.Can(r) || !errors.Is(err, ErrCannot) || !errors.Is(checkErr, ErrCannot) {
				t.Errorf("%T, %v: %v, %v", d, r, err, checkErr)
			}
		}
	}
}
