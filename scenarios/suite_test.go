package scenarios

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/settings"
)

// suiteRow is some cases of TS 36.579-4 clause 4 that share a subject, and why one of them may be lacking.
type suiteRow struct {
	service, subject string
	numbers          []string
	reason           string
}

const (
	notBuilt     = "It has not been built"
	noSteps      = "The steps are in TS 36.579-2, whose text we lack, and no case has been derived"
	needsMBMS    = "The bench has no MBMS bearer"
	needsProSe   = "The bench has no ProSe direct link, and no second UE"
	needsSession = "In a pre-established session the SS has only normal and broadcast calls of a pre-arranged group, with automatic commencement"
)

// span gives the numbers from prefix.first to prefix.last.
func span(prefix string, first, last int) (numbers []string) {
	for n := first; n <= last; n++ {
		numbers = append(numbers, fmt.Sprintf("%s.%d", prefix, n))
	}
	return numbers
}

func some(prefix string, last ...int) (numbers []string) {
	for _, n := range last {
		numbers = append(numbers, span(prefix, n, n)...)
	}
	return numbers
}

var suite = []suiteRow{
	{"mcvideo", "Authorisation and configuration", some("5", 1), noSteps + ". extra/mcvideo-authorisation covers the ground"},
	{"mcvideo", "Groups, affiliation, service settings", span("5", 2, 4), noSteps},
	{"mcvideo", "Group calls", slices.Concat(span("6.1.1", 1, 13), span("6.1.2", 1, 5)), notBuilt},
	{"mcvideo", "Conference events, change of group", slices.Concat(some("6.1.3", 1), span("6.1.4", 1, 2)), notBuilt},
	{"mcvideo", "Private calls", span("6.2", 1, 8), notBuilt},
	{"mcvideo", "Emergency alerts", span("6.3", 1, 2), notBuilt},
	{"mcvideo", "Video pull and push", slices.Concat(span("6.4", 1, 2), some("6.5", 1)), notBuilt},
	{"mcvideo", "Ambient viewing", span("6.7", 1, 2), notBuilt},
	{"mcvideo", "MBMS", some("6.8", 1), needsMBMS},
	{"mcvideo", "Location", span("6.9", 1, 2), notBuilt},
	{"mcvideo", "Off-network group calls", slices.Concat(span("7.1.1", 1, 6), span("7.1.2", 1, 2)), needsProSe},
	{"mcvideo", "Off-network private calls and alerts", slices.Concat(span("7.2", 1, 4), span("7.3", 1, 2)), needsProSe},

	{"mcptt", "Authorisation and configuration", some("5", 1), noSteps + ". extra/mcptt-authorisation covers the ground"},
	{"mcptt", "Groups, affiliation, service settings", some("5", 2, 3, 5), noSteps},
	{"mcptt", "Pre-established session", some("5", 4), noSteps},
	{"mcptt", "CSK download, group dynamic data", some("5", 6, 7), noSteps},
	{"mcptt", "Functional aliases", slices.Concat(some("5", 8, 9), some("6.1.1", 19), some("6.1.2", 13, 14)), noSteps},
	{"mcptt", "Pre-arranged group calls", slices.Concat(span("6.1.1", 1, 4), span("6.1.1", 8, 14), some("6.1.1", 21)), noSteps},
	{"mcptt", "Group calls in a pre-established session", append(some("6.1.1", 5, 6, 7, 17, 18), "6.1.2.2"), needsSession},
	{"mcptt", "Emergency alerts", some("6.1.1", 15, 16), noSteps},
	{"mcptt", "Multi-talker", some("6.1.1", 20), noSteps},
	{"mcptt", "Chat group calls", span("6.1.2", 7, 12), noSteps},
	{"mcptt", "Conference events, change of group", slices.Concat(some("6.1.3", 1), span("6.1.4", 1, 2)), noSteps},
	{"mcptt", "Remotely initiated calls", slices.Concat(span("6.1.5", 1, 2), some("6.2", 24, 25)), noSteps},
	{"mcptt", "Private calls", span("6.2", 1, 8), noSteps},
	{"mcptt", "Private calls in a pre-established session", some("6.2", 9, 10, 11, 18, 19, 22, 23, 26), needsSession},
	{"mcptt", "Call-back, first-to-answer", some("6.2", 12, 13, 20, 21), noSteps},
	{"mcptt", "Ambient listening", span("6.2", 14, 17), noSteps},
	{"mcptt", "Location", some("6.3", 2), noSteps},
	{"mcptt", "Triggered location reports", some("6.3", 1), noSteps + ". extra/mcptt-report-triggering covers the ground"},
	{"mcptt", "MBMS", span("6.4", 1, 2), needsMBMS},
}

