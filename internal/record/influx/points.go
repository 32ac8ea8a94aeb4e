// Package influx derives InfluxDB points from the events of a run, and sends them.
package influx

import (
	"cmp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"mcxbench/internal/record"
)

// Points is a record.Sink that hands over the points of each finished attempt when it ends: only then
// is the handset's model sure to be known. The same events always give the same points.
type Points struct {
	Deliver func([]*write.Point)

	run     record.RunStart
	handset record.Device
	current record.CaseStart
	step    string
	pending []*write.Point
	last    map[string]time.Time // by bench
}

// Take implements record.Sink.
func (p *Points) Take(e record.Event) {
	line := cmp.Or(e.AT, e.SCPI)
	switch {
	case e.RunStart != nil:
		p.run, p.last = *e.RunStart, map[string]time.Time{}
	case e.Device != nil && e.Device.Role == record.Handset:
		p.handset = *e.Device
	case e.CaseStart != nil:
		p.current, p.step, p.pending = *e.CaseStart, "", nil
	case e.StepStart != nil:
		p.step = e.StepStart.Step
	case e.Timing != nil:
		p.timing(e, *e.Timing)
	case line != nil && line.RoundTrip > 0:
		roundTrip, _ := e.Measurement()
		p.timing(e, roundTrip).AddTag("device", line.Device)
	case e.StepEnd != nil:
		p.verdict(e, "mcxbench_step", e.StepEnd.Verdict, e.StepEnd.Reason, e.StepEnd.Seconds).AddTag("step", tag(e.StepEnd.Step))
	case e.CaseEnd != nil && !e.CaseEnd.Unfinished:
		end := p.verdict(e, "mcxbench_case", e.CaseEnd.Verdict, e.CaseEnd.Reason, e.CaseEnd.Seconds)
		end.AddField("deviations", len(e.CaseEnd.Deviations))
		if item := e.CaseEnd.NotApplicable; item != "" {
			end.AddField("not_applicable", oneLine(item, 200))
		}
		for _, point := range p.pending {
			if origin := p.current.Origin; origin != "" { // the points of an older journal must stay in their series
				point.AddTag("origin", tag(string(origin)))
			}
			point.AddTag("bench", tag(cmp.Or(p.current.Bench, p.run.Bench))).AddTag("case", tag(p.current.ID)).AddTag("virtual", strconv.FormatBool(p.run.Virtual)).
				AddTag("model", tag(p.handset.Model)).AddTag("firmware", tag(p.handset.Firmware)).AddField("attempt", p.current.Attempt).SortTags()
		}
		p.Deliver(p.pending)
		p.pending = nil
	}
}

// add stamps a point with real time. No two share a time, or the later would replace the earlier.
func (p *Points) add(e record.Event, measurement string) *write.Point {
	at := cmp.Or(e.Wall, e.Time).Round(0)
	if last := p.last[p.current.Bench]; !at.After(last) {
		at = last.Add(time.Nanosecond)
	}
	p.last[p.current.Bench] = at
	point := write.NewPointWithMeasurement(measurement).SetTime(at)
	p.pending = append(p.pending, point)
	return point
}

func (p *Points) timing(e record.Event, t record.Timing) *write.Point {
	return p.add(e, "mcxbench_timing").AddTag("step", tag(p.step)).AddTag("timing", t.Name).AddTag("unit", t.Unit).AddField("value", t.Value)
}

func (p *Points) verdict(e record.Event, measurement string, v record.Verdict, reason string, seconds float64) *write.Point {
	return p.add(e, measurement).AddTag("verdict", string(v)).AddField("seconds", seconds).AddField("reason", oneLine(reason, 2000))
}

// tag also replaces backslashes, which line protocol cannot escape in a tag.
func tag(text string) string {
	return cmp.Or(strings.ReplaceAll(oneLine(text, 200), `\`, "/"), "unknown")
}

func oneLine(text string, limit int) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text[:min(len(text), limit)]))
}
