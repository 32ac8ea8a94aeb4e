package report

import (
	"fmt"
	"math"
	"slices"

	"mcxbench/internal/record"
	"mcxbench/internal/record/tally"
	"mcxbench/internal/wire/gad"
)

// timer is a step's window, with the arrivals of one or more attempts.
type timer struct {
	Step string
	record.Window
	Arrivals tally.Values
	Never    int
}

func newTimer(step string, w record.Window) *timer {
	t := &timer{Step: step, Window: w, Never: 1}
	if w.Came != nil {
		t.Arrivals, t.Never, t.Came = tally.Values{*w.Came}, 0, nil
	}
	return t
}

func mergeTimer(list []*timer, t *timer) []*timer {
	i := slices.IndexFunc(list, func(o *timer) bool { return o.Step == t.Step && o.Window == t.Window })
	if i < 0 {
		i, list = len(list), append(list, &timer{Step: t.Step, Window: t.Window})
	}
	list[i].Never += t.Never
	for _, came := range t.Arrivals {
		list[i].Arrivals.Add(came)
	}
	return list
}

// Percent is where a time lies on the timer's axis.
func (t *timer) Percent(seconds float64) float64 {
	end := 1.15 * slices.Max(append([]float64{t.Latest, 0.001}, t.Arrivals...))
	return math.Round(max(0, seconds)/end*500) / 5
}

func (t *timer) Width() float64 { return math.Round((t.Percent(t.Latest)-t.Percent(t.Earliest))*5) / 5 }

type mark struct {
	Percent float64
	Outside bool
}

// Marks are the arrivals that can be told apart.
func (t *timer) Marks() (marks []mark) {
	for _, came := range t.Arrivals {
		marks = append(marks, mark{t.Percent(came), came < t.Earliest || came > t.Latest})
	}
	return slices.Compact(marks)
}

func (t *timer) held() bool {
	return t.Never == 0 && !slices.ContainsFunc(t.Marks(), func(m mark) bool { return m.Outside })
}

func (t *timer) Caption() string {
	want := fmt.Sprintf("wanted at %.1f s to %.1f s", t.Earliest, t.Latest)
	if t.Earliest == 0 {
		want = fmt.Sprintf("wanted before %.1f s", t.Latest)
	}
	switch n := len(t.Arrivals); n {
	case 0:
		return want + "; never came"
	case 1:
		want += fmt.Sprintf("; came at %.2f s", t.Arrivals[0])
	default:
		want += fmt.Sprintf("; came %d times, at %.2f s to %.2f s", n, t.Arrivals[0], t.Arrivals[n-1])
	}
	if t.Never > 0 {
		want += fmt.Sprintf("; in %d it never came", t.Never)
	}
	return want
}

// position is the worst of the Count positions that a step was sent.
type position struct {
	Step string
	record.Position
	Count int
}

func mergePosition(list []*position, p *position) []*position {
	i := slices.IndexFunc(list, func(o *position) bool { return o.Step == p.Step })
	if i < 0 {
		return append(list, new(*p))
	}
	if list[i].Count++; p.excess() > list[i].excess() {
		list[i].Position = p.Position
	}
	return list
}

// offset is from the simulated position to the reported one, in tolerances.
func (p *position) offset() (north, east float64) {
	north, east = gad.Point(p.Simulated).Delta(gad.Point(p.Reported))
	const least = 1e-9 // degrees
	return north / max(p.Tolerance.Latitude, least), east / max(p.Tolerance.Longitude, least)
}

func (p *position) excess() float64 {
	north, east := p.offset()
	return max(math.Abs(north), math.Abs(east))
}

func (p *position) Outside() bool { return p.excess() > 1 }

// plot is positions on a square from -50 to 50, north up, with the simulated one in the middle.
type plot struct {
	Positions []*position
	Box       float64 // half the side of the tolerance
	Dots      []dot
}

type dot struct {
	X, Y    float64
	Outside bool
}

func plotOf(positions []*position) plot {
	reach := 1.0
	for _, p := range positions {
		reach = max(reach, p.excess())
	}
	figure := plot{Positions: positions, Box: 38 / reach}
	for _, p := range positions {
		north, east := p.offset()
		figure.Dots = append(figure.Dots, dot{east * figure.Box, -north * figure.Box, p.Outside()})
	}
	return figure
}

// spread is a series on an axis that includes zero, in per cent.
type spread struct{ From, Width, Median float64 }

func spreadOf(v tally.Values) spread {
	low, high := min(0, v.Quantile(0)), max(0, v.Quantile(1))
	at := func(q float64) float64 { return math.Round(100 * (v.Quantile(q) - low) / max(high-low, 1e-9)) }
	return spread{at(0), at(1) - at(0), at(0.5)}
}
