package console

import (
	"fmt"

	"mcxbench/internal/record"
)

// maxFindings is how many findings are printed below a reason.
const maxFindings = 20

// firstFaults has, for each step of an attempt, the findings of its first message with a broken row.
type firstFaults map[string][]record.Finding

func (f firstFaults) take(step string, check *record.Check) {
	if f[step] != nil {
		return
	}
	for _, row := range check.Rows {
		if !row.Held {
			finding := row.Finding()
			finding.Step = step
			f[step] = append(f[step], finding)
		}
	}
}

// beyondReason returns the findings that the reason leaves out. It tells of the first, and the others of that message.
func (f firstFaults) beyondReason(findings []record.Finding) []record.Finding {
	if len(findings) == 0 {
		return nil
	}
	message, told := f[findings[0].Step], 0
	for told < min(len(message), len(findings)) && message[told] == findings[told] {
		told++
	}
	return findings[max(told, 1):]
}

func (c *Console) printFindings(end record.CaseEnd) {
	further := c.faults.beyondReason(end.Findings)
	shown := min(len(further), maxFindings)
	for _, f := range further[:shown] {
		c.println("        also " + f.Sentence())
	}
	if rest := len(further) - shown; rest > 0 {
		c.println(fmt.Sprintf("        further findings, in result.json and the report: %d", rest))
	}
}
