package record

import (
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

const (
	startLine  = `{"run_start":{"format":1}}` + "\n"
	noteLine   = `{"note":{"text":"a"}}` + "\n"
	endLine    = `{"case_end":{"verdict":"pass"}}` + "\n"
	resumeLine = `{"resume":{"format":1}}` + "\n"
	tornLine   = `{"note":{"te`
)

func count(journal string) (events int, err error) {
	err = read("j", strings.NewReader(journal), decode, func(Event) error { events++; return nil })
	return events, err
}

func TestTornLinesArePassedOver(t *testing.T) {
	for name, c := range map[string]struct {
		journal string
		events  int
	}{
		"whole":                  {startLine + noteLine + endLine, 3},
		"no last line end":       {startLine + strings.TrimSpace(endLine), 2},
		"torn last line":         {startLine + endLine + tornLine, 2},
		"torn before a resume":   {startLine + tornLine + "\n" + resumeLine + endLine, 3},
		"a torn resume":          {startLine + tornLine + "\n" + resumeLine[:9] + "\n" + resumeLine + endLine, 3},
		"a hole from power loss": {startLine + "\x00\x00\x00" + noteLine + noteLine + resumeLine + endLine, 4},
	} {
		if events, err := count(c.journal); err != nil || events != c.events {
			t.Errorf("%s: got %d events and %v, want %d", name, events, err, c.events)
		}
	}
}

func TestDamageIsNamed(t *testing.T) {
	for want, journal := range map[string]string{
		"j:2: the line is damaged":      startLine + tornLine + "\n" + noteLine + endLine,
		"over the limit":                startLine + strings.Repeat(" ", MaxLine) + noteLine + endLine,
		"j:1: a newer mcxbench":         `{"run_start":{"cases":{},"format":2}}`,
		"j:2: a newer mcxbench":         startLine + `{"resume":{"format":2}}`,
		"does not begin with run_start": noteLine,
		"holds no run":                  startLine[:9],
		"j:2: a second run":             startLine + startLine,
	} {
		_, err := count(journal)
		testenv.Fails(t, err, want)
	}
	testenv.Fails(t, Replay(t.TempDir()), "has no journal.jsonl")
}

func FuzzRead(f *testing.F) {
	f.Add(startLine + noteLine + tornLine + "\n" + resumeLine + endLine)
	f.Fuzz(func(t *testing.T, journal string) {
		before, err := count(journal)
		if err != nil {
			return
		}
		if after, err := count(journal + "\n" + resumeLine + endLine); err != nil || after != before+2 {
			t.Errorf("%d events, and after a resume %d and %v", before, after, err)
		}
	})
}
