package android

import (
	"context"
	"errors"
	"fmt"
	"net"
	"regexp"
	"strings"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/mmi/adb"
	"mcxbench/internal/program"
)

// Phone is one phone behind adb. It knows Android's commands, and no app.
type Phone struct {
	// ADB runs the adb program with these arguments.
	ADB func(ctx context.Context, args ...string) (program.Output, error)
	// Serial may be empty if adb has only one phone. One that is HOST:PORT is connected to.
	Serial  string
	PIN     Typable
	Outages mmi.Outages

	pinRefused bool // more tries would lock the phone for good, or wipe it
}

// run runs adb for this phone.
func (p *Phone) run(ctx context.Context, args ...string) (program.Output, error) {
	if p.Serial != "" {
		args = append([]string{"-s", p.Serial}, args...)
	}
	out, err := p.ADB(ctx, args...)
	if errors.Is(err, program.ErrTooSlow) {
		return out, fmt.Errorf("adb: %w (timeouts.mmi)", err)
	}
	return out, err
}

// once sends a command to the phone's shell. It uses neither the clock nor Outages, so any goroutine may call it.
func (p *Phone) once(ctx context.Context, command string) (program.Output, error) {
	out, err := p.run(ctx, "shell", command+adb.EchoStatus)
	if err != nil {
		return out, err
	}
	out, err = adb.Unwrap(out)
	if err != nil && strings.Contains(out.Stderr, "more than one") {
		err = fmt.Errorf("%w; set ue.mmi.android.serial to one that adb devices lists", err)
	}
	return out, err
}

// outlast repeats try while adb has no phone. Over TCP, adb does not come back by itself.
func (p *Phone) outlast(ctx context.Context, try func() error) error {
	_, _, notAnAddress := net.SplitHostPort(p.Serial)
	return p.Outages.Outlast(ctx, func() error {
		err := try()
		if errors.Is(err, adb.ErrAway) && notAnAddress == nil {
			_, _ = p.ADB(ctx, "connect", p.Serial) // the next try tells whether it worked
		}
		return err
	})
}

// read is for a command that may be sent twice. Its status is left to the caller.
func (p *Phone) read(ctx context.Context, command string) (out program.Output, err error) {
	for range mmi.Looks {
		err = p.outlast(ctx, func() (err error) {
			out, err = p.once(ctx, command)
			return err
		})
		if !errors.Is(err, adb.ErrCut) {
			break
		}
		p.Outages.Note(err)
	}
	return out, err
}

// do is read for a command that must succeed.
func (p *Phone) do(ctx context.Context, command string) (string, error) {
	out, err := p.read(ctx, command)
	if err != nil {
		return "", err
	}
	return out.Stdout, judge(command, out)
}

// judge names only the first words of a command, since the rest may be a secret.
func judge(command string, out program.Output) error {
	if out.Status == 0 && !adb.Refused(out) {
		return nil
	}
	words := strings.Fields(command)
	name := strings.Join(words[:min(len(words), 2)], " ")
	switch {
	case name == "input motionevent" && strings.Contains(out.Stdout+out.Stderr, "Unknown command"):
		return fmt.Errorf("%w: this phone has no input motionevent, so nothing can be held; use send", mmi.ErrCannot)
	case name == "input text":
		return errors.New("input text failed")
	}
	return out.Explain(fmt.Errorf("%s failed", name))
}

// display is what dumpsys window policy tells. What a phone does not tell counts as no obstacle.
type display struct{ off, locked, secure bool }

var (
	screenOff    = regexp.MustCompile(`screenState=(SCREEN_STATE_(TURNING_)?OFF|0)\b|mScreenOnFully=false`)
	keyguardFlag = regexp.MustCompile(`(?m)^\s*(showing|occluded|secure)=true`)
)

func parseDisplay(policy string) display {
	_, keyguard, _ := strings.Cut(policy, "KeyguardServiceDelegate")
	flags := strings.Join(keyguardFlag.FindAllString(keyguard, 8), "")
	return display{
		off: screenOff.MatchString(policy),
		// An incoming call may be shown in front of the lock screen.
		locked: strings.Contains(flags, "showing") && !strings.Contains(flags, "occluded"),
		secure: strings.Contains(flags, "secure"),
	}
}