// conditions are C02 to C05 of TS 36.579-4 table 4-1a. Every other case applies to each client of its service.
var conditions = map[string]settings.PICSItem{
	"mcptt/6.2.20": "pc_MCPTT_OnDemanSeFirstToAnswerCall",
	"mcptt/6.2.22": "pc_MCPTT_PreEstablishedSeFirstToAnswerCall",
	"mcptt/6.2.25": "pc_MCPTT_OnDemanSeRemotePrivCall",
	"mcptt/6.2.26": "pc_MCPTT_PreEstablishedSeRemotePrivCall",
}

// inSuite is the case of the suite that a built-in case stands for, as service/number.
func inSuite(c *Case) string {
	id, _, _ := strings.Cut(strings.TrimPrefix(c.ID(), derivedPrefix), "-")
	return id
}

// lackingCases is the end of docs/cases.md: the suite less the catalogue.
func lackingCases(t *testing.T) string {
	have := map[string]bool{}
	for _, c := range selected(t) {
		have[inSuite(c)] = true
	}
	var page strings.Builder
	page.WriteString("\n## Cases that mcxbench lacks\n\n" +
		"The suite is that of TS 36.579-4 V16.2.0 clause 4. A case that has a derived one in its place is not listed.\n\n" +
		"| Service | Cases | Subject | Reason |\n|---|---|---|---|\n")
	for _, row := range suite {
		lacking := slices.DeleteFunc(slices.Clone(row.numbers), func(n string) bool { return have[row.service+"/"+n] })
		if len(lacking) > 0 {
			fmt.Fprintf(&page, "| %s | %s | %s | %s |\n", row.service, strings.Join(lacking, ", "), row.subject, row.reason)
		}
	}
	fmt.Fprintf(&page, "| mcptt | All of clause 7 | Off-network calls | %s |\n", needsProSe)
	page.WriteString("| mcdata | All | Short data, files, status | The SS has no MCData server |\n")
	return page.String()
}

func TestEachCaseIsOneOfTheSuiteWithItsCondition(t *testing.T) {
	listed, onNetwork := map[string]bool{}, map[string]int{}
	for _, row := range suite {
		for _, n := range row.numbers {
			listed[row.service+"/"+n] = true
			if !strings.HasPrefix(n, "7.") {
				onNetwork[row.service]++
			}
		}
	}
	if onNetwork["mcptt"] != 74 || onNetwork["mcvideo"] != 43 {
		t.Errorf("the suite has these on-network cases: %v", onNetwork)
	}
	for _, c := range selected(t) {
		if c.source().Origin == record.Own {
			continue
		}
		id := inSuite(c)
		if !listed[id] || !strings.HasPrefix(id, string(c.file.Service)+"/") {
			t.Errorf("%s is no case of the suite for %s", c.ID(), c.file.Service)
		}
		if got := c.file.OnlyIf.String(); got != string(conditions[id]) {
			t.Errorf("%s has only_if %q, want %q", c.ID(), got, conditions[id])
		}
	}
}

func TestEachCaseFileIsInTheCatalogueAndNamesItsEdition(t *testing.T) {
	err := fs.WalkDir(embedded, "cases", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		id := strings.TrimSuffix(strings.TrimPrefix(name, "cases/"), ".yaml")
		if c := selected(t, id)[0]; c.file.Spec == "" || c.file.Edition == "" {
			t.Errorf("%s has the spec %q and the edition %q", id, c.file.Spec, c.file.Edition)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
