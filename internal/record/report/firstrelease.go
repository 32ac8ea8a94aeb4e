package report

import (
	"regexp"
	"strings"

	"mcxbench/internal/record"
)

// The journals of the first release, 69cde64, have no findings, so this file takes them from the reasons.
// Its wordings are those of that release, and never change.

var (
	firstReleaseSeparator = regexp.MustCompile(`\)(; )`)
	// A mismatch, an unexpected message, and two wordings of a message that never came.
	firstReleaseWordings = []*regexp.Regexp{
		regexp.MustCompile(`^(?P<field>.+?): got (?P<got>.+?), want (?P<want>.+?)(?: \((?P<clause>[^()]*)\))?$`),
		regexp.MustCompile(`^(?P<field>unexpected) (?P<got>.+), want (?P<want>.+)$`),
		regexp.MustCompile(`^(?P<got>no .+), want (?P<want>.+?)(?: \((?P<clause>[^()]*)\))?$`),
		regexp.MustCompile(`^(?P<got>no .+) came (?P<want>within .+?)(?: \((?P<clause>[^()]*)\))?$`),
	}
)

// ofFirstRelease reports whether the attempt's end was written by a release that had no findings.
func (a *attempt) ofFirstRelease() bool { return a.Findings == nil }

// recoverFirstReleaseFindings gives the step that ended the attempt the findings that its reason tells of.
func (a *attempt) recoverFirstReleaseFindings() {
	// The reason of an error may quote a mismatch that does not count.
	if s := a.Decisive(); s != nil && (a.Verdict == record.Fail || a.Verdict == record.Inconc) {
		s.Findings = firstReleaseFindings(s.Reason)
	}
}

// firstReleaseFindings splits a reason into what came and what was wanted. It returns nil unless the whole reason
// has that form.
func firstReleaseFindings(reason string) (list []finding) {
	// The handset's own words are in quotes, and must not be taken for the bench's.
	masked := quoted.ReplaceAllStringFunc(reason, func(s string) string { return strings.Repeat("_", len(s)) })
	for reason != "" {
		end, next := len(reason), len(reason)
		if at := firstReleaseSeparator.FindStringSubmatchIndex(masked); at != nil {
			end, next = at[2], at[3]
		}
		f, ok := firstReleaseFinding(reason[:end], masked[:end])
		if !ok {
			return nil
		}
		list, reason, masked = append(list, finding{Finding: f}), reason[next:], masked[next:]
	}
	return list
}

func firstReleaseFinding(text, masked string) (record.Finding, bool) {
	for _, wording := range firstReleaseWordings {
		if at := wording.FindStringSubmatchIndex(masked); at != nil {
			part := func(name string) string { return string(wording.ExpandString(nil, "$"+name, text, at)) }
			return record.Finding{Field: part("field"), Got: part("got"), Want: part("want"), Clause: part("clause")}, true
		}
	}
	return record.Finding{}, false
}
