package android

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"

	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
)

// Driver is the user of a phone. It implements mmi.Attendant.
type Driver struct {
	Phone    *Phone
	App      *App
	Patience mmi.Patience
	// HasModem is set if the bench switches the handset by AT, so that the app must be running beforehand.
	HasModem bool

	attempt    mmi.Attempt
	began      string       // on the phone's clock, in seconds; empty if the attempt never reached the phone
	running    bool         // the bench has started the app
	tidying    bool         // the steps are over
	held       *image.Point // where the finger is down
	background mmi.Background
}

// Can implements mmi.Driver.
func (d *Driver) Can(r mmi.Request) bool {
	return d.App.gestures(r, false) != nil || d.App.conditions(r) != nil
}

// Act implements mmi.Driver.
func (d *Driver) Act(ctx context.Context, r mmi.Request) error {
	gestures := d.App.gestures(r, d.held != nil)
	if gestures == nil {
		return mmi.Missing(d.App.file, r)
	}
	if err := d.background.Wait(); err != nil {
		return err
	}
	if err := d.perform(ctx, gestures, r.Seen); err != nil {
		return fmt.Errorf("%s: %s: %w", d.App.file, r.Name, err)
	}
	if r.Name == mmi.SwitchOn || r.Name == mmi.SwitchOff { // the file may do those in its own way
		d.running = r.Name == mmi.SwitchOn
	}
	return nil
}

// Check implements mmi.Driver. It says no only if it has seen the app's screen all the while.
func (d *Driver) Check(ctx context.Context, r mmi.Request) (bool, error) {
	conditions := d.App.conditions(r)
	if conditions == nil {
		return false, mmi.Missing(d.App.file, r)
	}
	if err := d.background.Wait(); err != nil {
		return false, err
	}
	yes, err := d.check(ctx, conditions)
	if err != nil {
		return false, fmt.Errorf("%s: %s: %w", d.App.file, r.Name, err)
	}
	return yes, nil
}

func (d *Driver) check(ctx context.Context, conditions Conditions) (bool, error) {
	var screen Screen
	wasDark, troubles := false, d.Phone.Outages.Count()
	yes, err := d.Patience.KeepLooking(ctx, func() (bool, error) {
		woken, err := d.Phone.Wake(ctx)
		if err != nil {
			return false, err
		}
		wasDark = wasDark || woken
		if screen, err = d.Phone.Look(ctx, false); err != nil {
			return false, err
		}
		if !conditions.wantAbsence() && screen.meets(conditions, d.App.Package) {
			return true, nil
		}
		notifications, err := d.Phone.Notifications(ctx)
		return err == nil && append(screen, notifications...).meets(conditions, d.App.Package), err
	})
	switch {
	case err != nil || yes && !conditions.wantAbsence():
		return yes, err
	case d.Phone.Outages.Count() > troubles:
		return false, d.Phone.Outages.Doubt()
	case wasDark:
		return false, errors.New("the screen was off, so the bench may have missed it; turn on Stay awake on the phone")
	case d.running && !screen.showsWindowOf(d.App.Package):
		return false, fmt.Errorf("%s is not in front; the screen shows %s", d.App.Package, screen.summary())
	}
	return yes, nil
}

// Begin implements mmi.Attendant.
func (d *Driver) Begin(ctx context.Context, a mmi.Attempt) error {
	d.attempt, d.began = a, ""
	d.Phone.Outages.Forget()
	defer d.Phone.Outages.Forget() // an outage before the attempt explains nothing in it
	if err := d.noteTime(ctx); err != nil {
		return err
	}
	if _, err := d.Phone.Wake(ctx); err != nil {
		return err
	}
	if err := d.lift(ctx); err != nil { // adb may have been away when the last case ended
		return err
	}
	if !d.HasModem && !a.Kept { // switch_on will start the app
		return nil
	}
	if d.App.Restart && !a.Kept {
		if err := d.stop(ctx); err != nil {
			return err
		}
	}
	return d.start(ctx)
}

// Settle implements mmi.Attendant.
func (d *Driver) Settle(ctx context.Context) error {
	if _, err := d.Phone.Wake(ctx); err != nil {
		return err
	}
	d.Phone.Outages.Forget()
	return nil
}

// Step implements mmi.Attendant.
func (d *Driver) Step(label string) { d.tidying = label == record.Postamble }

// Doubt implements mmi.Attendant. A phone that adb has lost may have restarted.
func (d *Driver) Doubt(ctx context.Context) error {
	if err := cmp.Or(d.background.Wait(), d.Phone.Outages.Doubt()); err != nil {
		return err
	}
	_, err := d.Phone.once(ctx, "true")
	return err
}

// End implements mmi.Attendant.
func (d *Driver) End(ctx context.Context) error {
	late := d.background.Wait()
	if d.began == "" {
		return late
	}
	lifting := d.lift(ctx)
	err := d.perform(ctx, d.App.AfterCase, nil)
	if err != nil {
		err = fmt.Errorf("%s: after_case: %w", d.App.file, err)
	}
	return cmp.Or(late, lifting, err)
}
