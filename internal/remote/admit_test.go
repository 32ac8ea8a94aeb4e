package remote

import (
	"testing"

	"mcxbench/internal/queue"
	"mcxbench/internal/testenv"
)

func TestACaseFromTheQueueOpensNoFile(t *testing.T) {
	choose := func(patterns ...string) ([]Case, error) {
		if len(patterns) > 0 {
			t.Errorf("%q was loaded", patterns)
		}
		return nil, nil
	}
	_, err := candidates(queue.Case{ID: "bench.yaml"}, choose)
	testenv.Check(t, err)
	for _, text := range []string{
		"steps: [{move: {route: a.gpx}}]",
		"steps: {move: {' ROUTE': a.gpx}}",
		"x: &k route\nsteps: [{move: {*k : a.gpx}}]",
	} {
		_, err := candidates(queue.Case{ID: "a", File: []byte(text)}, choose)
		testenv.Fails(t, err, "names a file")
	}
}