// unlockPause lets the lock screen's animation end.
const unlockPause = 500 * time.Millisecond

// Wake turns the screen on and unlocks it. It reports whether that was needed.
func (p *Phone) Wake(ctx context.Context) (woken bool, err error) {
	const tries = 6
	pinSent := false
	for try := 0; ; try++ {
		policy, err := p.do(ctx, "dumpsys window policy")
		if err != nil {
			return try > 0, err
		}
		var commands []string
		switch d := parseDisplay(policy); {
		case !d.off && !d.locked:
			p.pinRefused = false
			return try > 0, nil
		case try == tries:
			return true, p.lockError(d)
		case d.off:
			commands = []string{"input keyevent KEYCODE_WAKEUP"}
		case d.secure && p.PIN != "" && !p.pinRefused:
			commands = []string{"wm dismiss-keyguard", typing(p.PIN), "input keyevent KEYCODE_ENTER"}
			p.pinRefused, pinSent = true, true // until the phone is seen unlocked
		case !pinSent:
			commands = []string{"wm dismiss-keyguard"}
		}
		for _, command := range commands {
			if _, err := p.do(ctx, command); err != nil {
				return true, err
			}
			if err := p.Outages.Clock.Sleep(ctx, unlockPause); err != nil {
				return true, err
			}
		}
		if commands == nil {
			if err := p.Outages.Clock.Sleep(ctx, unlockPause); err != nil {
				return true, err
			}
		}
	}
}

func (p *Phone) lockError(d display) error {
	switch {
	case d.off:
		return errors.New("the screen stays off")
	case p.pinRefused:
		return errors.New("the screen is locked, and ue.mmi.android.pin did not unlock it; it is not tried again")
	}
	return errors.New("the screen is locked; set its lock to none or swipe, or give ue.mmi.android.pin")
}

func typing(text Typable) string {
	return "input text " + adb.Quote(strings.ReplaceAll(string(text), " ", "%s"))
}

const dumpFile = "/data/local/tmp/mcxbench-screen.xml"

// dump returns the XML of the active window, or of all. uiautomator says that it has written the file even if it
// has not, so the old one goes first.
func (p *Phone) dump(ctx context.Context, allWindows bool) (string, error) {
	command := "uiautomator dump "
	if allWindows { // a build that does not know the option ignores it
		command += "--windows "
	}
	out, err := p.read(ctx, "rm -f "+dumpFile+"; "+command+dumpFile+"; cat "+dumpFile)
	if err != nil {
		return "", err
	}
	if start := strings.Index(out.Stdout, "<?xml"); start >= 0 && out.Status == 0 {
		return out.Stdout[start:], nil
	}
	return "", out.Explain(errNoDump)
}

var errNoDump = errors.New("uiautomator gave no dump of the screen")

// Look reads the screen. It looks again if the screen does not come to rest.
func (p *Phone) Look(ctx context.Context, allWindows bool) (Screen, error) {
	for try := 1; ; try++ {
		dump, err := p.dump(ctx, allWindows)
		if err == nil {
			return parseScreen(dump)
		}
		if !errors.Is(err, errNoDump) || try == mmi.Looks {
			return nil, err
		}
		p.Outages.Note(err)
	}
}

// Notifications returns the texts of the notifications, which a dump of the active window lacks.
func (p *Phone) Notifications(ctx context.Context) (Screen, error) {
	out, err := p.read(ctx, "dumpsys notification --noredact")
	if err != nil {
		return nil, err
	}
	if out.Status != 0 {
		return nil, judge("dumpsys notification", out)
	}
	return parseNotifications(out.Stdout), nil
}

// Show wakes the phone, and returns all that an app file could name on it.
func (p *Phone) Show(ctx context.Context) (Screen, error) {
	if _, err := p.Wake(ctx); err != nil {
		return nil, err
	}
	screen, err := p.Look(ctx, false)
	if err != nil {
		return nil, err
	}
	notifications, err := p.Notifications(ctx)
	return append(screen, notifications...), err
}
