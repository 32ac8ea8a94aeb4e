package cells

import (
	"errors"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/callbox"
)

// The lines are as the sources that docs/drivers.md names write them.
func TestOtherMakersCommands(t *testing.T) {
	for name, lines := range map[string][]string{
		"uxm": {"BSE:CONFig:LTE:CELL1:DL:BW BW10\n", "BSE:CONFig:LTE:CELL1:DL:POWer:EPRE -79.0\n", "BSE:CONFig:LTE:APPLY\n",
			"BSE:CONFig:LTE:CELL1:ACTive:STATe 1\n", "BSE:FUNCtion:LTE:CELL1:RELease:SEND\n"},
		"md8475":    {"STAT?\n", "BANDWIDTH 10MHz,BTS1;ERROR?\n", "OUTOFSERVICE IN,BTS1;ERROR?\n", "OUTOFSERVICE? BTS1\n"},
		"amarisoft": {`{"message":"cell_gain","message_id":"2","cell_id":256,"gain":-200}`, `"cell_id":256,"gain":-39}`, `"ran_ue_id":2001}`},
	} {
		s := open(t, name)
		s.on(t, cell1)
		s.air.Cells()[0].Network.Attach(usim.K, usim.OPc)
		_ = s.ReleaseRRC(t.Context(), 1)
		testenv.Contains(t, s.trace.String(), lines...)
	}
}

func TestAProfilesErrorsNameItsLine(t *testing.T) {
	bad := cell1
	bad.PCI = 504
	testenv.Fails(t, open(t, "md8475").Configure(t.Context(), bad), "md8475:", "configure: the instrument refuses PHYCELLID 504,BTS1")
	s := open(t, "profile")
	testenv.Fails(t, s.Configure(t.Context(), bad), "cmw500.yaml:10:5", "-222")
	testenv.Fails(t, s.On(t.Context(), 1), "not configured")

	bad.PCI, bad.MCC = 0, "001;*RST"
	if testenv.Fails(t, s.Configure(t.Context(), bad), "{mcc}", "not a plain word"); strings.Contains(s.trace.String(), "*RST") {
		t.Error("a value became a command")
	}
}

func TestAmarisoftDisagreesOrRestarts(t *testing.T) {
	s, ctx := open(t, "amarisoft"), t.Context()
	loud := cell1
	loud.Level = -39
	testenv.Fails(t, s.Configure(ctx, loud), "needs a gain of 1 dB")

	s.on(t, cell1)
	s.on(t, cell4)
	s.air.Cells()[0].Network.Attach(usim.K, usim.OPc)
	if err := s.WaitAttach(ctx, 4, 0); !errors.Is(err, ErrNotReached) {
		t.Errorf("a handset in another tracking area gives %v", err)
	}
	s.air.(*callbox.Instrument).Restart()
	testenv.Fails(t, s.Check(ctx), "should have a gain of -39.0 dB and has 0", "restarted")
	testenv.Check(t, s.AllOff(ctx))
	s.radiates(t)
}

func TestManualTakesNoSilenceForYes(t *testing.T) {
	ctx := t.Context()
	var asked []string
	answering := func(answers string) Simulator {
		m, err := NewManual(ctx, mmi.NewPrompt(strings.NewReader(answers), false, func(s string) { asked = append(asked, s) }, time.Minute))
		testenv.Check(t, err)
		testenv.Check(t, m.Configure(ctx, cell1))
		return m
	}
	_, err := NewManual(ctx, mmi.Nobody{})
	testenv.Fails(t, err, "did not confirm")
	testenv.Fails(t, answering("\nn\n").On(ctx, 1), `did not confirm "Cell simulator: switch on Cell 1 with PLMN 001-01, TAC 1, ECI 256 (0x0000100), PCI 0, band 1,`)

	m := answering("\n")
	for _, err := range []error{m.On(ctx, 1), m.SetLevel(ctx, 1, -90), m.WaitAttach(ctx, 1, 0), m.WaitIdle(ctx, 1, 0), m.Off(ctx, 1), m.AllOff(ctx), m.AllOff(ctx)} {
		if err == nil || errors.Is(err, ErrNotReached) || errors.Is(err, ErrUnsupported) {
			t.Errorf("with no answer: %v; asked %q", err, asked)
		}
	}
}
