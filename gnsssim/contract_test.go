package gnsssim

import (
	"errors"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/clock"
	"mcxbench/internal/driver"
	"mcxbench/internal/driver/profile"
	"mcxbench/internal/mmi"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/virtual/gsg"
	"mcxbench/internal/virtual/operator"
	virtual "mcxbench/internal/virtual/smbv"
)

const stopAfter = time.Hour

var home = Position{-60, 179.9995, 30}

// subject is a driver on its virtual instrument.
type subject struct {
	Generator
	can   driver.GNSSCapabilities
	sky   air.Sky
	clock clock.Clock
	trace strings.Builder
}

func (s *subject) connect(t *testing.T, resource string) *instruments.Session {
	session, err := instruments.Open(t.Context(), resource, instruments.Options{OnLine: func(l instruments.Line) { s.trace.WriteString(l.Text + "\n") }})
	testenv.Check(t, err)
	return session
}

// editedGSG is the built-in profile with the matches of a pattern replaced.
func editedGSG(pattern, with string) func(*testing.T, *subject) error {
	return func(t *testing.T, s *subject) error {
		box, err := gsg.Start(air.SkySetup{Clock: s.clock, StopAfter: stopAfter})
		testenv.Check(t, err)
		t.Cleanup(box.Close)
		text, err := os.ReadFile("../configs/profiles/gsg.yaml")
		testenv.Check(t, err)
		p, err := profile.Load(testenv.File(t, "own.yaml", regexp.MustCompile(pattern).ReplaceAllString(string(text), with)))
		testenv.Check(t, err)
		s.sky, s.can = box, p.GNSS.Capabilities()
		s.Generator, err = NewProfile(t.Context(), s.connect(t, box.Resource()), p.GNSS, s.clock)
		return err
	}
}

func smbvWith(hasK109 bool) func(*testing.T, *subject) error {
	return func(t *testing.T, s *subject) error {
		box, err := virtual.Start(air.SkySetup{Clock: s.clock, StopAfter: stopAfter}, hasK109)
		testenv.Check(t, err)
		t.Cleanup(box.Close)
		s.sky, s.can = box, driver.SMBV
		s.Generator, err = NewSMBV(t.Context(), s.connect(t, box.Resource()), SMBVOptions{Clock: s.clock, HIL: true})
		return err
	}
}

var subjects = map[string]func(*testing.T, *subject) error{
	"smbv100b":                 smbvWith(true),
	"smbv100b without K109":    smbvWith(false),
	"gsg":                      editedGSG("^", ""),
	"profile with no velocity": editedGSG(`(?m)^velocity:.*`, ""),
	"least profile":            editedGSG(`(?ms)^level:.*?$|^on_air:.*`, ""),
	"manual": func(t *testing.T, s *subject) (err error) {
		person := operator.New(air.Setup{Clock: s.clock})
		s.sky, s.can = person, driver.ManualGNSS
		s.Generator, err = NewManual(t.Context(), person)
		return err
	},
}

func open(t *testing.T, start func(*testing.T, *subject) error) *subject {
	t.Helper()
	s := &subject{clock: clock.NewSkipping(time.Now())}
	testenv.Check(t, start(t, s))
	s.silent(t)
	testenv.Check(t, s.SetLevel(t.Context(), -125))
	testenv.Check(t, s.Start(t.Context(), home, time.Date(2020, 9, 7, 23, 59, 58, 0, time.UTC)))
	return s
}

func (s *subject) silent(t *testing.T) {
	t.Helper()
	if at, fix := s.sky.Fix(); fix {
		t.Fatalf("it radiates %v", at)
	}
}

// isAt holds both the signal and the driver's word to a position.
func (s *subject) isAt(t *testing.T, want Position) {
	t.Helper()
	radiated, fix := s.sky.Fix()
	believed, err := s.Position(t.Context(), s.clock.Now())
	if err != nil || !fix || radiated.Distance(want.point()) > 0.2 || believed.point().Distance(want.point()) > 0.2 {
		t.Fatalf("radiated %v, %v; the driver says %v, %v; want %v", radiated, fix, believed, err, want)
	}
}

func (s *subject) pass(t *testing.T, d time.Duration) {
	testenv.Check(t, s.clock.Sleep(t.Context(), d))
}

// wander crosses the date line, in every direction, with one leg of no length.
func wander() Route {
	random, route := rand.New(rand.NewPCG(1, 2)), Route{Points: []Position{home, home}, Speed: 20}
	for i := range 8 {
		side := float64(1 - i%2*2)
		route.Points = append(route.Points, Position{-60 + random.Float64()/1000, -side * (179.9995 + random.Float64()/2000), 30})
	}
	return route
}

