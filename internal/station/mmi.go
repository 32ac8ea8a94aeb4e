package station

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"mcxbench/internal/mmi"
	"mcxbench/internal/program"
	"mcxbench/internal/settings"
)

// chooseMMI sets the driver that ue.mmi.driver names; person makes the one that asks somebody.
// No device is open yet, and recovery may replace d.Modem, so a driver must look it up at each use.
// The virtual handset or the virtual phone takes its place when it starts.
func (d *devices) chooseMMI(person func() mmi.Driver) {
	m := d.Settings.UE.MMI
	patience := mmi.Patience{Clock: d.Clock, For: m.Patience}
	switch m.Driver {
	case "prompt":
		d.MMI = person()
	case "exec":
		e := &mmi.Exec{
			Actions: m.Exec.Actions, Checks: m.Exec.Checks,
			Hooks:    mmi.Hooks{BeforeCase: m.Exec.BeforeCase, AfterCase: m.Exec.AfterCase, OnFailure: m.Exec.OnFailure},
			Launcher: launcher(d.Settings), Patience: patience,
			Outages: mmi.Outages{Clock: d.Clock, Boot: d.Settings.Recovery.Boot},
		}
		e.Launcher.Dir, d.MMI = m.Exec.Dir, e
	case settings.Android:
		if d.Settings.UE.AT.Port != settings.Virtual {
			d.MMI = d.androidDriver(RealPhone(d.Settings, d.Clock), m.Android.App)
		}
	case "at":
		d.MMI = &mmi.AT{
			Actions: m.AT.Actions, Checks: m.AT.Checks, Patience: patience, Command: d.modemCommand, SentAt: d.sentAt,
		}
	}
}

// launcher runs programs that get none of the bench's secrets.
func launcher(s *settings.Settings) program.Launcher {
	return program.Launcher{Env: settings.WithoutOurs(os.Environ()), Timeout: s.Timeouts.MMI}
}

func (d *devices) modemCommand(ctx context.Context, command string) ([]string, error) {
	if d.Modem == nil {
		return nil, errors.New("the AT port is not open")
	}
	return d.Modem.Command(ctx, command)
}

// sentLine is a line as it went to the AT port, which may be well after it was asked for: the modem is woken first.
type sentLine struct {
	text string
	at   time.Time
}

// sentAt is zero unless the command is the last line that was sent.
func (d *devices) sentAt(command string) time.Time {
	if last := d.lastSent.Load(); last != nil && last.text == command {
		return last.at
	}
	return time.Time{}
}

// AtTerminal is the driver that asks a person at the terminal. It takes a nil input for nobody.
func AtTerminal(input io.Reader, say func(string), timeout time.Duration) mmi.Driver {
	if input == nil {
		input = strings.NewReader("")
	}
	file, isFile := input.(*os.File)
	isTerminal := isFile && term.IsTerminal(int(file.Fd()))
	return mmi.NewPrompt(input, isTerminal, say, timeout)
}
