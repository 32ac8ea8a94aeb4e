// Package answer compares what a device answers with what a user's file expects.
package answer

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/userfile"
)

// Patterns are the answers that are right. Each stands for a whole line, in any letter case and with
// any spacing; * stands for any text. They are not regular expressions, since AT answers begin with +.
type Patterns []string

// DecodeNode implements userfile.Decoder. One pattern is not cut at its commas.
func (p *Patterns) DecodeNode(n userfile.Node) error {
	*p = make(Patterns, 1)
	err := userfile.Decode(n, &(*p)[0])
	if n.IsList() {
		err = userfile.Decode(n, (*[]string)(p))
	}
	if err == nil && (len(*p) == 0 || slices.Contains(*p, "")) {
		return n.Errorf("the answer is empty; * stands for any")
	}
	return err
}

// Schema implements userfile.Describer.
func (Patterns) Schema() *userfile.Schema { return userfile.SchemaOf[[]string]() }

// Match reports whether any of the lines fits any of the patterns.
func (p Patterns) Match(lines ...string) bool {
	squeeze := func(text string) string { return strings.Join(strings.Fields(strings.ToLower(text)), "") }
	return slices.ContainsFunc(p, func(pattern string) bool {
		whole := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(squeeze(pattern)), `\*`, ".*") + "$")
		return slices.ContainsFunc(lines, func(line string) bool { return whole.MatchString(squeeze(line)) })
	})
}

func (p Patterns) String() string {
	quoted := make([]string, len(p))
	for i, pattern := range p {
		quoted[i] = strconv.Quote(pattern)
	}
	return strings.Join(quoted, " or ")
}

// Quote shows the lines of an answer, cut short.
func Quote(lines ...string) string { return fmt.Sprintf("%.200q", strings.Join(lines, " / ")) }
