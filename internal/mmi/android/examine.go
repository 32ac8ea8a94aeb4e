package android

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/mmi"
)

// firstWithMotionEvent is the API level of Android 10.
const firstWithMotionEvent = 29

// Examination is what the phone makes of the app file, as far as that can be seen without a call.
type Examination struct {
	// Phone is its model and its version of Android.
	Phone string
	// Ready and Hidden are the actions whose first target is on the app's first screen, and those whose is not.
	Ready, Hidden []mmi.Name
	// Holding are the checks that say yes on that screen.
	Holding  []mmi.Name
	Warnings []string
}

// Examine wakes the phone, starts the app and looks at it. It presses nothing in the app.
func (d *Driver) Examine(ctx context.Context) (e Examination, err error) {
	said, err := d.Phone.do(ctx, "getprop ro.product.model; getprop ro.build.version.release; getprop ro.build.version.sdk")
	if err != nil {
		return e, err
	}
	properties := append(strings.Split(said, "\n"), "", "")
	e.Phone = properties[0] + ", Android " + properties[1]
	level, _ := strconv.Atoi(properties[2])

	if _, err := d.Phone.Wake(ctx); err != nil {
		return e, err
	}
	if err := d.start(ctx); err != nil {
		return e, fmt.Errorf("%w; check package and activity in %s", err, d.App.file)
	}
	if !d.HasModem { // a run expects it to be off
		defer func() { err = cmp.Or(err, d.stop(context.WithoutCancel(ctx))) }()
	}
	screen, err := d.Phone.Show(ctx)
	if err != nil {
		return e, err
	}
	if !screen.showsWindowOf(d.App.Package) {
		return e, fmt.Errorf("%s has started, but the screen shows %s", d.App.Package, screen.summary())
	}
	for _, s := range d.App.sections("") {
		e.tryActions(s, screen, d.App.Package, level)
		for name, conditions := range s.Checks {
			if screen.meets(conditions, d.App.Package) {
				e.Holding = append(e.Holding, name)
			}
		}
	}
	e.Ready, e.Hidden, e.Holding, e.Warnings = once(e.Ready), once(e.Hidden), once(e.Holding), once(e.Warnings)
	return e, nil
}

func (e *Examination) tryActions(s Section, screen Screen, app Identifier, level int) {
	for name, gestures := range s.Actions {
		holds := slices.ContainsFunc(gestures, func(g Gesture) bool { return g.Hold != nil && g.For == 0 })
		if holds && level < firstWithMotionEvent {
			e.Warnings = append(e.Warnings, fmt.Sprintf("%s holds a button, which needs Android 10; use send", name))
		}
		target := gestures[0].target()
		if target == nil {
			continue
		}
		switch _, err := screen.place(*target, app); {
		case err == nil:
			e.Ready = append(e.Ready, name)
		case errors.Is(err, errNotThere):
			e.Hidden = append(e.Hidden, name)
		default:
			e.Warnings = append(e.Warnings, fmt.Sprintf("%s: %v", name, err))
		}
	}
}

func once[S ~string](list []S) []S { return slices.Compact(slices.Sorted(slices.Values(list))) }
