package doctor

import (
	"context"
	"errors"
	"slices"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi/android"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/station"
)

// Screen returns what the phone of a bench shows, in the words of an app file. A real phone needs no app file for it.
func Screen(ctx context.Context, s *settings.Settings) ([]string, error) {
	if s.UE.AT.Port == settings.Virtual {
		return virtualScreen(ctx, *s)
	}
	release, err := station.LockPhone(s, "mcxbench screen")
	if err != nil {
		return nil, err
	}
	defer release()
	phone := station.RealPhone(s, clock.Wall{})
	phone.Outages.Boot = min(phone.Outages.Boot, phoneWait)
	screen, err := phone.Show(ctx)
	return screen.Lines(), err
}

func virtualScreen(ctx context.Context, s settings.Settings) (lines []string, err error) {
	s.UE.MMI.Driver, s.Cells.Driver, s.GNSS.Driver = settings.Android, settings.None, settings.None
	c := station.NewClock(true)
	st := station.New(station.Config{Settings: &s, Clock: c, Record: record.New(c)})
	defer func() { err = errors.Join(err, st.Shut(ctx)) }()
	if err := st.OpenSS(); err != nil {
		return nil, err
	}
	if err := st.StartVirtual(); err != nil {
		return nil, err
	}
	driver, is := st.MMI.(*android.Driver)
	if !is {
		return nil, errors.New("the virtual phone has not started")
	}
	if _, err := driver.Examine(ctx); err != nil { // which starts the app
		return nil, err
	}
	screen, err := driver.Phone.Show(ctx)
	return slices.Insert(screen.Lines(), 0, "# This is the VIRTUAL phone. For a real one, give --config."), err
}
