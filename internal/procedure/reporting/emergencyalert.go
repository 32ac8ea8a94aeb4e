package reporting

import (
	"context"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mcinfo"
)

// followAlert notes an alert that lasts until it is cancelled. It leaves alone what else the case leaves.
func followAlert(c *procedure.Postconditions, alert string, cancelled bool) {
	switch {
	case !cancelled && c.Lasting == "":
		c.Lasting = alert
	case !cancelled:
		c.Lasting += ", and " + alert
	case c.Lasting == alert:
		c.Lasting = ""
	}
}

// coAlert is procedure 5.3.30 of TS 36.579-1 with the tables of TS 36.579-6 6.3.1.
type coAlert struct {
	procedure.Expects
	Cancel bool `key:"cancel"`
}

func (p *coAlert) Describe() string {
	if p.Cancel {
		return "The client cancels its emergency alert, and takes the confirmation (5.3.30)"
	}
	return "The client sends an emergency alert with its position, and takes the confirmation (5.3.30)"
}

func (p *coAlert) Needs() []engine.Need {
	if p.Cancel {
		return nil
	}
	return []engine.Need{procedure.NeedFixInHandset}
}

func (p *coAlert) Leaves(c *procedure.Postconditions) {
	followAlert(c, "an emergency alert that was not cancelled", p.Cancel)
}

func (p *coAlert) Run(ctx context.Context, s *procedure.Session) error {
	a, err := s.ExpectInfoMessage(ctx)
	if err != nil {
		return err
	}
	m, err := p.message(ctx, s, a)
	if err != nil {
		return err
	}
	if err := s.Judge(m); err != nil {
		return err
	}
	confirmation := ss.InfoMessage{
		From: s.SS.PSI(s.Service), AssertsService: true, WithMediaTag: true,
		Info: mcinfo.Info{Alert: mcinfo.FlagOf(!p.Cancel), ClientID: s.ClientID, AlertReceived: mcinfo.True},
	}
	if err := s.SendInfo(ctx, confirmation); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}

// message demands an alert's coordinates. They, and any cell that it names, are compared with what the bench radiates.
func (p *coAlert) message(ctx context.Context, s *procedure.Session, a ss.Arrival) (m procedure.Message, err error) {
	if p.Cancel {
		return s.SIPMessage(a, defaults.Message(s.Service), defaults.CancelsAlert), nil
	}
	m = s.SIPMessage(a, defaults.Message(s.Service), defaults.RaisesAlert)
	m.Name = "the MESSAGE with the alert"
	m.Facts = m.Facts.
		WithIf(s.SS.HasAlias(a.Binding, s.Service), defaults.FunctionalAlias).
		Set(defaults.ReportItems, location.Coordinate.String())
	if procedure.NeedCellIdentities.Met(s.Rig) {
		m.Facts = withCells(s, m.Facts)
	}
	if s.GNSS != nil && (a.Report == nil || a.Report.Has(location.Coordinate)) {
		m.Facts, err = withPosition(ctx, s, a, m.Facts)
	}
	return m, err
}

// ctAlert is procedure 5.3.33 with the tables of TS 36.579-6 6.3.2.
type ctAlert struct {
	procedure.Expects
	Cancel bool `key:"cancel"`
}

func (p *ctAlert) Describe() string {
	if p.Cancel {
		return "User B cancels the emergency alert (5.3.33)"
	}
	return "User B sends an emergency alert to group A, from location #7 (5.3.33)"
}

func (p *ctAlert) Leaves(c *procedure.Postconditions) {
	followAlert(c, "user B's emergency alert", p.Cancel)
}

func (p *ctAlert) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	peers := s.Peers()
	m := ss.InfoMessage{From: s.SS.PSI(s.Service), AssertsService: true, Info: mcinfo.Info{
		SessionType: mcinfo.Prearranged, CallingUserID: string(peers.UserB), CallingGroupID: string(peers.GroupA),
		Alert: mcinfo.FlagOf(!p.Cancel),
	}}
	if !p.Cancel { // table 5.5.3.4.4; the PIXITs of this position have no default
		place := s.Settings.GNSS.Location7
		m.Report = &location.Report{
			Type: location.Emergency, Items: []location.Item{location.Coordinate},
			Coordinate: gad.Point{Latitude: place.Latitude, Longitude: place.Longitude},
		}
	}
	if err := s.SendInfo(ctx, m); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}
