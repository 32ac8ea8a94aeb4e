package station

import (
	"context"
	"fmt"

	"mcxbench/atcmd"
	"mcxbench/cells"
	"mcxbench/gnsssim"
	"mcxbench/instruments"
	"mcxbench/internal/driver/amarisoft"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
)

// instrumentOptions put an instrument's traffic into the record.
func (d *devices) instrumentOptions(role string) instruments.Options {
	return instruments.Options{Timeout: d.Settings.Timeouts.SCPI, OnLine: func(l instruments.Line) {
		line := &record.Line{Device: role, Kind: string(atcmd.Answer), Text: l.Text, RoundTrip: l.RoundTrip}
		if l.Sent {
			line.Kind = string(atcmd.Sent)
		}
		d.Record.Add(record.Event{SCPI: line})
	}}
}

// openInstrument keeps the session only if the driver took to it.
func (d *devices) openInstrument(
	ctx context.Context, role, resource string, drive func(*instruments.Session) error,
) error {
	session, err := instruments.Open(ctx, resource, d.instrumentOptions(role))
	if err != nil {
		return fmt.Errorf("%s.resource: %w", role, err)
	}
	if err := drive(session); err != nil {
		_ = session.Close()
		return fmt.Errorf("%s.resource: %w", role, err)
	}
	d.closers = append(d.closers, func() { _ = session.Close() })
	if d.SCPI == nil {
		d.SCPI = map[string]*instruments.Session{}
	}
	d.SCPI[role] = session
	return nil
}

// OpenCells opens the cell simulator, unless it is open or the bench has none.
func (d *devices) OpenCells(ctx context.Context) (err error) {
	s := d.Settings.Cells
	if d.Cells != nil || s.Driver == settings.None {
		return nil
	}
	at := address{resource: string(s.Resource), enb: string(s.Amarisoft.ENB), mme: string(s.Amarisoft.MME), person: d.MMI}
	if s.Driver == settings.Virtual {
		at = d.virtual.cellsAt
	}
	switch d.Settings.CellsKind() {
	case settings.Manual:
		d.Cells, err = cells.NewManual(ctx, at.person)
	case settings.Amarisoft:
		d.Cells, err = d.openAmarisoft(ctx, at)
	default:
		err = d.openInstrument(ctx, record.Cells, at.resource, func(session *instruments.Session) (err error) {
			d.Cells, err = d.driveCells(ctx, session)
			return err
		})
	}
	if err == nil {
		d.Record.Add(record.Event{Device: &record.Device{Role: record.Cells, Identity: d.Cells.Identity()}})
	}
	return err
}

func (d *devices) driveCells(ctx context.Context, session *instruments.Session) (cells.Simulator, error) {
	s, card := d.Settings.Cells, d.Settings.USIM
	usim := cells.USIM{IMSI: string(card.IMSI), K: card.K, OPc: (*[16]byte)(card.OPc)}
	if s.Commands != nil {
		return cells.NewProfile(ctx, session, cells.ProfileOptions{
			Profile:     s.Commands,
			OneCell:     !s.SecondCell,
			Attenuation: s.Attenuation,
			USIM:        usim,
			Clock:       d.Clock,
		})
	}
	instances := 1
	if s.SecondCell {
		instances = s.CMW500.Instances
	}
	return cells.NewCMW500(ctx, session, cells.CMW500Options{
		Instances:   instances,
		Routes:      []string{string(s.CMW500.Route1), string(s.CMW500.Route2)},
		Attenuation: s.Attenuation,
		USIM:        usim,
		Clock:       d.Clock,
		PCSCF:       d.Settings.CMW500PCSCF(),
		SwitchLimit: d.Settings.Timeouts.Cell,
	})
}

// openAmarisoft keeps the clients only if the driver took to them.
func (d *devices) openAmarisoft(ctx context.Context, at address) (cells.Simulator, error) {
	s, options := d.Settings.Cells, d.instrumentOptions(record.Cells)
	dial := func(address, kind string) (*amarisoft.Client, error) {
		return amarisoft.Dial(ctx, amarisoft.Server{Address: address, Kind: kind, Password: s.Amarisoft.Password}, options)
	}
	mme, err := dial(at.mme, amarisoft.MME)
	if err != nil {
		return nil, fmt.Errorf("cells.amarisoft.mme: %w", err)
	}
	enb, err := dial(at.enb, amarisoft.ENB)
	if err != nil {
		mme.Close()
		return nil, fmt.Errorf("cells.amarisoft.enb: %w", err)
	}
	simulator, err := cells.NewAmarisoft(ctx, cells.AmarisoftOptions{
		ENB:       enb,
		MME:       mme,
		Preset:    s.Preset,
		FullLevel: s.Amarisoft.FullLevel - s.Attenuation,
		IMSI:      string(d.Settings.USIM.IMSI),
		Clock:     d.Clock,
	})
	if err != nil {
		mme.Close()
		enb.Close()
		return nil, fmt.Errorf("cells.amarisoft.enb: %w", err)
	}
	d.closers = append(d.closers, mme.Close, enb.Close)
	return simulator, nil
}

// OpenGNSS opens the GNSS generator, unless it is open or the bench has none.
func (d *devices) OpenGNSS(ctx context.Context) (err error) {
	s := d.Settings.GNSS
	if d.GNSS != nil || s.Driver == settings.None {
		return nil
	}
	at := address{resource: string(s.Resource), person: d.MMI}
	if s.Driver == settings.Virtual {
		at = d.virtual.gnssAt
	}
	if d.Settings.GNSSKind() == settings.Manual {
		d.GNSS, err = gnsssim.NewManual(ctx, at.person)
	} else {
		err = d.openInstrument(ctx, record.GNSS, at.resource, func(session *instruments.Session) (err error) {
			if s.Commands != nil {
				d.GNSS, err = gnsssim.NewProfile(ctx, session, s.Commands, d.Clock)
			} else {
				d.GNSS, err = gnsssim.NewSMBV(ctx, session, gnsssim.SMBVOptions{Clock: d.Clock, HIL: s.HIL})
			}
			return err
		})
	}
	if err == nil {
		d.Record.Add(record.Event{Device: &record.Device{Role: record.GNSS, Identity: d.GNSS.Identity()}})
	}
	return err
}
