package scenarios

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/handset"
	"mcxbench/internal/virtual/phone"
)

var update = flag.Bool("update", false, "write the pages that are made from the code")

func TestTheListOfCasesIsCurrent(t *testing.T) {
	var page strings.Builder
	page.WriteString("# Cases\n\n<!-- Made from the case files by: go test ./scenarios -run ListOfCases -update -->\n\n" +
		"`mcxbench show CASE` gives the steps. A bench that lacks what a case needs skips it. So does one whose\n" +
		"[PICS](bench-file.md#pics) say that the case does not apply. [The cases that we lack](#cases-that-mcxbench-lacks) come last.\n")
	for _, c := range selected(t) {
		fmt.Fprintf(&page, "\n## %s\n\n%s.\n\n", c.ID(), c.Script().Start().Heading())
		for _, n := range c.purposes() {
			fmt.Fprintf(&page, "%d. %s\n", n, c.file.Purposes[n])
		}
		if len(c.file.OnlyIf) > 0 {
			fmt.Fprintf(&page, "\nApplies if %v.\n", c.onlyIf())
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
	generated(t, "cases.md", page.String()+lackingCases(t))
}

func TestTheListOfFaultsIsCurrent(t *testing.T) {
	others, habits := maps.Clone(handset.Variations), map[handset.Variation]string{}
	for _, habit := range handset.Habits {
		habits[habit] = others[habit]
		delete(others, habit)
	}
	generated(t, "faults.md", "# Faults and variations\n\n<!-- Made from internal/virtual/handset by: go test ./scenarios -run ListOf -update -->\n\n"+
		"## Variations\n\nLegal differences, for `virtual.variations`. Every case must pass with each.\n\n"+meanings(others)+
		"\n## Habits\n\nThese variations come from phones, and from clients that others wrote. `field-client` has them all.\n\n"+meanings(habits)+
		"\n## Faults\n\nBugs, for `virtual.faults` and the `faults` of a case.\n\n"+meanings(handset.Faults)+
		"\n## The virtual phone\n\nTrouble with adb and the screen, for `virtual.faults` with [the android driver](android.md). "+
		"None may fail the handset.\n\n"+strings.Replace(meanings(phone.Faults), "virtual handset", "virtual phone", 1))
}

func meanings[Name ~string](of map[Name]string) string {
	rows := []string{"| Name | The virtual handset |\n|---|---|\n"}
	for _, name := range slices.Sorted(maps.Keys(of)) {
		rows = append(rows, fmt.Sprintf("| `%s` | %s |\n", name, of[name]))
	}
	return strings.Join(rows, "")
}

func generated(t *testing.T, name, page string) {
	t.Helper()
	name = "../docs/" + name
	if *update {
		testenv.Check(t, os.WriteFile(name, []byte(page), 0o600))
	}
	if stored, err := os.ReadFile(name); err != nil || string(stored) != page {
		t.Errorf("%s is out of date; run this test with -update (%v)", name, err)
	}
}
