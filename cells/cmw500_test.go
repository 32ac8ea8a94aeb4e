package cells

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/clock"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/air"
	virtual "mcxbench/internal/virtual/cmw500"
)

var (
	cell1 = Cell{Number: 1, MCC: "001", MNC: "01", TAC: 1, ECI: 0x100, Band: 1, EARFCN: 300, Bandwidth: 10, Level: -79}
	usim  = USIM{IMSI: "001010123456789", K: [16]byte{0xAB, 0xCD, 0xEF, 0x12, 0x34}, OPc: &[16]byte{0x98, 0x76, 0x54, 0x32, 0x10}}
)

type rig struct {
	Simulator
	box     *virtual.Instrument
	session *instruments.Session
	sent    strings.Builder
}

func start(t *testing.T) *rig {
	t.Helper()
	r, c := &rig{}, clock.NewSkipping(time.Now())
	var err error
	r.box, err = virtual.Start(air.Setup{Clock: c, Pace: air.Quick}, true)
	testenv.Check(t, err)
	t.Cleanup(r.box.Close)
	r.session, err = instruments.Open(t.Context(), r.box.Resource(), instruments.Options{OnLine: func(l instruments.Line) { r.sent.WriteString(l.Text + "\n") }})
	testenv.Check(t, err)
	r.Simulator, err = NewCMW500(t.Context(), r.session, CMW500Options{USIM: usim, Clock: c, Routes: []string{"SUA1,RF1C,RX1,RF1C,TX1"}})
	testenv.Check(t, err)
	return r
}

func (r *rig) on(t *testing.T, cell Cell) {
	t.Helper()
	testenv.Check(t, r.Configure(t.Context(), cell))
	testenv.Check(t, r.On(t.Context(), cell.Number))
}

// The commands are spelled as in the programming examples of the CMW500's help.
func TestCommandsAreTheDocumentedOnes(t *testing.T) {
	r := start(t)
	r.on(t, Cell{Number: 4, MCC: "262", MNC: "030", TAC: 1384, ECI: 0x2088, PCI: 4, Band: 38, EARFCN: 38000, Bandwidth: 1.4, Level: -85.5})
	testenv.Contains(t, r.sent.String(),
		"ROUTe:LTE:SIGN1:SCENario:SCELl:FLEXible SUA1,RF1C,RX1,RF1C,TX1\n",
		"CONFigure:LTE:SIGN1:PCC:DMODe TDD\n", "CONFigure:LTE:SIGN1:PCC:BAND OB38\n", "CONFigure:LTE:SIGN1:CELL:BANDwidth:PCC:DL B014\n",
		"CONFigure:LTE:SIGN1:CELL:MCC 262\n", "CONFigure:LTE:SIGN1:CELL:MNC:DIGits THRee\n", "CONFigure:LTE:SIGN1:CELL:MNC 30\n",
		"CONFigure:LTE:SIGN1:CELL:TAC 1384\n", "CONFigure:LTE:SIGN1:CELL:PCC:CID:EUTRan #B10000010001000\n", "CONFigure:LTE:SIGN1:CELL:PCC:CID:EUTRan?\n",
		"CONFigure:LTE:SIGN1:CELL:SECurity:SKEY #H…\n", "SOURce:LTE:SIGN1:CELL:STATe ON\n")
	if sent := r.sent.String(); strings.Contains(sent, "ABCDEF") || strings.Contains(sent, "987654") || strings.Contains(sent, "*RST") {
		t.Errorf("a key or a reset is in the trace:\n%s", sent)
	}
	if c := r.box.Cells()[0]; fmt.Sprint(c.MCC, " ", c.MNC, c.TAC, c.ECI, c.Level) != "262 0301384 8328 -85.5" {
		t.Errorf("on the air: %+v", c)
	}
}

func TestTwoInstancesCarryThreeCellsInTurn(t *testing.T) {
	r, ctx := start(t), t.Context()
	cell2, cell4 := cell1, cell1
	cell2.Number, cell4.Number, cell4.ECI = 2, 4, 0x304
	r.on(t, cell1)
	r.on(t, cell2)
	if err := r.Configure(ctx, cell4); !errors.Is(err, ErrUnsupported) {
		t.Errorf("a third cell gives %v", err)
	}
	testenv.Check(t, r.Off(ctx, 1))
	r.on(t, cell4)
	testenv.Check(t, r.SetLevel(ctx, 2, -100))
	if air := r.box.Cells(); len(air) != 2 || air[0].ECI != 0x304 || air[1].Level != -100 {
		t.Errorf("on the air: %+v", air)
	}
	testenv.Check(t, r.session.Set(ctx, "SOUR:LTE:SIGN2:CELL:STAT OFF"))
	testenv.Fails(t, r.Check(ctx), "LTE:SIGN2 should be ON,ADJ")
	if testenv.Check(t, r.AllOff(ctx)); len(r.box.Cells()) != 0 {
		t.Error("a cell is still on")
	}
}

func TestAttachReleaseAndBearers(t *testing.T) {
	r, ctx := start(t), t.Context()
	r.on(t, cell1)
	network := r.box.Cells()[0].Network
	if err := r.WaitAttach(ctx, 1, time.Second); network.Attach(usim.K, nil) || !errors.Is(err, ErrNotReached) {
		t.Errorf("attached without a handset or without its OPc: %v", err)
	}
	network.Attach(usim.K, usim.OPc)
	testenv.Check(t, r.WaitAttach(ctx, 1, 0))
	if err := r.WaitIdle(ctx, 1, time.Minute); !errors.Is(err, ErrNotReached) {
		t.Errorf("the connection was not kept: %v", err)
	}
	testenv.Check(t, r.ActivateBearer(ctx, 1, Bearer{Video: true, FirstPort: 5000, LastPort: 5004}))
	testenv.Check(t, r.ReleaseBearers(ctx, 1))
	testenv.Check(t, r.ReleaseRRC(ctx, 1))
	testenv.Contains(t, r.sent.String(), `PREPare:LTE:SIGN1:CONNection:DEDBearer "5 (cmw500.rohde-schwarz.com)",VIDeo,5000,5004`, `CONFigure:LTE:SIGN1:CONNection:DEDBearer "6 (->5, Video)"`)
	if state, _ := r.session.Query(ctx, "FETC:LTE:SIGN:PSW:STAT?"); network.Connected() || state != "ATT" {
		t.Errorf("connected %v, state %s", network.Connected(), state)
	}
}

func TestValuesOutOfRange(t *testing.T) {
	loud, wrongChannel := cell1, cell1
	loud.Level, wrongChannel.EARFCN = -40, 6300
	r := start(t)
	testenv.Fails(t, r.Configure(t.Context(), loud), "RSEPre:LEVel -40", "-222")
	testenv.Fails(t, r.Configure(t.Context(), wrongChannel), "CHANnel:DL 6300", "-222")
	testenv.Fails(t, r.On(t.Context(), 1), "not configured")
}
