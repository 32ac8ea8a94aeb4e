package result

import (
	"encoding/xml"
	"strconv"

	"mcxbench/internal/record"
)

// junitLimits is the suite of the plan's limits, apart from that of the cases.
type junitLimits struct {
	XMLName xml.Name `xml:"testsuite"`
	Name    string   `xml:"name,attr"`
	junitTotals
	Properties []junitProperty `xml:"properties>property"`
	Entries    []junitCase
}

// junitEnd is junit.xml after its last case.
func (r *Result) junitEnd() (string, error) {
	if len(r.Limits) == 0 {
		return junitTail, nil
	}
	suite := junitLimits{
		Name:       "mcxbench limits on " + r.Bench.Name,
		Properties: []junitProperty{{"virtual", strconv.FormatBool(r.Bench.Virtual)}},
	}
	if r.Bench.Virtual {
		suite.Name += " (virtual)"
	}
	for _, l := range r.Limits {
		test := junitCase{Name: l.Name, Classname: "mcxbench/limits", Output: l.Reason}
		problem := &junitProblem{Type: string(l.Outcome), Message: l.Reason}
		switch l.Outcome {
		case record.Missed:
			test.Failure, suite.Failures = problem, suite.Failures+1
		case record.NotMeasured:
			test.Error, suite.Errors = problem, suite.Errors+1
		case record.Met:
		}
		suite.Entries = append(suite.Entries, test)
	}
	suite.Tests = len(suite.Entries)
	data, err := xml.MarshalIndent(suite, " ", " ")
	return junitSuiteEnd + string(data) + "\n" + junitFileEnd, err
}
