package scenarios

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
)

// routeCase writes a case, and a route in a folder beside it.
func routeCase(t *testing.T, move, route string) string {
	name := testenv.File(t, "c.yaml", `id: own/route
title: A route
service: mcvideo
purposes: {1: The area at the route's end is entered}
steps:
  - configure_location:
      non_emergency: {report: [coordinate], minimum_interval: 1s}
      triggers:
        - type: EnterSpecificAreaType
          id: IN
          area: {polygon: [{latitude: 35.7450, longitude: 139.6980}, {latitude: 35.7470, longitude: 139.6980}, {latitude: 35.7460, longitude: 139.7000}]}
  - move: `+move+`
  - start_timer: {name: arrival, length: 20s}
  - {step: 1, purposes: [1], expect_location_report: {at: arrival, triggers: [IN], only: [coordinate]}}
`)
	folder := filepath.Join(filepath.Dir(name), "routes")
	testenv.Check(t, os.Mkdir(folder, 0o700))
	testenv.Check(t, os.WriteFile(filepath.Join(folder, "walk.gpx"), []byte(route), 0o600))
	return name
}

// From location #1, 203 m north and 196 m east to the area's edge. A straight line would be there after 14 s.
const walk = `<gpx><wpt lat="35.7445" lon="139.695834"/><wpt lat="35.7460" lon="139.695834"/><wpt lat="35.7460" lon="139.6990"/></gpx>`

func TestMoveAlongARoute(t *testing.T) {
	for _, c := range []struct{ move, sets, want string }{
		{"{route: routes/walk.gpx, speed: 20}", "", "pass"},
		{`{route: routes\walk.gpx}`, "gnss.speed=20", "pass"},
		{"{route: routes/walk.gpx, speed: 40}", "", "too early"},
		{"{route: routes/walk.gpx}", "gnss.location1.latitude=35.76", "error step after preamble: routes/walk.gpx begins at 35.744500, 139.695834, over 1000 m from"},
	} {
		r := onVirtual(t, c.sets, bench.Options{}, selected(t, routeCase(t, c.move, walk))...)[0]
		testenv.Contains(t, fmt.Sprint(r.Verdict, " ", r.Reason), c.want)
	}
}

func TestARouteIsCheckedWhenItsCaseLoads(t *testing.T) {
	for move, want := range map[string]string{
		"{route: routes/walk.gpx}": "walk.gpx:2: wpt: latitude 91 is outside",
		"{route: absent.kml}":      "c.yaml:12:19: steps.move.route: open ",
		"{route: }":                "want the name of a GPX, KML or NMEA file",
		"{speed: 3}":               "give either to",
		"{to: 7, speed: 0}":        "under the least value",
	} {
		_, err := Load(routeCase(t, move, "<gpx>\n<wpt lat='91' lon='0'/></gpx>"))
		testenv.Fails(t, err, want)
	}
}

func TestAResumeNeedsNeitherTheCaseFileNorItsRoute(t *testing.T) {
	file, dir := routeCase(t, "{route: routes/walk.gpx, speed: 20}", walk), t.TempDir()
	stopped, stop := context.WithCancel(t.Context())
	stop()
	_, err := bench.RunPlan(stopped, bench.Order{Plan: bench.Plan{Cases: []string{file}}}, Select, bench.Options{Dir: dir})
	testenv.Check(t, err)
	testenv.Check(t, os.RemoveAll(filepath.Dir(file)))
	result, err := bench.Resume(t.Context(), bench.Order{}, Select, bench.Options{Dir: dir})
	if testenv.Check(t, err); len(result.Cases) != 1 {
		t.Fatalf("got %+v", result)
	}
	allPass(t, result.Cases)
}
