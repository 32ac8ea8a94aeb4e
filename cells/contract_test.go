package cells

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/clock"
	"mcxbench/internal/driver"
	"mcxbench/internal/driver/amarisoft"
	"mcxbench/internal/driver/profile"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/virtual/callbox"
	virtual "mcxbench/internal/virtual/cmw500"
	"mcxbench/internal/virtual/md8475"
	"mcxbench/internal/virtual/operator"
	"mcxbench/internal/virtual/uxm"
)

var (
	cell2 = Cell{Number: 2, MCC: "001", MNC: "01", TAC: 1, ECI: 0x102, PCI: 2, Band: 1, EARFCN: 300, Bandwidth: 10, Level: -85}
	cell4 = Cell{Number: 4, MCC: "002", MNC: "11", TAC: 300, ECI: 0xABCDEF4, PCI: 4, Band: 1, EARFCN: 300, Bandwidth: 10, Level: -79}
)

const dropAfter = time.Hour

// subject is a driver on its virtual instrument.
type subject struct {
	Simulator
	can   driver.CellCapabilities
	air   air.LTE
	setup air.Setup
	trace strings.Builder
}

func newSubject() *subject {
	s := &subject{setup: air.Setup{Clock: clock.NewSkipping(time.Now()), K: usim.K, OPc: usim.OPc, DropAfter: dropAfter}}
	for _, c := range []Cell{cell1, cell2, cell4} {
		s.setup.Cells = append(s.setup.Cells, air.Preset{
			Cell: air.Cell{MCC: c.MCC, MNC: c.MNC, TAC: c.TAC, ECI: c.ECI, Level: c.Level}, PCI: c.PCI, EARFCN: c.EARFCN, Bandwidth: c.Bandwidth,
		})
	}
	return s
}

func (s *subject) options() instruments.Options {
	return instruments.Options{OnLine: func(l instruments.Line) { s.trace.WriteString(l.Text + "\n") }}
}

type scpiInstrument interface {
	air.LTE
	Resource() string
	Close()
}

func (s *subject) connect(t *testing.T, box scpiInstrument, err error) *instruments.Session {
	testenv.Check(t, err)
	t.Cleanup(box.Close)
	session, err := instruments.Open(t.Context(), box.Resource(), s.options())
	testenv.Check(t, err)
	s.air = box
	return session
}

func (s *subject) drive(t *testing.T, session *instruments.Session, p profile.Profile, err error) error {
	testenv.Check(t, err)
	s.can = p.Cells.Capabilities()
	s.Simulator, err = NewProfile(t.Context(), session, ProfileOptions{Profile: p.Cells, USIM: usim, Clock: s.setup.Clock})
	return err
}

var subjects = map[string]func(*testing.T, *subject) error{
	"cmw500": func(t *testing.T, s *subject) error {
		box, err := virtual.Start(s.setup, true)
		s.can = driver.CMW500
		s.Simulator, err = NewCMW500(t.Context(), s.connect(t, box, err), CMW500Options{USIM: usim, Clock: s.setup.Clock})
		return err
	},
	"profile": func(t *testing.T, s *subject) error {
		box, err := virtual.Start(s.setup, true)
		session := s.connect(t, box, err)
		p, err := profile.Load("testdata/cmw500.yaml")
		return s.drive(t, session, p, err)
	},
	"uxm": func(t *testing.T, s *subject) error {
		box, err := uxm.Start(s.setup)
		session := s.connect(t, box, err)
		p, err := profile.BuiltIn("uxm")
		return s.drive(t, session, p, err)
	},
	"md8475": func(t *testing.T, s *subject) error {
		box, err := md8475.Start(s.setup)
		session := s.connect(t, box, err)
		p, err := profile.BuiltIn("md8475")
		return s.drive(t, session, p, err)
	},
	"amarisoft": func(t *testing.T, s *subject) error {
		box := callbox.Start(s.setup, -40, usim.IMSI)
		t.Cleanup(box.Close)
		enbAddress, mmeAddress := box.Addresses()
		enb, err := amarisoft.Dial(t.Context(), amarisoft.Server{Address: enbAddress, Kind: amarisoft.ENB}, s.options())
		testenv.Check(t, err)
		mme, err := amarisoft.Dial(t.Context(), amarisoft.Server{Address: mmeAddress, Kind: amarisoft.MME}, s.options())
		testenv.Check(t, err)
		s.air, s.can = box, driver.Amarisoft
		s.Simulator, err = NewAmarisoft(t.Context(), AmarisoftOptions{ENB: enb, MME: mme, FullLevel: -40, IMSI: usim.IMSI, Clock: s.setup.Clock})
		return err
	},
	"manual": func(t *testing.T, s *subject) (err error) {
		person := operator.New(s.setup)
		s.air, s.can = person, driver.ManualCells
		s.Simulator, err = NewManual(t.Context(), person)
		return err
	},
}

func open(t *testing.T, name string) *subject {
	t.Helper()
	s := newSubject()
	testenv.Check(t, subjects[name](t, s))
	return s
}

func (s *subject) on(t *testing.T, cell Cell) {
	t.Helper()
	testenv.Check(t, s.Configure(t.Context(), cell))
	testenv.Check(t, s.On(t.Context(), cell.Number))
}