var contract = map[string]func(*testing.T, *subject){
	"stand and stop": func(t *testing.T, s *subject) {
		s.pass(t, time.Minute)
		s.isAt(t, home)
		for range 2 {
			testenv.Check(t, s.Stop(t.Context()))
			s.silent(t)
		}
		_, err := s.Position(t.Context(), s.clock.Now())
		testenv.Fails(t, err, "not been started")
	},
	"level": func(t *testing.T, s *subject) {
		testenv.Check(t, s.SetLevel(t.Context(), -144))
		if _, fix := s.sky.Fix(); fix == s.can.Level {
			t.Errorf("the capability is %v, and at -144 dBm the fix is %v", s.can.Level, fix)
		}
	},
	"move": func(t *testing.T, s *subject) {
		route := wander()
		err := s.Move(t.Context(), route)
		if !s.can.Move && errors.Is(err, ErrUnsupported) {
			s.isAt(t, home)
			return
		}
		if testenv.Check(t, err); !s.can.Move {
			t.Error("it moves without the capability")
		}
		for elapsed := time.Second; elapsed < route.Duration()+3*time.Second; elapsed += time.Second {
			s.pass(t, time.Second)
			s.isAt(t, route.At(elapsed))
		}
		testenv.Fails(t, s.Move(t.Context(), Route{Points: route.Points}), "a speed")
	},
	"a move ends the one before, and a stop ends both": func(t *testing.T, s *subject) {
		if !s.can.Move {
			return
		}
		testenv.Check(t, s.Move(t.Context(), wander()))
		s.pass(t, time.Second)
		back := Route{[]Position{wander().At(time.Second), home}, 1}
		testenv.Check(t, s.Move(t.Context(), back))
		s.pass(t, 10*time.Second)
		s.isAt(t, back.At(10*time.Second))
		testenv.Check(t, s.Stop(t.Context()))
		s.silent(t)
		testenv.Check(t, s.Start(t.Context(), back.Points[0], s.clock.Now()))
		s.pass(t, time.Minute)
		s.isAt(t, back.Points[0])
	},
	"watch": func(t *testing.T, s *subject) {
		s.pass(t, stopAfter)
		if _, err := s.Position(t.Context(), s.clock.Now()); (err != nil) != s.can.Watch {
			t.Errorf("the capability is %v, and a simulation that stopped gives %v", s.can.Watch, err)
		}
	},
}

func TestEveryDriverKeepsTheContract(t *testing.T) {
	for name, start := range subjects {
		for clause, test := range contract {
			t.Run(name+"/"+clause, func(t *testing.T) { test(t, open(t, start)) })
		}
	}
}

// The GSG wants the latitude first, the month first, and GPS time.
func TestGSGCommandsAreTheDocumentedOnes(t *testing.T) {
	s := open(t, subjects["gsg"])
	testenv.Check(t, s.Move(t.Context(), Route{[]Position{home, {-60, 179.999, 30}}, 2.5}))
	testenv.Contains(t, s.trace.String(), "SOURce:SCENario:DATEtime 09-08-2020 00:00:16.0\n",
		"SOURce:SCENario:POSition IMM,-60.00000000,179.99950000,30.00\n", "SOURce:SCENario:VELocity IMM,2.5,270\n")
	testenv.Fails(t, s.SetLevel(t.Context(), -60), "-222")
}

// The manual's "Underflow and Overflow" flags a second command of one kind in an epoch.
func TestTheGSGGetsOneCommandOfAKindInAnEpoch(t *testing.T) {
	s := open(t, subjects["gsg"])
	for range 2 {
		testenv.Check(t, s.Move(t.Context(), Route{[]Position{home, {-60, 179.99949, 30}}, 10}))
		s.pass(t, time.Second)
	}
	_, running, _ := strings.Cut(s.trace.String(), "CONTrol START")
	for epoch := range strings.SplitSeq(running, "*OPC?") {
		if strings.Count(epoch, "POSition") > 1 || strings.Count(epoch, "VELocity") > 1 {
			t.Errorf("in one epoch:\n%s", epoch)
		}
	}
}

func TestACornerThatIsMissedIsAnError(t *testing.T) {
	s := open(t, subjects["gsg"])
	testenv.Check(t, s.Move(t.Context(), Route{[]Position{home, {-60, 179.999, -5000}}, 10}))
	s.pass(t, time.Minute)
	_, err := s.Position(t.Context(), s.clock.Now())
	testenv.Fails(t, err, "has left its route", "-222")
	testenv.Check(t, s.Stop(t.Context()))
	s.silent(t)
}

// On the wall clock the timers have goroutines of their own, which the race detector watches here.
func TestSteeringBesideOtherCalls(t *testing.T) {
	s, ctx, route := &subject{clock: clock.Wall{}}, t.Context(), wander()
	testenv.Check(t, subjects["gsg"](t, s))
	testenv.Check(t, s.Start(ctx, home, time.Now()))
	route.Speed = 5000
	testenv.Check(t, s.Move(ctx, route))
	for end := route.Points[len(route.Points)-1].point(); ; {
		_, err := s.Position(ctx, time.Now())
		testenv.Check(t, err)
		if at, _ := s.sky.Fix(); at.Distance(end) < 0.01 {
			break
		}
	}
	testenv.Check(t, s.Stop(ctx))
	s.silent(t)
}

func TestManualTakesNoSilenceForYes(t *testing.T) {
	g, err := NewManual(t.Context(), mmi.NewPrompt(strings.NewReader("\n"), false, func(string) {}, time.Minute))
	testenv.Check(t, err)
	testenv.Fails(t, g.Start(t.Context(), home, time.Now()), "did not confirm", "latitude -60.0000000")
	_, err = g.Position(t.Context(), time.Now())
	testenv.Fails(t, err, "not been started")
	testenv.Fails(t, g.Stop(t.Context()), "did not confirm")
}
