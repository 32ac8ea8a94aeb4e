package report

import (
	"crypto/sha256"
	"fmt"
	"regexp"

	"mcxbench/internal/record"
)

var (
	quoted  = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)
	varying = regexp.MustCompile(quoted.String() + `|[-\d.]+`)
	// identifier is a word with a digit, such as a tag, a port or a sequence number.
	identifier = regexp.MustCompile(`\S*\d\S*`)
)

// likeness is the same for the attempts at a case that ended alike.
type likeness [sha256.Size]byte

func likenessOf(a *attempt, steps []*step) likeness {
	hash := sha256.New()
	_, _ = fmt.Fprintf(hash, "%q %q\n", a.ID, a.Verdict)
	for _, s := range steps {
		_, _ = fmt.Fprintf(hash, "%q %q\n", s.Step, s.Verdict)
		if len(s.Findings) == 0 || a.ofFirstRelease() {
			_, _ = fmt.Fprintf(hash, "%q\n", gist(s.Reason))
			continue
		}
		for _, f := range s.Findings {
			_, _ = fmt.Fprintf(hash, "%q\n", essence(f))
		}
	}
	return likeness(hash.Sum(nil))
}

// essence is a finding without what differs from one attempt to the next. A field that is missing is another
// fault than one with a wrong value, but two wrong values are the same fault.
func essence(f finding) []string {
	var got string
	switch {
	case f.Field == record.FieldStep || f.Field == record.FieldMessage:
		got = gist(f.Got)
	case f.Got == record.GotNothing || f.Got == record.GotNone:
		got = f.Got
	}
	return []string{f.Message, f.Field, got, identifier.ReplaceAllString(f.Want, ""), f.Clause}
}

// gist is prose without its figures and quotations.
func gist(text string) string { return varying.ReplaceAllString(text, "") }
