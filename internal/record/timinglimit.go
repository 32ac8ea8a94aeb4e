package record

// Limit is a plan's bound on one timing. It has one of Max and Min.
type Limit struct {
	// Timing is the name of the measurement, as docs/results.md lists it.
	Timing string `json:"timing"`
	// Percentile is the share of the values that must keep to the bound, from 1 to 100. Zero means 100.
	Percentile float64 `json:"percentile,omitempty"`
	// Max and Min are in the timing's unit: seconds, metres or packets.
	Max *float64 `json:"max,omitempty"`
	Min *float64 `json:"min,omitempty"`
	// Cases are IDs and globs of the cases whose values count. Empty means all.
	Cases []string `json:"cases,omitempty"`
}

// LimitOutcome is no Verdict, since a limit is the lab's own and says nothing of conformance.
type LimitOutcome string

// The outcomes of a limit.
const (
	Met         LimitOutcome = "met"
	Missed      LimitOutcome = "missed"
	NotMeasured LimitOutcome = "not measured"
)

// LimitResult is a limit, held to the values of a whole run.
type LimitResult struct {
	Limit
	Unit string `json:"unit"`
	// Name is the limit in words, and Reason what was measured.
	Name    string       `json:"name"`
	Outcome LimitOutcome `json:"outcome"`
	Reason  string       `json:"reason"`
	// Value is the one at the percentile, and nil if there is none.
	Value *float64 `json:"value,omitempty"`
	// Count is the number of values, and Beyond that of those that break the bound.
	Count  int `json:"count"`
	Beyond int `json:"beyond"`
}
