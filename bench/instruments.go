package bench

import (
	"context"
	"fmt"
	"slices"
	"time"

	"mcxbench/atcmd"
	"mcxbench/cells"
	"mcxbench/gnsssim"
	"mcxbench/instruments"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/virtual/cmw500"
	"mcxbench/internal/virtual/handset"
	"mcxbench/internal/virtual/smbv"
)

// The faults of the virtual instruments, which must never be booked against the handset.
const (
	cellDropsOut = "cell-drops-out"
	gnssStops    = "gnss-stops"

	instrumentFaultAfter = 15 * time.Second
)

type virtualInstruments struct {
	cells *cmw500.Instrument
	gnss  *smbv.Instrument
}

// radiate lets the virtual handset hear them.
func (v *virtualInstruments) radiate(config *handset.Config) {
	if v.cells != nil {
		config.LTE = v.cells
	}
	if v.gnss != nil {
		config.Sky = v.gnss
	}
}

func (d *devices) startVirtualInstruments() error {
	s, v := d.Settings, &d.virtual
	after := func(fault string) time.Duration {
		if slices.Contains(s.Virtual.Faults, fault) {
			return instrumentFaultAfter
		}
		return 0
	}
	if s.Cells.Driver == settings.Virtual && v.cells == nil {
		box, err := cmw500.Start(d.Clock, after(cellDropsOut))
		if err != nil {
			return err
		}
		v.cells, d.closers = box, append(d.closers, box.Close)
	}
	if s.GNSS.Driver == settings.Virtual && v.gnss == nil {
		generator, err := smbv.Start(d.Clock, after(gnssStops))
		if err != nil {
			return err
		}
		v.gnss, d.closers = generator, append(d.closers, generator.Close)
	}
	return nil
}

// openInstrument keeps the session only if the driver took to it.
func (d *devices) openInstrument(ctx context.Context, role, resource string, drive func(*instruments.Session) (identity string, err error)) error {
	session, err := instruments.Open(ctx, resource, instruments.Options{Timeout: d.Settings.Timeouts.SCPI, OnLine: func(l instruments.Line) {
		line := &record.Line{Device: role, Kind: string(atcmd.Answer), Text: l.Text, RoundTrip: l.RoundTrip}
		if l.Sent {
			line.Kind = string(atcmd.Sent)
		}
		d.Record.Add(record.Event{SCPI: line})
	}})
	if err != nil {
		return fmt.Errorf("%s.resource: %w", role, err)
	}
	identity, err := drive(session)
	if err != nil {
		_ = session.Close()
		return fmt.Errorf("%s.resource: %w", role, err)
	}
	d.closers = append(d.closers, func() { _ = session.Close() })
	d.Record.Add(record.Event{Device: &record.Device{Role: role, Identity: identity}})
	return nil
}

func (d *devices) openCells(ctx context.Context) error {
	s, usim := d.Settings.Cells, d.Settings.USIM
	if d.Cells != nil || s.Driver == settings.None {
		return nil
	}
	resource := string(s.Resource)
	if d.virtual.cells != nil {
		resource = d.virtual.cells.Resource()
	}
	return d.openInstrument(ctx, record.Cells, resource, func(session *instruments.Session) (identity string, err error) {
		d.Cells, err = cells.NewCMW500(ctx, session, cells.CMW500Options{
			Instances: s.CMW500.Instances, Routes: []string{string(s.CMW500.Route1), string(s.CMW500.Route2)},
			Attenuation: s.Attenuation, Clock: d.Clock,
			USIM: cells.USIM{IMSI: string(usim.IMSI), K: usim.K, OPc: (*[16]byte)(usim.OPc)},
		})
		if err != nil {
			return "", err
		}
		return d.Cells.Identity(), nil
	})
}

func (d *devices) openGNSS(ctx context.Context) error {
	s := d.Settings.GNSS
	if d.GNSS != nil || s.Driver == settings.None {
		return nil
	}
	resource := string(s.Resource)
	if d.virtual.gnss != nil {
		resource = d.virtual.gnss.Resource()
	}
	return d.openInstrument(ctx, record.GNSS, resource, func(session *instruments.Session) (identity string, err error) {
		if d.GNSS, err = gnsssim.NewSMBV(ctx, session, gnsssim.SMBVOptions{Clock: d.Clock}); err != nil {
			return "", err
		}
		return d.GNSS.Identity(), nil
	})
}
