package doctor

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"mcxbench/internal/driver"
	"mcxbench/internal/engine"
	"mcxbench/internal/pdn"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/gnss"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/procedure/reporting"
	"mcxbench/internal/procedure/startup"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/location"
)

const (
	sipPort = 5060
	// askEvery is how often the client is asked where it is.
	askEvery = 2 * time.Second
)

// link is one part of the RF chain.
type link struct {
	name, text string
	needs      []engine.Need
	setting    *allowance // that its time is held against; may be nil
	run        func(context.Context, *procedure.Session) error
}

var (
	needATPort = procedure.Need("an AT port (ue.at.port)", func(s *settings.Settings) bool {
		return s.UE.AT.Port != settings.None
	})
	needGenerator = procedure.Need("a GNSS generator (gnss.driver)", func(s *settings.Settings) bool {
		return s.GNSS.Driver != settings.None
	})
)

func (w *walk) links() []link {
	t := w.settings.Timeouts
	inCell := []engine.Need{procedure.NeedCells, procedure.NeedCellInHandset}
	byModem := append(slices.Clip(inCell), needATPort)
	twoCells := append(slices.Clip(inCell), procedure.NeedTwoCells, procedure.NeedCellIdentities, procedure.NeedRRCRelease)
	underSky := []engine.Need{needGenerator, procedure.NeedFixInHandset}
	attach, preamble := &allowance{"timeouts.attach", t.Attach, timeOut}, &allowance{"timeouts.preamble", t.Preamble, timeOut}
	return []link{
		{engine.Preamble, "Open the devices, and switch the handset off", nil, nil, startup.BeginSwitchedOff},
		{"cell on", "Start Cell 1", inCell[:1], &allowance{"timeouts.cell", t.Cell, timeOut}, startCell},
		{"switch on", "Switch the handset on", nil, nil, startup.SwitchOn},
		{"attach", "The handset attaches", inCell, attach, awaitAttach},
		{"address", "It has an IP address", byModem, nil, w.checkAddress},
		{"P-CSCF", "The network has named the SS as its P-CSCF", byModem, nil, w.checkPCSCF},
		{"first packet", "A packet of it reaches the SS", nil, nil, w.awaitPacket},
		{"registration", "The client registers and is authorised", nil, preamble, startup.Register},
		{"second cell", "The handset moves to Cell 2", twoCells, nil, w.moveToSecondCell},
		{"back to Cell 1", "It moves back", twoCells, attach, moveBack},
		{"GNSS on", "The client reports location #1", underSky, nil, w.awaitFirstFix},
		{"GNSS move", "It follows a move to location #7", append(underSky, procedure.NeedGNSS), nil, w.followMove},
	}
}

func startCell(ctx context.Context, s *procedure.Session) error {
	if err := radio.StartCells(ctx, s, nil, nil); err != nil {
		return fmt.Errorf("%w. Check the keys under cells", err)
	}
	radio.WatchCells(s)
	return nil
}

func awaitAttach(ctx context.Context, s *procedure.Session) error {
	return radio.AwaitAttach(ctx, s, "the handset to attach")
}

// activeContexts gives the handset timeouts.response to set up its PDN connections.
func activeContexts(ctx context.Context, s *procedure.Session) (active []pdn.Context, err error) {
	_, err = driver.Until(ctx, s.Clock, s.Settings.Timeouts.Response, func() (bool, error) {
		all, err := pdn.Read(ctx, s.Modem)
		active = slices.DeleteFunc(all, func(c pdn.Context) bool { return len(c.Addresses) == 0 })
		return len(active) > 0, err
	})
	return active, err
}

func (w *walk) checkAddress(ctx context.Context, s *procedure.Session) error {
	active, err := activeContexts(ctx, s)
	switch {
	case radio.Refused(err):
		return w.warn("the modem does not tell its addresses: %v", err)
	case err != nil:
		return err
	case len(active) == 0:
		return engine.Inconclusive("the handset is attached, but has no IP address. Give the simulator a pool of addresses, " +
			"of an IP version that the handset asks for, and check that the handset's APN is accepted and its data is on")
	}
	for _, c := range active {
		s.Annotate("APN %q has %v", c.APN, c.Addresses)
	}
	return nil
}

