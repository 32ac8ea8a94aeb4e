package scenarios

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

var update = flag.Bool("update", false, "write docs/cases.md")

func TestTheListOfCasesIsCurrent(t *testing.T) {
	var page strings.Builder
	page.WriteString("# Cases\n\n<!-- Made from the case files by: go test ./scenarios -run ListOfCases -update -->\n\n" +
		"`mcxbench show CASE` gives the steps. A bench that lacks what a case needs skips it.\n")
	for _, c := range selected(t) {
		fmt.Fprintf(&page, "\n## %s\n\n%s (%s).\n\n", c.ID(), c.Title(), c.file.Spec)
		for _, n := range c.purposes() {
			fmt.Fprintf(&page, "%d. %s\n", n, c.file.Purposes[n])
		}
		var needs []string
		for _, need := range c.needs() {
			what, _, _ := strings.Cut(need.What, ` for "`)
			if !slices.Contains(needs, what) && !strings.Contains(what, "virtual") {
				needs = append(needs, what)
			}
		}
		if len(needs) > 0 {
			fmt.Fprintf(&page, "\nNeeds %s.\n", strings.Join(needs, "; "))
		}
	}
	const name = "../docs/cases.md"
	if *update {
		testenv.Check(t, os.WriteFile(name, []byte(page.String()), 0o600))
	}
	if stored, err := os.ReadFile(name); err != nil || string(stored) != page.String() {
		t.Errorf("docs/cases.md is out of date; run this test with -update (%v)", err)
	}
}
