package result

import (
	"encoding/xml"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/record"
)

type junitSuite struct {
	Name       string          `xml:"name,attr"`
	Tests      int             `xml:"tests,attr"`
	Failures   int             `xml:"failures,attr"`
	Errors     int             `xml:"errors,attr"`
	Skipped    int             `xml:"skipped,attr"`
	Time       seconds         `xml:"time,attr"`
	Timestamp  string          `xml:"timestamp,attr"`
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name      string        `xml:"name,attr"`
	Classname string        `xml:"classname,attr"`
	Time      seconds       `xml:"time,attr"`
	Failure   *junitProblem `xml:"failure"`
	Error     *junitProblem `xml:"error"`
	Skipped   *junitProblem `xml:"skipped"`
	Output    string        `xml:"system-out"`
}

type junitProblem struct {
	Type    string `xml:"type,attr,omitempty"`
	Message string `xml:"message,attr"`
}

type seconds float64

func (s seconds) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "%.3f", float64(s)), nil }

// junit writes inconc as an error: JUnit readers show a skipped test as harmless.
func (r *Result) junit() ([]byte, error) {
	suite := junitSuite{
		Name: "mcxbench on " + r.Bench.Name, Tests: len(r.Cases), Timestamp: r.Started.UTC().Format("2006-01-02T15:04:05"),
		Failures: r.Count(record.Fail), Errors: r.Count(record.Error) + r.Count(record.Inconc), Skipped: r.Count(record.Skipped),
		Properties: []junitProperty{{"bench", r.Bench.Name}, {"virtual", strconv.FormatBool(r.Bench.Virtual)}},
	}
	if r.Bench.Virtual {
		suite.Name += " (virtual)"
	}
	for _, role := range slices.Sorted(maps.Keys(r.Bench.Devices)) {
		suite.Properties = append(suite.Properties, junitProperty{role, r.Bench.Devices[role].Identity})
	}
	for _, c := range r.Cases {
		test := junitCase{Name: c.ID, Classname: path.Dir(c.ID), Time: seconds(c.Seconds), Output: c.transcript()}
		problem := &junitProblem{Type: string(c.Verdict), Message: c.Reason}
		switch c.Verdict {
		case record.Pass:
		case record.Fail:
			test.Failure = problem
		case record.Skipped:
			test.Skipped = &junitProblem{Message: c.Reason}
		default:
			test.Error = problem
		}
		suite.Time += test.Time
		suite.Cases = append(suite.Cases, test)
	}
	data, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: suite}, "", " ")
	return slices.Concat([]byte(xml.Header), data, []byte("\n")), err
}

func (c Case) transcript() string {
	lines := []string{c.Title}
	for _, s := range c.Steps {
		lines = append(lines, strings.TrimSpace(fmt.Sprintf("step %s: %s %s", s.Step, s.Verdict, s.Reason)))
	}
	for _, n := range slices.Sorted(maps.Keys(c.Purposes)) {
		lines = append(lines, fmt.Sprintf("purpose %d: %s", n, c.Purposes[n]))
	}
	for _, d := range c.Deviations {
		lines = append(lines, "deviation: "+d)
	}
	return strings.Join(lines, "\n")
}
