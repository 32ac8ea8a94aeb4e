package report

import (
	"regexp"
	"strings"
)

// finding is one mismatch of a step's reason.
type finding struct{ Field, Got, Want, Clause string }

var (
	quoted    = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)
	varying   = regexp.MustCompile(quoted.String() + `|[-\d.]+`)
	separator = regexp.MustCompile(`\)(; )`)
	// The wordings of engine.Mismatches, of engine.Unexpected, and of a message that never came.
	wordings = []*regexp.Regexp{
		regexp.MustCompile(`^(?P<field>.+?): got (?P<got>.+?), want (?P<want>.+?)(?: \((?P<clause>[^()]*)\))?$`),
		regexp.MustCompile(`^(?P<field>unexpected) (?P<got>.+), want (?P<want>.+)$`),
		regexp.MustCompile(`^(?P<got>no .+), want (?P<want>.+?)(?: \((?P<clause>[^()]*)\))?$`),
		regexp.MustCompile(`^(?P<got>no .+) came (?P<want>within .+?)(?: \((?P<clause>[^()]*)\))?$`),
	}
)

// findings splits a reason into what came and what was wanted. It returns nil unless the whole reason has that form.
func findings(reason string) (list []finding) {
	// The handset's own words are in quotes, and must not be taken for the bench's.
	masked := quoted.ReplaceAllStringFunc(reason, func(s string) string { return strings.Repeat("_", len(s)) })
	for reason != "" {
		end, next := len(reason), len(reason)
		if at := separator.FindStringSubmatchIndex(masked); at != nil {
			end, next = at[2], at[3]
		}
		f, ok := parseFinding(reason[:end], masked[:end])
		if !ok {
			return nil
		}
		list, reason, masked = append(list, f), reason[next:], masked[next:]
	}
	return list
}

func parseFinding(text, masked string) (finding, bool) {
	for _, wording := range wordings {
		if at := wording.FindStringSubmatchIndex(masked); at != nil {
			part := func(name string) string { return string(wording.ExpandString(nil, "$"+name, text, at)) }
			return finding{part("field"), part("got"), part("want"), part("clause")}, true
		}
	}
	return finding{}, false
}

// gist is a reason without the figures and quotations that differ from one attempt to the next.
func gist(reason string) string { return varying.ReplaceAllString(reason, "") }
