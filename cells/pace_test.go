package cells

import (
	"strings"
	"testing"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/driver/profile"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/md8475"
	"mcxbench/internal/virtual/uxm"
)

// The figures are those of ACTS: md8475a.py, md8475_cellular_simulator.py and keysight_5g_testapp.py.
func TestProfilesGiveInstrumentsTheTimeThatACTSDoes(t *testing.T) {
	type gap struct {
		command, next string
		pause         time.Duration
	}
	for name, c := range map[string]struct {
		start   func(*subject) (scpiInstrument, error)
		timeout time.Duration
		gaps    []gap
	}{
		"md8475": {
			func(s *subject) (scpiInstrument, error) { return md8475.Start(s.setup) }, 120 * time.Second,
			[]gap{{"BAND 1,", "DLCHAN", 5 * time.Second}, {"BANDWIDTH ", "PHYCELLID", 5 * time.Second}},
		},
		"uxm": {
			func(s *subject) (scpiInstrument, error) { return uxm.Start(s.setup) }, 200 * time.Second,
			[]gap{{"BSE:CONFig:LTE:CELL1:BAND", "*OPC?", 0}, {"BSE:CONFig:LTE:APPLY", "*OPC?", 0}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSubject()
			box, err := c.start(s)
			testenv.Check(t, err)
			defer box.Close()
			var sent []string
			var times []time.Time
			session, err := instruments.Open(t.Context(), box.Resource(), instruments.Options{OnLine: func(l instruments.Line) {
				if l.Sent {
					sent, times = append(sent, l.Text), append(times, s.setup.Clock.Now())
				}
			}})
			testenv.Check(t, err)
			p, err := profile.BuiltIn(name)
			testenv.Check(t, s.drive(t, session, p, err))
			s.on(t, cell1)

			if session.Timeout() != c.timeout {
				t.Errorf("an answer may take %v, want %v", session.Timeout(), c.timeout)
			}
			for _, want := range c.gaps {
				found := false
				for i := range len(sent) - 1 {
					found = found || strings.HasPrefix(sent[i], want.command) && strings.HasPrefix(sent[i+1], want.next) &&
						times[i+1].Sub(times[i]) == want.pause
				}
				if !found {
					t.Errorf("want %+v in %q", want, sent)
				}
			}
		})
	}
}
