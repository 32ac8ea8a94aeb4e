package influx

import (
	"strings"
	"testing"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"mcxbench/internal/record"
)

func TestPointsNameTheOriginAndThePICSItem(t *testing.T) {
	var lines []string
	p := Points{Deliver: func(points []*write.Point) {
		lines = append(lines, write.PointToLineProtocol(points[0], time.Nanosecond))
	}}
	p.Take(record.Event{RunStart: &record.RunStart{}})
	p.Take(record.Event{CaseStart: &record.CaseStart{ID: "derived/a", Source: record.Source{Origin: record.Derived}}})
	p.Take(record.Event{CaseEnd: &record.CaseEnd{Verdict: record.Skipped, NotApplicable: "pc_MCPTTClient"}})
	p.Take(record.Event{CaseStart: &record.CaseStart{ID: "of-the-first-release"}})
	p.Take(record.Event{CaseEnd: &record.CaseEnd{Verdict: record.Pass}})
	if !strings.Contains(lines[0], ",origin=derived,") || !strings.Contains(lines[0], `not_applicable="pc_MCPTTClient"`) {
		t.Errorf("got %s", lines[0])
	}
	if strings.Contains(lines[1], "origin") || strings.Contains(lines[1], "not_applicable") {
		t.Errorf("got %s", lines[1])
	}
}
