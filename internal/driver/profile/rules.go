package profile

import (
	"slices"

	"mcxbench/internal/userfile"
)

// operation is the rules for the steps under one key.
type operation struct {
	steps Steps
	may   []Name // the placeholders that have a value here
	must  []Name // those that a command has to send
	// atOnce forbids waiting. These steps run while the receiver moves, beside the timers that steer it.
	atOnce bool
}

func (o operation) check() error {
	for _, step := range o.steps {
		if err := step.check(o); err != nil {
			return err
		}
	}
	for _, name := range o.must {
		if o.steps != nil && !o.steps.sets(name) {
			return o.steps[0].at.Errorf("no command here has {%s}", name)
		}
	}
	return nil
}

func checkAll(operations ...operation) error {
	for _, o := range operations {
		if err := o.check(); err != nil {
			return err
		}
	}
	return nil
}

// state is a question that the driver asks, and repeats, in its own time.
func state(q *Query, may []Name) operation {
	if q == nil {
		return operation{}
	}
	return operation{steps: Steps{{at: q.at, query: q}}, may: may, atOnce: true}
}

func (c *Cells) check(root userfile.Node) error {
	slot := []Name{Slot}
	var perSlot []Name
	if c.Slots > 1 {
		perSlot = slot
	}
	cell := []Name{Slot, MCC, MNC, MNCDigits, TAC, TACHex, ECI, ECIHex, ECIBinary, PCI, Band, Duplex, EARFCN, Bandwidth, IMSI, K, OPc}
	err := checkAll(
		operation{steps: c.Open},
		operation{steps: c.Configure, may: cell, must: perSlot},
		operation{steps: c.Level, may: []Name{Slot, Level, TotalLevel}, must: perSlot},
		operation{steps: c.On, may: slot, must: perSlot},
		operation{steps: c.Off, may: slot, must: perSlot},
		state(c.OnAir, slot), state(c.Attached, slot), state(c.Idle, slot),
		operation{steps: c.ReleaseRRC, may: slot},
		operation{steps: c.ActivateBearer, may: []Name{Slot, FirstPort, LastPort}},
		operation{steps: c.ReleaseBearers, may: slot},
	)
	switch {
	case err != nil:
		return err
	case !c.Off.sends():
		return c.Off[0].at.Errorf("give a command that turns the RF off")
	case c.Level != nil && !c.Level.sets(Level, TotalLevel):
		return c.Level[0].at.Errorf("no command here has {%s} or {%s}", Level, TotalLevel)
	case c.Slots > 1 && c.Level == nil:
		return root.Errorf("more than one cell needs level, which decides the one that serves")
	case c.ReleaseRRC != nil && c.Idle == nil:
		return c.ReleaseRRC[0].at.Errorf("it needs idle, which shows that the release has worked")
	case (c.ActivateBearer == nil) != (c.ReleaseBearers == nil):
		return slices.Concat(c.ActivateBearer, c.ReleaseBearers)[0].at.Errorf("give both activate_bearer and release_bearers, or neither")
	}
	return nil
}

func (g *GNSS) check() error {
	point, course := []Name{Latitude, Longitude}, []Name{Speed, Heading}
	err := checkAll(
		operation{steps: g.Open},
		operation{steps: g.Level, may: []Name{Level}, must: []Name{Level}, atOnce: true},
		operation{steps: g.Start, may: []Name{Latitude, Longitude, Altitude, Year, Month, Day, Hour, Minute, Second}, must: point},
		operation{steps: g.Stop},
		state(g.OnAir, nil),
		operation{steps: g.Position, may: []Name{Latitude, Longitude, Altitude}, must: point, atOnce: true},
		operation{steps: g.Velocity, may: course, must: course, atOnce: true},
	)
	switch {
	case err != nil:
		return err
	case !g.Stop.sends():
		return g.Stop[0].at.Errorf("give a command that turns the RF off")
	case g.Velocity != nil && g.Position == nil:
		return g.Velocity[0].at.Errorf("it needs position, which begins each leg of a route")
	}
	return nil
}
