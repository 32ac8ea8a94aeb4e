package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
	"mcxbench/internal/mmi/android"
	"mcxbench/internal/program"
	"mcxbench/internal/settings"
	"mcxbench/internal/virtual/handset"
	"mcxbench/internal/virtual/phone"
)

// RealPhone is the phone that the keys under ue.mmi.android name, behind the adb program.
func RealPhone(s *settings.Settings, c clock.Clock) *android.Phone {
	a, run := s.UE.MMI.Android, launcher(s)
	return &android.Phone{
		Serial: a.Serial, PIN: a.PIN, Outages: mmi.Outages{Clock: c, Boot: s.Recovery.Boot},
		ADB: func(ctx context.Context, args ...string) (program.Output, error) {
			out, err := run.Run(ctx, append([]string{cmp.Or(a.ADB, "adb")}, args...)...)
			if errors.Is(err, exec.ErrNotFound) {
				err = fmt.Errorf("%w; install it, or give its path as ue.mmi.android.adb", err)
			}
			return out, err
		},
	}
}

func (d *devices) androidDriver(p *android.Phone, app *android.App) *android.Driver {
	return &android.Driver{
		Phone: p, App: app, HasModem: d.Settings.UE.AT.Port != settings.None,
		Patience: mmi.Patience{Clock: d.Clock, For: d.Settings.UE.MMI.Patience},
	}
}

// startVirtualPhone puts a phone around the virtual handset. Only if the bench file names an adb does one take part.
func (d *devices) startVirtualPhone(h *handset.Handset) (err error) {
	s := d.Settings
	var faults []phone.Fault
	for _, name := range s.Virtual.Faults {
		faults = append(faults, phone.Fault(name))
	}
	app := s.UE.MMI.Android.App
	if app == nil {
		if app, err = android.Parse("the virtual phone's app file", phone.AppFile()); err != nil {
			return err
		}
	}
	virtual, reached := phone.New(h, d.Clock, faults), RealPhone(s, d.Clock)
	if s.UE.MMI.Android.ADB == "" {
		reached.ADB = virtual.ADB
	} else {
		daemon, err := virtual.Listen()
		if err != nil {
			return err
		}
		reached.Serial, d.closers = daemon.Addr(), append(d.closers, daemon.Close)
	}
	d.MMI = d.androidDriver(reached, app)
	return nil
}

func phoneFaults() (names []handset.Fault) {
	for fault := range phone.Faults {
		names = append(names, handset.Fault(fault))
	}
	slices.Sort(names)
	return names
}

// phoneLockName is empty unless the bench works a real phone. Two users of uiautomator spoil each other's dumps.
func phoneLockName(s *settings.Settings) []string {
	if s.UE.MMI.Driver != settings.Android || s.UE.AT.Port == settings.Virtual {
		return nil
	}
	return []string{phoneName(s)}
}

func phoneName(s *settings.Settings) string {
	return strings.TrimSpace("adb device " + s.UE.MMI.Android.Serial)
}

// LockPhone is Lock for the phone alone, so that serve may be running.
func LockPhone(s *settings.Settings, purpose string) (release func(), err error) {
	return lockAll([]string{phoneName(s)}, purpose)
}
