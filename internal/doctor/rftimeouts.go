package doctor

import (
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/procedure"
)

// allowance is a setting that must give a link its time.
type allowance struct {
	key string
	now time.Duration
	// factor is the room that is suggested. A time-out costs nothing while all goes well, but a wait does.
	factor float64
}

const timeOut, wait = 3, 1.5

type measurement struct {
	allowance
	took time.Duration
}

// suggestions has one for each setting, from the slowest link that it covers.
func (w *walk) suggestions() (findings []Finding) {
	const step, least = 5 * time.Second, 30 * time.Second
	for i, m := range w.measured {
		sameKey := func(other measurement) bool { return other.key == m.key }
		if slices.IndexFunc(w.measured, sameKey) < i {
			continue
		}
		for _, other := range w.measured {
			if sameKey(other) {
				m.took = max(m.took, other.took)
			}
		}
		suggested := max(time.Duration(float64(m.took)*m.factor).Truncate(step)+step, least)
		text := fmt.Sprintf("%s: %v, since it took %s; now it is %v", m.key, suggested, procedure.Seconds(m.took), m.now)
		f := Finding{"suggestion", Healthy, text}
		if m.now+step < m.took { // the client is asked only now and then
			f.Health = Warning
		}
		findings = append(findings, f)
	}
	return findings
}
