package raw

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"mcxbench/instruments"
	"mcxbench/internal/answer"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
)

// sendSCPI judges an instrument, so it is no checker: whatever goes wrong is an error of the bench.
type sendSCPI struct {
	command
	To      string          `key:"to,required" choices:"cells,gnss"`
	Command string          `key:"command,required"`
	Expect  answer.Patterns `key:"expect"`
}

func (p *sendSCPI) Validate() error {
	if p.Expect != nil && !instruments.IsQuery(p.Command) {
		return fmt.Errorf("%.80q is no query, so it has no answer to expect", p.Command)
	}
	return instruments.CheckCommand(p.Command)
}

func (p *sendSCPI) Needs() []engine.Need {
	return []engine.Need{procedure.Need("an instrument that takes SCPI ("+p.To+".driver)", func(s *settings.Settings) bool {
		kind := s.GNSSKind()
		if p.To == record.Cells {
			kind = s.CellsKind()
		}
		return !slices.Contains([]string{settings.None, settings.Manual, settings.Amarisoft}, kind)
	})}
}

func (p *sendSCPI) Describe() string {
	return "Send " + p.Command + " to " + p.To + expecting(p.Expect)
}

func (p *sendSCPI) Run(ctx context.Context, s *procedure.Session) error {
	defer s.Spend(engine.OnInstruments)()
	instrument := s.SCPI[p.To]
	if !instruments.IsQuery(p.Command) || strings.Contains(p.Command, ";") {
		s.Air.Unknown = true
	}
	if !instruments.IsQuery(p.Command) {
		return instrument.Set(ctx, p.Command)
	}
	got, err := instrument.Query(ctx, p.Command)
	if err == nil && p.Expect != nil && !p.Expect.Match(got) {
		return fmt.Errorf("%s to %s: got %s, want %s", p.Command, p.To, answer.Quote(instrument.Hidden(got)), p.Expect)
	}
	return err
}
