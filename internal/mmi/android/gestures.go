package android

import (
	"context"
	"errors"
	"fmt"
	"image"
	"strings"

	"mcxbench/internal/mmi"
	"mcxbench/internal/mmi/adb"
)

// perform makes gestures. seen, which may be nil, is closed when the handset sends something.
func (d *Driver) perform(ctx context.Context, gestures Gestures, seen <-chan struct{}) error {
	for i, g := range gestures {
		if g.App != "" {
			if err := d.control(ctx, g.App); err != nil {
				return err
			}
			continue
		}
		if g.Release != nil && d.held == nil && d.tidying { // a tap would ask to talk
			continue
		}
		command, err := d.prepare(ctx, g, seen)
		if errors.Is(err, errNotThere) && isClosed(seen) { // the client has done it by itself, and its button has gone
			return nil
		}
		if err != nil {
			return err
		}
		// On a clock that skips, no timer of the handset runs while the command ends.
		var answered <-chan struct{}
		if i == len(gestures)-1 && !isClosed(seen) && d.Patience.Clock.Wires() == nil {
			answered = seen
		}
		if err := d.inject(ctx, command, answered); err != nil {
			if errors.Is(err, mmi.ErrCannot) {
				d.held = nil
			}
			return err
		}
		if g.Release != nil {
			d.held = nil
		}
	}
	return nil
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// inject sends a command that must not take effect twice, so only one that did not reach the phone is repeated.
func (d *Driver) inject(ctx context.Context, command string, answered <-chan struct{}) error {
	return d.Phone.outlast(ctx, func() error {
		return d.background.Run(answered, func() error {
			out, err := d.Phone.once(ctx, command)
			if err != nil {
				return err
			}
			return judge(command, out)
		})
	})
}

// prepare makes the screen ready for a gesture, and returns the command that makes it.
func (d *Driver) prepare(ctx context.Context, g Gesture, seen <-chan struct{}) (string, error) {
	if g.Send != nil {
		return d.broadcast(*g.Send), nil
	}
	woken, err := d.Phone.Wake(ctx)
	switch {
	case err != nil:
		return "", err
	case g.Key != "":
		return "input keyevent " + g.Key, nil
	case g.Type != "":
		return typing(Typable(g.Type)), nil
	case woken && d.held != nil:
		d.Phone.Outages.Note(errors.New("the screen went off while something was held; turn on Stay awake on the phone"))
	}
	if g.Release != nil && d.held != nil {
		return motion("UP", *d.held), nil
	}
	lifted := d.held != nil && !isClosed(seen)
	if err := d.lift(ctx); err != nil { // a second touch would cancel the first anyway
		return "", err
	}
	at, err := d.locate(ctx, *g.target())
	switch {
	case lifted && isClosed(seen):
		const text = "%w: adb has one finger, and the client answered when it let go; give this action under while_holding"
		return "", fmt.Errorf(text, mmi.ErrCannot)
	case err != nil:
		return "", err
	case g.For > 0:
		return fmt.Sprintf("input swipe %d %d %[1]d %[2]d %d", at.X, at.Y, g.For.Milliseconds()), nil
	case g.Hold != nil:
		d.held = &at
		return motion("DOWN", at), nil
	}
	// A release with no press before it is a tap too. A call that asks to transmit leads to one.
	return fmt.Sprintf("input tap %d %d", at.X, at.Y), nil
}

func motion(kind string, at image.Point) string {
	return fmt.Sprintf("input motionevent %s %d %d", kind, at.X, at.Y)
}

// lift ends a hold, if there is one.
func (d *Driver) lift(ctx context.Context) error {
	if d.held == nil {
		return nil
	}
	_, err := d.Phone.do(ctx, motion("UP", *d.held))
	if err == nil {
		d.held = nil
	}
	return err
}

// locate waits for a target to be on the screen.
func (d *Driver) locate(ctx context.Context, t Target) (at image.Point, err error) {
	var missing error
	found, err := d.Patience.KeepLooking(ctx, func() (bool, error) {
		screen, err := d.Phone.Look(ctx, false)
		if err != nil {
			return false, err
		}
		at, missing = screen.place(t, d.App.Package)
		if errors.Is(missing, errNotThere) {
			if inFront, found := d.locateInAnyWindow(ctx, t); found {
				at, missing = inFront, nil
			}
		}
		// A dump takes seconds, and a touch on a screen that has gone off meanwhile is lost without a word.
		woken, err := d.Phone.Wake(ctx)
		if woken && missing == nil {
			missing = errors.New("the screen keeps going off; turn on Stay awake on the phone")
		}
		return err == nil && missing == nil, err
	})
	if err == nil && !found {
		err = missing
	}
	return at, err
}

// locateInAnyWindow finds a button of a heads-up notification too. Not every phone can dump all its windows.
func (d *Driver) locateInAnyWindow(ctx context.Context, t Target) (at image.Point, found bool) {
	dump, err := d.Phone.dump(ctx, true)
	if err != nil {
		return at, false
	}
	screen, err := parseScreen(dump)
	if err != nil {
		return at, false
	}
	at, err = screen.place(t, d.App.Package, systemUI)
	return at, err == nil
}

func (d *Driver) broadcast(b Broadcast) string {
	words := []string{"am broadcast -a", adb.Quote(string(b.Action))}
	for _, extra := range b.Extras {
		option := "--es"
		switch extra.As {
		case "int":
			option = "--ei"
		case "boolean":
			option = "--ez"
		}
		words = append(words, option, adb.Quote(string(extra.Name)), adb.Quote(extra.Value))
	}
	return strings.Join(append(words, "-p", d.quotedPackage()), " ")
}

func (d *Driver) quotedPackage() string { return adb.Quote(string(d.App.Package)) }

func (d *Driver) control(ctx context.Context, verb string) error {
	switch verb {
	case "start":
		return d.start(ctx)
	case "stop":
		return d.stop(ctx)
	}
	return d.clear(ctx)
}

// start starts the app, or brings it to the front.
func (d *Driver) start(ctx context.Context) error {
	said, err := d.Phone.do(ctx, "am start -W -n "+adb.Quote(string(d.App.Package+"/"+d.App.Activity)))
	if err == nil && !strings.Contains(said, "Status: ") {
		err = fmt.Errorf("am start gave no status, and said %.300q", said)
	}
	d.running = err == nil
	return err
}

func (d *Driver) stop(ctx context.Context) error {
	if err := d.lift(ctx); err != nil {
		return err
	}
	d.running = false
	_, err := d.Phone.do(ctx, "am force-stop "+d.quotedPackage())
	return err
}

// clear leaves the app as it was installed. Android stops it for that, and takes its permissions away.
func (d *Driver) clear(ctx context.Context) error {
	if _, err := d.Phone.do(ctx, "pm clear "+d.quotedPackage()); err != nil {
		return err
	}
	for _, permission := range d.App.Permissions {
		if _, err := d.Phone.do(ctx, "pm grant "+d.quotedPackage()+" "+adb.Quote(string(permission))); err != nil {
			return err
		}
	}
	if d.running {
		return d.start(ctx)
	}
	return nil
}
