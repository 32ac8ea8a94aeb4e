package raw

import (
	"context"
	"errors"
	"regexp"
	"slices"

	"mcxbench/atcmd"
	"mcxbench/internal/answer"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
)

// sendAT holds if the handset says OK and, if an answer is expected, gives it. A refusal can be expected too.
type sendAT struct {
	command
	Command mmi.ATCommand   `key:"command,required"`
	Expect  answer.Patterns `key:"expect"`
}

func (p *sendAT) Checks() {}

func (p *sendAT) Needs() []engine.Need {
	return []engine.Need{{What: "an AT port (ue.at.port)", Met: func(r *engine.Rig) bool { return r.Modem != nil }}}
}

func (p *sendAT) Describe() string { return "Send " + string(p.Command) + expecting(p.Expect) }

func expecting(p answer.Patterns) string {
	if p == nil {
		return ""
	}
	return ", and expect " + p.String()
}

func (p *sendAT) Run(ctx context.Context, s *procedure.Session) error {
	lines, err := s.Modem.Command(ctx, string(p.Command))
	want := p.Expect
	if want == nil {
		want = answer.Patterns{"OK"}
	}
	if refusal, is := errors.AsType[*atcmd.ResultError](err); is {
		// A pattern such as * is for answers; only one that names the error takes a refusal.
		if slices.ContainsFunc(want, func(w string) bool { return namesError.MatchString(w) && answer.Patterns{w}.Match(refusal.Result) }) {
			return nil
		}
		return engine.Broken("%s: got %s, want %s", p.Command, answer.Quote(append(lines, refusal.Error())...), want)
	}
	if err != nil {
		return err
	}
	if len(lines) == 0 || p.Expect == nil {
		lines = []string{"OK"}
	}
	if !want.Match(lines...) {
		return engine.Broken("%s: got %s, want %s", p.Command, answer.Quote(lines...), want)
	}
	return nil
}

var namesError = regexp.MustCompile(`(?i)ERROR|NO |BUSY`)
