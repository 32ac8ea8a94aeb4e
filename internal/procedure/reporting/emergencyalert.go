package reporting

import (
	"context"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/gnss"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/ss"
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

func (p *coAlert) SeesCells() {}

func (p *coAlert) Run(ctx context.Context, s *procedure.Session) error {
	a, err := s.ExpectInfoMessage(ctx)
	if err != nil {
		return err
	}
	if p.Cancel {
		defer s.Inbox.SetExcuse(nil)
		err = s.Judge(s.SIPMessage(a, defaults.Message(s.Service), defaults.CancelsAlert))
	} else {
		s.Inbox.SetExcuse(callAfterAlert(s))
		err = judgeAlert(ctx, s, a)
	}
	if err != nil {
		return err
	}
	if err := s.SendInfo(ctx, s.SS.AlertConfirmation(s.Service, !p.Cancel, s.ClientID)); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}

// judgeAlert demands the coordinates. They, and any cell that is named, are compared with what the bench radiates.
func judgeAlert(ctx context.Context, s *procedure.Session, a ss.Arrival) (err error) {
	m := s.SIPMessage(a, defaults.Message(s.Service), defaults.RaisesAlert)
	m.Name = "the MESSAGE with the alert"
	m.Facts = m.Facts.WithIf(s.SS.HasAlias(a.Binding, s.Service), defaults.FunctionalAlias)
	if procedure.NeedCellIdentities.Met(s.Rig) {
		m.Facts = withCells(s, m.Facts)
	}
	if why := whyUnknown(s, location.Coordinate); why != "" {
		s.Deviate(location.Coordinate.String() + " is not demanded: " + why)
	} else {
		m.Facts = m.Facts.Set(defaults.ReportItems, location.Coordinate.String())
	}
	if a.Report != nil && !a.Report.Has(location.Coordinate) {
		return blameReceiver(ctx, s, a.At, s.Judge(m))
	}
	if s.GNSS != nil {
		if m.Facts, err = withPosition(ctx, s, a, m.Facts); err != nil {
			return err
		}
	}
	return s.Judge(m)
}

// callAfterAlert excuses the call with which a client may follow its alert (TS 24.379 12.1.1.1, note 4).
// No specification gives a time, so it may come for as long as the alert lasts.
func callAfterAlert(s *procedure.Session) *engine.Excuse {
	server, service := s.SS, s.Service
	return &engine.Excuse{
		Fits: func(a ss.Arrival) bool {
			if a.Method() == "REFER" { // in a pre-established session, where TS 24.379 6.2.8.1.2 gives it a priority
				return a.Problem == nil && !a.Leaves() && a.Request.Get("Resource-Priority") != ""
			}
			if a.Method() != "INVITE" || a.Call != nil || a.Problem != nil {
				return false
			}
			part, _ := a.Parts.Find(service.InfoType())
			info, err := mcinfo.Parse(service, part.Content, server.Key(a, service))
			return err == nil && info.Emergency == mcinfo.True
		},
		Remark: "the client follows its alert with an emergency call by itself; the SS has declined that",
	}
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
		m.Report = &location.Report{
			Type: location.Emergency, Items: []location.Item{location.Coordinate},
			Coordinate: gnss.PointOf(s.Settings.GNSS.Location7),
		}
	}
	if err := s.SendInfo(ctx, m); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}
