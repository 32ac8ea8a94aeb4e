// Package doctor tries each part of a bench, without switching any RF on or asking anybody.
package doctor

import (
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/media"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/record"
	"mcxbench/internal/record/influx"
	"mcxbench/internal/settings"
	"mcxbench/internal/station"
)

// Health is how one part of a bench stands. Its values are those of bench.Health.
type Health string

// A Warning may spoil some cases. A Problem must be fixed before a run.
const (
	Healthy Health = "ok"
	Warning Health = "warning"
	Problem Health = "problem"
)

// Finding is what Examine saw of one part of a bench, and what to do about it.
type Finding struct {
	Part   string
	Health Health
	Text   string
}

// Prospect is what a bench could make of a case. bench.Prospect describes it, and this type converts to that.
type Prospect struct {
	Lacks         []string
	Unanswered    []string
	Extra         time.Duration
	NotApplicable string
}

// Examine hands over the findings as they come, and returns a Prospect for each case.
// An error means that the bench is in use, or that ctx has ended.
func Examine(ctx context.Context, s *settings.Settings, cases []*engine.Case, found func(Finding)) ([]Prospect, error) {
	release, err := station.Lock(s, "mcxbench doctor")
	if err != nil {
		return nil, err
	}
	defer release()
	d := &doctor{found: found, interrupted: ctx.Err, identities: map[string]string{}}
	c := station.NewClock(s.WhollyVirtual())
	d.Station = station.New(station.Config{
		Settings: s,
		Clock:    c,
		Record:   record.New(c, record.SinkFunc(d.take)),
		Person:   func() mmi.Driver { return absentPerson{} },
	})
	defer func() {
		if d.Shut(ctx) != nil {
			found(Finding{"RF", Problem, d.lastWarning})
		}
	}()
	if virtual := s.VirtualDevices(); len(virtual) > 0 {
		d.say("bench", Healthy, "VIRTUAL %s", strings.Join(virtual, ", "))
	}
	checks := []func(context.Context){
		d.checkListeners, d.checkKeys, d.checkCertificate,
		d.checkHandset, d.checkCells, d.checkGNSS, d.checkPhone,
		d.checkPrograms, d.checkStore,
	}
	for _, check := range checks {
		check(ctx)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	var prospects []Prospect
	for _, c := range cases {
		p, err := d.prospect(ctx, c)
		err = cmp.Or(ctx.Err(), err)
		if err != nil {
			return nil, err
		}
		prospects = append(prospects, p)
	}
	return prospects, nil
}

type doctor struct {
	*station.Station
	found       func(Finding)
	interrupted func() error
	identities  map[string]string // by role
	lastWarning string
}

func (d *doctor) take(e record.Event) {
	switch {
	case e.Device != nil:
		d.identities[e.Device.Role] = e.Device.Identity
	case e.Note != nil && e.Note.Warning:
		d.lastWarning = e.Note.Text
	}
}

func (d *doctor) say(part string, health Health, format string, args ...any) {
	if d.interrupted() == nil {
		d.found(Finding{part, health, fmt.Sprintf(format, args...)})
	}
}

// fine reports err as a Problem, if there is one.
func (d *doctor) fine(part string, err error) bool {
	if err != nil {
		d.say(part, Problem, "%v", err)
	}
	return err == nil
}

// absentPerson stands for whoever will be there during the run. The doctor asks it nothing.
type absentPerson struct{ mmi.Nobody }

func (absentPerson) Can(mmi.Request) bool { return true }

func (d *doctor) checkListeners(context.Context) {
	err := d.OpenSS()
	if !d.fine("listeners", err) {
		d.fine("virtual", d.StartVirtualInstruments())
		return
	}
	d.fine("virtual", d.StartVirtual())
	s, addr := d.Settings, d.SS.Addr()
	plane, err := media.Open(media.Config{
		Addr:      addr.Addr(),
		FirstPort: s.Media.FirstPort,
		Clock:     d.Clock,
		OnPacket:  func(media.Packet) {},
	})
	if err != nil {
		d.say("listeners", Problem, "media.first_port: %v", err)
		return
	}
	plane.Close()
	d.say("listeners", Healthy, "all open, with SIP at %s; a firewall in front of them cannot be seen from here", addr)
	if addr.Addr().IsLoopback() && s.UE.AT.Port != settings.Virtual && s.Cells.Driver != settings.None {
		d.say("listeners", Warning, "a handset in a cell cannot reach %s; "+
			"set ims.listen to this PC's address on the cell simulator's network", addr.Addr())
	}
}

func (d *doctor) checkPrograms(context.Context) {
	look := func(part, key, program string) {
		if path, err := exec.LookPath(program); err != nil {
			d.say(part, Problem, "%s: %v; install it, or give its whole path", key, err)
		} else {
			d.say(part, Healthy, "%s is there; it was not run", path)
		}
	}
	switch driver := d.MMI.(type) {
	case *mmi.Exec:
		for _, program := range driver.Programs() {
			look("MMI", "ue.mmi.exec", program)
		}
	case absentPerson:
		d.say("MMI", Warning, "ue.mmi.driver is prompt, so somebody must stay at the bench; android, exec and at need nobody")
	}
	if command := d.Settings.Recovery.PowerCycle; len(command) > 0 {
		look("recovery", "recovery.power_cycle", command[0])
	}
}

func (d *doctor) checkStore(ctx context.Context) {
	store := d.Settings.Influx
	if store.URL == "" {
		return
	}
	if err := influx.Probe(ctx, store); err != nil {
		d.say("InfluxDB", Problem, "%v; check influx.url, influx.org, influx.bucket and influx.token. "+
			"A run would keep its points for mcxbench report --push", err)
		return
	}
	d.say("InfluxDB", Healthy, "%s takes writes to the bucket %s", store.URL, store.Bucket)
}

// prospect judges by the bench file: a device that did not open has its own finding.
func (d *doctor) prospect(ctx context.Context, c *engine.Case) (p Prospect, err error) {
	s, rig := d.Settings, asDeclared(d.Station)
	p = obstacles(c, rig)
	if s.GNSS.Driver != settings.None && procedure.NeedsPosition(c.Needs) {
		p.Extra = s.GNSS.FirstFix
	}
	if p.NotApplicable != "" || len(p.Lacks) > 0 || rig.MMI.Can(mmi.Request{}) { // a person follows any words
		return p, nil
	}
	checks, err := checksOf(ctx, c)
	for _, check := range checks {
		name := cmp.Or(string(check.Name), strconv.Quote(check.Text))
		if !rig.MMI.Can(check) && !slices.Contains(p.Unanswered, name) {
			p.Unanswered = append(p.Unanswered, name)
		}
	}
	return p, err
}