func (s *subject) radiates(t *testing.T, cells ...Cell) {
	t.Helper()
	var got, want []string
	for _, c := range s.air.Cells() {
		got = append(got, fmt.Sprintln(c.MCC, c.MNC, c.TAC, c.ECI, c.Level))
	}
	for _, c := range cells {
		want = append(want, fmt.Sprintln(c.MCC, c.MNC, c.TAC, c.ECI, c.Level))
	}
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Fatalf("on the air: %q, want %q", got, want)
	}
}

// asDeclared holds a result to what the driver says that it can do.
func asDeclared(t *testing.T, can bool, err error) bool {
	t.Helper()
	if can && err != nil || !can && !errors.Is(err, ErrUnsupported) {
		t.Fatalf("the capability is %v, and the call gives %v", can, err)
	}
	return can
}

var contract = map[string]func(*testing.T, *subject){
	"one cell": func(t *testing.T, s *subject) {
		ctx := t.Context()
		s.radiates(t)
		testenv.Fails(t, s.On(ctx, 1), "not configured")
		testenv.Check(t, s.Configure(ctx, cell1))
		s.radiates(t)
		testenv.Check(t, s.On(ctx, 1))
		s.radiates(t, cell1)
		testenv.Fails(t, s.Configure(ctx, cell1), "must be off")
		weaker := cell1
		if weaker.Level = -100.5; asDeclared(t, s.can.Level, s.SetLevel(ctx, 1, weaker.Level)) {
			s.radiates(t, weaker)
		}
		testenv.Check(t, s.Off(ctx, 1))
		s.radiates(t)
		testenv.Fails(t, s.On(ctx, 1), "not configured")
		if trace := s.trace.String(); s.Identity() == "" || strings.Contains(trace, "ABCDEF12") || strings.Contains(trace, "98765432") {
			t.Errorf("identity %q, or a key in the trace:\n%s", s.Identity(), trace)
		}
	},
	"three cells in turn": func(t *testing.T, s *subject) {
		ctx := t.Context()
		s.on(t, cell1)
		if asDeclared(t, s.can.SecondCell, s.Configure(ctx, cell2)) {
			testenv.Check(t, s.On(ctx, 2))
			s.radiates(t, cell1, cell2)
			testenv.Check(t, s.Off(ctx, 1))
			s.on(t, cell4)
			s.radiates(t, cell2, cell4)
		}
		for range 2 {
			testenv.Check(t, s.AllOff(ctx))
			s.radiates(t)
		}
		s.on(t, cell1)
		s.radiates(t, cell1)
	},
	"identity": func(t *testing.T, s *subject) {
		other := cell1
		other.ECI = 0x777
		if s.can.ReadsIdentity {
			testenv.Fails(t, s.Configure(t.Context(), other), "0x777")
			return
		}
		if s.on(t, other); (s.air.Cells()[0].ECI == other.ECI) != s.can.Identity {
			t.Errorf("the capability is %v, and on the air is %+v", s.can.Identity, s.air.Cells())
		}
	},
	"handset": func(t *testing.T, s *subject) {
		ctx := t.Context()
		s.on(t, cell1)
		network := s.air.Cells()[0].Network
		if attached := network.Attach(usim.K, nil); attached || !errors.Is(s.WaitAttach(ctx, 1, time.Second), ErrNotReached) {
			t.Error("attached with the wrong keys")
		}
		s.setup.Clock.AfterFunc(3*time.Second, func() { network.Attach(usim.K, usim.OPc) })
		testenv.Check(t, s.WaitAttach(ctx, 1, time.Minute))
		const apn = "cmw500.rohde-schwarz.com" // the one that testdata/cmw500.yaml names
		network.Connect([]air.PDN{{APN: apn}})
		asDeclared(t, s.can.Bearers, s.ActivateBearer(ctx, 1, Bearer{APN: apn, Video: true, FirstPort: 5000, LastPort: 5004}))
		asDeclared(t, s.can.Bearers, s.ReleaseBearers(ctx, 1))
		if s.WaitIdle(ctx, 1, 0) == nil {
			t.Error("idle while connected")
		}
		if asDeclared(t, s.can.ReleaseRRC, s.ReleaseRRC(ctx, 1)) {
			testenv.Check(t, s.WaitIdle(ctx, 1, 0))
			testenv.Check(t, s.ReleaseRRC(ctx, 1))
		}
		if network.Connected() == s.can.ReleaseRRC {
			t.Errorf("connected is %v", network.Connected())
		}
	},
	"watch": func(t *testing.T, s *subject) {
		s.on(t, cell1)
		testenv.Check(t, s.Check(t.Context()))
		testenv.Check(t, s.setup.Clock.Sleep(t.Context(), dropAfter))
		if err := s.Check(t.Context()); (err != nil) != s.can.Watch || errors.Is(err, ErrNotReached) || errors.Is(err, ErrUnsupported) {
			t.Errorf("the capability is %v, and a cell that dropped out gives %v", s.can.Watch, err)
		}
		testenv.Check(t, s.AllOff(t.Context()))
	},
}

func TestEveryDriverKeepsTheContract(t *testing.T) {
	for name := range subjects {
		for clause, test := range contract {
			t.Run(name+"/"+clause, func(t *testing.T) { test(t, open(t, name)) })
		}
	}
}
