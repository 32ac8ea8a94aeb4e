package station

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"mcxbench/atcmd"
	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/virtual/handset"
)

const (
	modemQuiet = 20 * time.Millisecond  // the pause before a command that some modules need
	modemIdle  = 100 * time.Millisecond // after a longer one, a module may be asleep
)

// devices opens a rig, virtual or real, through the same drivers.
type devices struct {
	*engine.Rig
	virtual virtualDevices
	editor  handset.Editor // of the virtual handset; may be nil
	closers []func()
	// Those of the instruments' sessions, which recovery replaces.
	cellsClosers, gnssClosers []func()
	lastSent                  atomic.Pointer[sentLine]
}

// Open opens whatever is not open yet, so a device that was missing for one case is tried again for the next.
func (d *devices) Open(ctx context.Context) error {
	if err := d.OpenSS(); err != nil {
		return err
	}
	if err := d.StartVirtual(); err != nil {
		return fmt.Errorf("starting the virtual bench: %w", err)
	}
	// Opening an instrument turns its RF off, so each is tried whatever else fails.
	return cmp.Or(
		d.OpenModem(ctx),
		d.openApart(ctx, d.OpenCells, &d.cellsClosers),
		d.openApart(ctx, d.OpenGNSS, &d.gnssClosers),
	)
}

// OpenSS starts the SS, unless it is running.
func (d *devices) OpenSS() error {
	if d.SS != nil {
		return nil
	}
	config := ss.Config{Settings: d.Settings, Clock: d.Clock, Record: d.Record, Listener: d.Inbox, Reveal: true}
	server, err := ss.Start(config)
	if err != nil {
		return err
	}
	d.SS, d.closers = server, append(d.closers, server.Close)
	d.Record.Notef("the SS listens on %s", server.Addr())
	d.identifyKeys()
	return nil
}

// openApart moves the closers that open adds, if any, to own.
func (d *devices) openApart(ctx context.Context, open func(context.Context) error, own *[]func()) error {
	before := len(d.closers)
	err := open(ctx)
	if len(d.closers) > before {
		*own, d.closers = slices.Clone(d.closers[before:]), d.closers[:before]
	}
	return err
}

// reopenInstruments sets up those that were open from the start, on new connections.
func (d *devices) reopenInstruments(ctx context.Context) error {
	d.Air.Unknown = true
	return cmp.Or(
		reopen(ctx, d, &d.Cells, d.OpenCells, &d.cellsClosers),
		reopen(ctx, d, &d.GNSS, d.OpenGNSS, &d.gnssClosers),
	)
}

// reopen keeps the old driver if there is no new one: it knows whether RF may be on, and its session connects by itself.
func reopen[T comparable](
	ctx context.Context, d *devices, driver *T, open func(context.Context) error, closers *[]func(),
) error {
	var none T
	old := *driver
	if old == none {
		return nil
	}
	closeAll(*closers)
	*driver = none
	err := d.openApart(ctx, open, closers)
	if err != nil {
		*driver = old
	}
	return err
}

func closeAll(closers []func()) {
	for _, closer := range slices.Backward(closers) {
		closer()
	}
}

// OpenModem opens the handset's AT port, unless it is open or the bench has none.
func (d *devices) OpenModem(ctx context.Context) error {
	ue := d.Settings.UE
	if d.Modem != nil || ue.AT.Port == settings.None {
		return nil
	}
	port, options := ue.AT.Port, atcmd.Options{
		Baud: ue.AT.Baud, Timeout: d.Settings.Timeouts.AT, TimeoutName: "timeouts.at",
		Quiet: modemQuiet, Idle: modemIdle, Repeat: true,
		Setup: []string{"ATE0", "AT+CMEE=1", "AT+CEREG=2"},
		OnLine: func(l atcmd.Line) {
			line := record.Line{Device: record.Handset, Kind: string(l.Kind), Text: l.Text, RoundTrip: l.RoundTrip}
			d.Record.Add(record.Event{AT: &line})
			if l.Kind == atcmd.Sent {
				d.lastSent.Store(&sentLine{l.Text, d.Clock.Now()})
			}
		},
	}
	q := ue.Quirks
	options.RadioOn, options.RadioOff, options.Reset = string(q.RadioOn), string(q.RadioOff), string(q.Reset)
	if q.Setup != "" {
		options.Setup = append(options.Setup, string(q.Setup))
	}
	if d.virtual.handset != nil {
		// Both pauses are on the wall clock, which must not shape a virtual run.
		port, options.Quiet, options.Idle = d.virtual.handset.Port(), 0, 0
	}
	modem, err := atcmd.Open(ctx, port, options)
	if err != nil {
		return fmt.Errorf("ue.at.port: %w", err)
	}
	id, err := modem.Identity(ctx)
	if err != nil {
		_ = modem.Close()
		return fmt.Errorf("ue.at.port: %w", err)
	}
	d.Modem, d.closers = modem, append(d.closers, func() { _ = modem.Close() })
	d.identifyHandset(id)
	// The IMSI tells this handset from another phone. A SIM that is not ready shows in the attach.
	if imsi, err := modem.IMSI(ctx); err == nil && d.SS != nil {
		d.SS.SetIMSI(settings.IMSI(imsi))
	}
	return nil
}

// identifyHandset lets the bench file overrule the modem, which knows nothing of the client's version.
func (d *devices) identifyHandset(id atcmd.Identity) {
	model, firmware := cmp.Or(d.Settings.UE.Model, id.Model), cmp.Or(d.Settings.UE.Firmware, id.Firmware)
	parts := []string{id.Manufacturer, model, firmware, id.IMEI}
	parts = slices.DeleteFunc(parts, func(s string) bool { return s == "" })
	if len(parts) > 0 {
		d.Record.Add(record.Event{Device: &record.Device{
			Role:     record.Handset,
			Identity: strings.Join(parts, ","),
			Model:    model,
			Firmware: firmware,
		}})
	}
}

// close turns off any RF that a case left on, even one that panicked, and reports whether all is off.
func (d *devices) close(ctx context.Context) (rfOff bool) {
	rfOff = true
	warn := func(device string, err error) {
		if err != nil {
			rfOff = false
			d.Record.Warnf("RF MAY STILL BE ON at the %s; turn it off by hand: %v", device, err)
		}
	}
	if d.Cells != nil {
		warn("cell simulator", d.Cells.AllOff(ctx))
	}
	if d.GNSS != nil {
		warn("GNSS generator", d.GNSS.Stop(ctx))
	}
	closeAll(slices.Concat(d.closers, d.cellsClosers, d.gnssClosers))
	return rfOff
}
