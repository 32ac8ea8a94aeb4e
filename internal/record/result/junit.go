package result

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/record"
)

// junitTotals count inconc as an error: JUnit readers show a skipped test as harmless.
type junitTotals struct {
	Tests    int     `xml:"tests,attr"`
	Failures int     `xml:"failures,attr"`
	Errors   int     `xml:"errors,attr"`
	Skipped  int     `xml:"skipped,attr"`
	Time     seconds `xml:"time,attr"`

	notApplicable int // among the skipped
}

type junitSuite struct {
	XMLName xml.Name `xml:"testsuite"`
	Name    string   `xml:"name,attr"`
	junitTotals
	Timestamp  string          `xml:"timestamp,attr"`
	Properties []junitProperty `xml:"properties>property"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitProperties struct {
	List []junitProperty `xml:"property"`
}

type junitCase struct {
	XMLName   xml.Name         `xml:"testcase"`
	Name      string           `xml:"name,attr"`
	Classname string           `xml:"classname,attr"`
	Time      seconds          `xml:"time,attr"`
	Source    *junitProperties `xml:"properties"`
	Failure   *junitProblem    `xml:"failure"`
	Error     *junitProblem    `xml:"error"`
	Skipped   *junitProblem    `xml:"skipped"`
	Output    string           `xml:"system-out"`
}

type junitProblem struct {
	Type    string `xml:"type,attr,omitempty"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

type seconds float64

func (s seconds) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "%.3f", float64(s)), nil }

const (
	junitSuiteEnd = "\n </testsuite>\n"
	junitFileEnd  = "</testsuites>\n"
	junitTail     = junitSuiteEnd + junitFileEnd
)

// junitHead is junit.xml up to its first case.
func (r *Result) junitHead(totals junitTotals) ([]byte, error) {
	suite := junitSuite{
		Name: "mcxbench on " + r.Bench.Name, junitTotals: totals, Timestamp: r.Started.UTC().Format("2006-01-02T15:04:05"),
		Properties: []junitProperty{{"bench", r.Bench.Name}, {"virtual", strconv.FormatBool(r.Bench.Virtual)}},
	}
	if r.Bench.Virtual {
		suite.Name += " (virtual)"
	}
	if totals.notApplicable > 0 {
		suite.Properties = append(suite.Properties, junitProperty{"not_applicable", strconv.Itoa(totals.notApplicable)})
	}
	for _, role := range slices.Sorted(maps.Keys(r.Bench.Devices)) {
		suite.Properties = append(suite.Properties, junitProperty{role, r.Bench.Devices[role].Identity})
	}
	data, err := xml.MarshalIndent(suite, " ", " ")
	return slices.Concat([]byte(xml.Header+"<testsuites>\n"), bytes.TrimSuffix(data, []byte("\n </testsuite>"))), err
}

// add counts an attempt and returns its element. Later attempts get names of their own, or readers would merge them.
func (t *junitTotals) add(c Case) ([]byte, error) {
	test := junitCase{Name: c.ID, Classname: path.Dir(c.ID), Time: seconds(c.Seconds), Output: c.transcript()}
	test.Source = c.properties()
	if c.Attempt > 1 {
		test.Name += fmt.Sprintf(" (attempt %d)", c.Attempt)
	}
	problem := &junitProblem{Type: string(c.Verdict), Message: c.Reason, Text: c.findingLines()}
	switch c.Verdict {
	case record.Pass:
	case record.Fail:
		test.Failure, t.Failures = problem, t.Failures+1
	case record.Skipped:
		test.Skipped, t.Skipped = &junitProblem{Message: c.Reason}, t.Skipped+1
		if c.NotApplicable != "" {
			test.Skipped.Type, t.notApplicable = string(record.NotApplicable), t.notApplicable+1
		}
	default:
		test.Error, t.Errors = problem, t.Errors+1
	}
	t.Tests, t.Time = t.Tests+1, t.Time+test.Time
	data, err := xml.MarshalIndent(test, "  ", " ")
	return append([]byte("\n"), data...), err
}

// properties is nil for an attempt that names no source.
func (c Case) properties() *junitProperties {
	all := []junitProperty{{"spec", c.Spec}, {"edition", c.Edition}, {"origin", string(c.Origin)}}
	given := slices.DeleteFunc(all, func(p junitProperty) bool { return p.Value == "" })
	if len(given) == 0 {
		return nil
	}
	return &junitProperties{given}
}

func (c Case) findingLines() string {
	var lines []string
	for _, f := range c.Findings {
		lines = append(lines, f.Sentence())
	}
	if c.FindingsLeftOut > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", c.FindingsLeftOut))
	}
	return strings.Join(lines, "\n")
}

func (c Case) transcript() string {
	lines := []string{c.Heading()}
	if c.Flaky {
		lines = append(lines, "flaky: the case failed earlier in this run")
	}
	for _, s := range c.Steps {
		line := strings.TrimSpace(fmt.Sprintf("step %s: %s %s", s.Step, s.Verdict, s.Reason))
		if s.Clause != "" {
			line += " (" + s.Clause + ")"
		}
		lines = append(lines, line)
	}
	for _, n := range slices.Sorted(maps.Keys(c.Purposes)) {
		lines = append(lines, fmt.Sprintf("purpose %d: %s", n, c.Purposes[n]))
	}
	for _, text := range c.Remarks {
		lines = append(lines, "remark: "+text)
	}
	for _, text := range c.Notes {
		lines = append(lines, "note: "+text)
	}
	for _, d := range c.Deviations {
		lines = append(lines, "deviation: "+d)
	}
	return strings.Join(lines, "\n")
}
