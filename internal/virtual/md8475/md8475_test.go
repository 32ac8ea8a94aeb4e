package md8475

import (
	"testing"

	"mcxbench/internal/clock"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/air"
)

func FuzzCommand(f *testing.F) {
	f.Add("MCC 001,BTS1")
	f.Add("CALLSTAT? BTS2")
	box, err := Start(air.Setup{Clock: clock.Wall{}, Cells: make([]air.Preset, 1)})
	testenv.Check(f, err)
	f.Cleanup(box.Close)
	f.Fuzz(func(t *testing.T, command string) {
		if answer := box.execute(command); answer != "" && box.execute("ERROR?") != "0" {
			t.Errorf("it answers %q to a command that it refuses", answer)
		}
	})
}
