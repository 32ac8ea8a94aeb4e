package main

import "testing"

func TestAResumedRunKeepsTheEditionThatItBeganWith(t *testing.T) {
	const published, draft = "V16.2.0", "a change request before V16.2.0"
	for _, c := range []struct {
		name string
		edit func(planFile)
		want string
	}{
		{"a plan of this release", func(planFile) {}, published},
		{"a plan of the first release", func(p planFile) { delete(p.top, "editions") }, draft},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := start(t, "run", "mcvideo/6.1.1.6", "--until", "1ns").ends(exitUndecided, "time ran out").dir
			editPlan(t, dir, c.edit)
			resumed(t, dir, "--until", "1ns").ends(exitUndecided, "time ran out") // which stores the plan again
			continued(t, dir).ends(exitPassed)
			if got := readResult(t, dir).Cases[0]; got.ID != "mcvideo/6.1.1.6" || got.Edition != c.want {
				t.Errorf("it ran %s as %q, want %q", got.ID, got.Edition, c.want)
			}
		})
	}
}
