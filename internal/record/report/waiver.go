package report

import (
	"slices"

	"mcxbench/internal/record"
)

// waiver is a reading by which rows have held that did not fit their tables.
type waiver struct {
	Reading string
	Rows    []waivedRow
	Cases   []string
}

type waivedRow struct{ Field, Clause string }

func (p *page) addWaivers(a *attempt) {
	for _, s := range a.Steps {
		for _, t := range s.Tables {
			for _, r := range t.Waived {
				p.addWaiver(r, a.ID)
			}
		}
	}
}

// addWaiver needs no limit: the readings and their rows are the bench's own, so they do not grow with the run.
func (p *page) addWaiver(r record.Row, caseID string) {
	i := slices.IndexFunc(p.Waivers, func(w *waiver) bool { return w.Reading == r.Waived })
	if i < 0 {
		i, p.Waivers = len(p.Waivers), append(p.Waivers, &waiver{Reading: r.Waived})
	}
	w := p.Waivers[i]
	if row := (waivedRow{r.Field, r.Clause}); !slices.Contains(w.Rows, row) {
		w.Rows = append(w.Rows, row)
	}
	if !slices.Contains(w.Cases, caseID) {
		w.Cases = append(w.Cases, caseID)
	}
}