func (w *walk) checkPCSCF(ctx context.Context, s *procedure.Session) error {
	active, err := activeContexts(ctx, s)
	if err != nil && !radio.Refused(err) {
		return err
	}
	var given []netip.Addr
	for _, c := range active {
		given = append(given, c.PCSCFs...)
	}
	want, advice := s.Settings.SSHost(), "Set it on the simulator, as docs/wiring.md says"
	if s.Settings.CellsKind() == settings.CMW500 {
		advice = "Leave cells.cmw500.pcscf at auto, so that the bench sets it"
	}
	switch {
	case !want.IsValid():
		return w.warn("the network names %v, and ims.listen names no address to compare that with", given)
	case slices.Contains(given, want):
		s.Annotate("it is %s", want)
	case w.hasSIP.Load():
		return w.warn("the network names %v and the SS is at %s, but the handset has found the SS all the same", given, want)
	case len(given) > 0:
		return engine.Inconclusive("the network names %v as the P-CSCF, and the SS is at %s (ims.listen). %s",
			given, want, advice)
	default:
		return w.warn("the modem shows no P-CSCF, so the client must know the SS's address, %s. %s", want, advice)
	}
	if port := s.SS.Addr().Port(); port != sipPort && s.Settings.UE.AT.Port != settings.Virtual {
		return w.warn("the network gives no port, so the client must know that the SS listens on %d and not on %d", port, sipPort)
	}
	return nil
}

func (w *walk) awaitPacket(ctx context.Context, s *procedure.Session) error {
	limit := s.Settings.Timeouts.Preamble
	came, err := s.Await(ctx, "a packet at the SS", s.Clock.Now().Add(limit), func() bool { return w.heard.Load() != nil })
	if err != nil {
		return err
	}
	if !came {
		return engine.Inconclusive("nothing reached the SS at %s within %v (timeouts.preamble). "+
			"Route the handsets' pool through the simulator, open this PC's firewall to it, "+
			"and check that the client is running and provisioned", s.SS.Addr(), limit)
	}
	s.Annotate("it came from %s", w.heard.Load().Remote)
	return nil
}

// moveToSecondCell does not let the handset find Cell 2 beforehand, so the move's time is an upper bound for that.
func (w *walk) moveToSecondCell(ctx context.Context, s *procedure.Session) error {
	if err := radio.ChangeCells(ctx, s, 2, 1); err != nil {
		return err
	}
	took := s.HandsetMoved.Sub(s.CellsChanged)
	s.Annotate("the handset found it and moved in %s", procedure.Seconds(took))
	w.measured = append(w.measured, measurement{allowance{"timeouts.attach", s.Settings.Timeouts.Attach, timeOut}, took})
	return nil
}

func moveBack(ctx context.Context, s *procedure.Session) error {
	return radio.ChangeCells(ctx, s, 1, 2)
}

func (w *walk) awaitFirstFix(ctx context.Context, s *procedure.Session) error {
	if err := gnss.Start(ctx, s); err != nil {
		return fmt.Errorf("%w. Check the keys under gnss", err)
	}
	gnss.Watch(s)
	err := w.awaitPosition(ctx, s, 1, "Check the GNSS cable and gnss.level, and that the handset's location service is on")
	if err == nil && !w.warned {
		took := s.Clock.Now().Sub(s.Air.Sky.Started)
		w.measured = append(w.measured, measurement{allowance{"gnss.first_fix", s.Settings.GNSS.FirstFix, wait}, took})
	}
	return err
}

func (w *walk) followMove(ctx context.Context, s *procedure.Session) error {
	if err := gnss.MoveTo(ctx, s, 7); err != nil {
		return err
	}
	if !s.Air.Sky.Interrupted.IsZero() {
		s.Annotate("the generator restarted its signals for it, for want of option K109 or gnss.hil")
	}
	return w.awaitPosition(ctx, s, 7, "Check on the generator's screen that the receiver has moved, and try a lower gnss.speed")
}

// awaitPosition asks the client until it reports a location. No AT command of TS 27.007 that handsets have shows the fix.
func (w *walk) awaitPosition(ctx context.Context, s *procedure.Session, number int, advice string) error {
	want, limit := gnss.PointOf(s.Settings.GNSS.Location(number)), s.Settings.GNSS.FirstFix+s.Settings.Timeouts.Preamble
	var last *gad.Point
	for deadline := s.Clock.Now().Add(limit); s.Clock.Now().Before(deadline); {
		r, err := reporting.AskForPosition(ctx, s)
		switch {
		case err != nil:
			return err
		case r == nil:
			return w.warn("the generator runs, but the client answers no location request, so its fix cannot be seen")
		case r.Has(location.Coordinate) && reporting.IsNear(s, r.Coordinate, want):
			return nil
		case r.Has(location.Coordinate):
			last = &r.Coordinate
		}
		if err := s.Pause(ctx, "the handset's fix", askEvery); err != nil {
			return err
		}
	}
	if last == nil {
		return engine.Inconclusive("the client has reported no position for %v. %s", limit, advice)
	}
	return engine.Inconclusive("after %v the client reports %v, which is %.0f m from location #%d. %s",
		limit, *last, want.Distance(*last), number, advice)
}
