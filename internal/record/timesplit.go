package record

import (
	"fmt"
	"time"
)

// TimeSplit says where time has gone, in seconds on the bench's clock.
type TimeSplit struct {
	// Prescribed is the waits and the windows that the cases give.
	Prescribed float64 `json:"prescribed"`
	// Handset is the time that it or its user took to attach, to find a cell or a fix, and to answer.
	Handset     float64 `json:"handset"`
	Instruments float64 `json:"instruments"`
	// Bench is the rest: the work of mcxbench itself.
	Bench float64 `json:"bench"`
}

// Add adds that of one more attempt. It takes nil, which is what the journals of the first release give.
func (t *TimeSplit) Add(more *TimeSplit) {
	if more != nil {
		t.Prescribed += more.Prescribed
		t.Handset += more.Handset
		t.Instruments += more.Instruments
		t.Bench += more.Bench
	}
}

// Total is the sum of the four.
func (t TimeSplit) Total() float64 { return t.Prescribed + t.Handset + t.Instruments + t.Bench }

func (t TimeSplit) String() string {
	text := func(seconds float64) time.Duration {
		d := time.Duration(seconds * float64(time.Second))
		if d < time.Minute {
			return d.Round(100 * time.Millisecond)
		}
		return d.Round(time.Second)
	}
	return fmt.Sprintf("%v in all: %v prescribed waits, %v handset, %v instruments, %v bench",
		text(t.Total()), text(t.Prescribed), text(t.Handset), text(t.Instruments), text(t.Bench))
}
