package at

import (
	"regexp"
	"strings"
)

// Result is a final result code, which ends a command.
type Result struct {
	Refusal bool
	// Call marks CONNECT, NO CARRIER and their like, which also come unasked.
	Call bool
	// Odd marks a refusal that is not spelt as the standards have it. It often comes from a filter in front of
	// the modem, which then adds an OK.
	Odd bool
	CME int // the number of a +CME ERROR, else -1
}

var (
	connected = regexp.MustCompile(`^CONNECT( .*)?$`)
	callEnded = regexp.MustCompile(`^(BUSY|(?i:NO[ _]*(CARRIER|DIAL *TONE|ANSWER)))$`)
	// namedError has the kind of the error, and its detail.
	namedError = regexp.MustCompile(`(?i)^\+?\s*(CME|CMS|EXT|MODEM)[\s_]*ERROR\s*(?:[:=\s](.*)|(\d*))$`)
	// plainError takes free text only after ERROR in capitals: debug output has "error: ..." too.
	plainError = regexp.MustCompile(`^(NA|ERROR\s*[:(].*|` +
		`(?i:\+?ERROR[\s:=]*\d*|COMMAND\s+NOT\s+SUPPORT(ED)?|TOO\s+MANY\s+PARAMETERS))$`)
	standardError = regexp.MustCompile(`^(ERROR|\+CM[ES] ERROR: .+)$`)
)

// ParseResult reports whether a line is a final result, in any letter case and spacing.
func ParseResult(line string) (r Result, final bool) {
	r.CME = -1
	named := namedError.FindStringSubmatch(line)
	switch {
	case strings.EqualFold(line, "OK"):
	case connected.MatchString(line):
		r.Call = true
	case callEnded.MatchString(line):
		r.Call, r.Refusal = true, true
	case named != nil, plainError.MatchString(line):
		r.Refusal, r.Odd = true, !standardError.MatchString(line)
		if named != nil && strings.EqualFold(named[1], "CME") {
			r.CME = cmeNumber(strings.TrimSpace(named[2] + named[3]))
		}
	default:
		return r, false
	}
	return r, true
}
