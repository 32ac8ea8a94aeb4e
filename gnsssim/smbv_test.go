package gnsssim

import (
	"strings"
	"testing"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/clock"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/air"
	virtual "mcxbench/internal/virtual/smbv"
)

func TestStandMoveAndStop(t *testing.T) {
	ctx, c := t.Context(), clock.NewSkipping(time.Now())
	box, err := virtual.Start(air.SkySetup{Clock: c}, false)
	testenv.Check(t, err)
	defer box.Close()
	var sent strings.Builder
	session, err := instruments.Open(ctx, box.Resource(), instruments.Options{OnLine: func(l instruments.Line) { sent.WriteString(l.Text + "\n") }})
	testenv.Check(t, err)
	g, err := NewSMBV(ctx, session, SMBVOptions{Clock: c})
	testenv.Check(t, err)

	// At 60 degrees south a thousandth of a degree is 55.8 m to the west and 111.4 m to the north.
	start, corner, end := Position{-60, -70, 30}, Position{-60, -70.001, 30}, Position{-59.999, -70.001, 40}
	wantAt := func(want Position) {
		t.Helper()
		radiated, ok := box.Fix()
		believed, err := g.Position(ctx, c.Now())
		if err != nil || !ok || radiated.Distance(want.point()) > 0.2 || believed.point().Distance(want.point()) > 0.2 {
			t.Errorf("radiated %v, %v; the driver says %v, %v; want %v", radiated, ok, believed, err, want)
		}
	}
	testenv.Check(t, g.Start(ctx, start, time.Date(2020, 9, 17, 23, 59, 58, 0, time.UTC)))
	testenv.Check(t, c.Sleep(ctx, 5*time.Second))
	wantAt(start)
	testenv.Check(t, g.Move(ctx, Route{[]Position{start, corner, end}, 5.58}))
	setOff := c.Now()
	testenv.Check(t, c.Sleep(ctx, 5*time.Second))
	wantAt(Position{-60, -70.0005, 30})
	testenv.Check(t, c.Sleep(ctx, time.Minute))
	wantAt(end)
	if earlier, _ := g.Position(ctx, setOff.Add(10*time.Second)); earlier.point().Distance(corner.point()) > 0.2 {
		t.Errorf("after 10 s it was at %v", earlier)
	}
	testenv.Contains(t, sent.String(), "SOURce1:BB:GNSS:RECeiver:V1:LOCation:COORdinates:DECimal:WGS -70.0000000,-60.0000000,30.0\n",
		"SOURce1:BB:GNSS:TIME:STARt:DATE 2020,9,18\n", "SOURce1:BB:GNSS:TIME:STARt:TIME 00,0,3.000\n")

	testenv.Fails(t, g.SetLevel(ctx, -150), "-222")
	testenv.Check(t, session.Set(ctx, "OUTP OFF"))
	_, err = g.Position(ctx, c.Now())
	testenv.Fails(t, err, "not on the air")
	testenv.Check(t, g.Start(ctx, start, c.Now()))
	testenv.Check(t, g.Stop(ctx))
	if _, radiating := box.Fix(); radiating {
		t.Error("still radiating after Stop")
	}
}
