package scenarios

import (
	"regexp"
	"strings"
	"testing"

	"mcxbench/internal/wire/mc"
)

// twins has, for each MCPTT case whose title an MCVideo case shares or includes, the number of that case.
var twins = map[string]string{
	"5.3":     "5.3",
	"6.1.1.1": "6.1.1.1", "6.1.1.2": "6.1.1.2", "6.1.1.3": "6.1.1.3", "6.1.1.4": "6.1.1.4",
	"6.1.1.8": "6.1.1.7", "6.1.1.9": "6.1.1.8", "6.1.1.10": "6.1.1.9",
	"6.1.1.11": "6.1.1.5", "6.1.1.12": "6.1.1.6", "6.1.1.13": "6.1.1.10", "6.1.1.14": "6.1.1.11",
	"6.1.1.15": "6.3.1", "6.1.1.16": "6.3.2",
	"6.1.2.7": "6.1.2.5", "6.1.2.8": "6.1.2.4", "6.1.2.9": "6.1.2.5", "6.1.2.10": "6.1.2.4",
	"6.1.2.11": "6.1.2.2", "6.1.2.12": "6.1.2.3",
	"6.1.3.1": "6.1.3.1", "6.1.4.1": "6.1.4.1", "6.1.4.2": "6.1.4.2",
	"6.2.1": "6.2.1", "6.2.2": "6.2.2", "6.2.3": "6.2.3", "6.2.4": "6.2.4",
	"6.2.5": "6.2.5", "6.2.6": "6.2.6", "6.2.7": "6.2.7", "6.2.8": "6.2.8",
	"6.2.14": "6.7.1", "6.2.15": "6.7.2", "6.2.16": "6.7.1", "6.2.17": "6.7.2",
}

func TestADerivedMCPTTCaseHasNoFewerPurposesThanItsTwin(t *testing.T) {
	purposes := map[string]int{}
	for _, c := range selected(t) {
		purposes[strings.TrimPrefix(c.ID(), derivedPrefix)] = len(c.file.Purposes)
	}
	for number, twin := range twins {
		if got, want := purposes["mcptt/"+number], purposes["mcvideo/"+twin]; want == 0 || got < want {
			t.Errorf("mcptt/%s has %d purposes, and its twin mcvideo/%s has %d", number, got, twin, want)
		}
	}
}

func TestEachStepOfADerivedMCPTTCaseCitesAClause(t *testing.T) {
	citation := regexp.MustCompile(`^(TS \d\d\.\d{3}(-\d)?|RFC \d+) [\dA-Z]+(\.[\dA-Z]+)*`)
	steps := 0
	for _, c := range selected(t) {
		if c.file.Service != mc.MCPTT || !strings.HasPrefix(c.ID(), derivedPrefix) {
			continue
		}
		for _, s := range c.file.Steps {
			steps++
			if !citation.MatchString(s.Clause) {
				t.Errorf("step %s of %s has the clause %q", s.Label, c.ID(), s.Clause)
			}
		}
	}
	if steps == 0 {
		t.Error("there is no derived MCPTT case")
	}
}
