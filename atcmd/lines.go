package atcmd

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Limits of what a handset may send.
const (
	MaxLine   = 16 << 10
	MaxAnswer = 1 << 20
)

// maxNULs in a row mark a diagnostic port. Some modems do send a few before a line.
const maxNULs = 64

// ErrTimeout means that no final result came.
var ErrTimeout = errors.New("no final result")

var errVanished = errors.New("the port vanished")

// ResultError is a final result other than OK or CONNECT.
type ResultError struct {
	Result string // the line, such as "+CME ERROR: 10"
	CME    int    // the number of a +CME ERROR, else -1
}

const cmeSIMBusy = 14

// cmeTexts are from TS 27.007 9.2.
var cmeTexts = map[int]string{
	3: "operation not allowed", 4: "operation not supported", 10: "SIM not inserted", 11: "SIM PIN required",
	12: "SIM PUK required", 13: "SIM failure", cmeSIMBusy: "SIM busy", 15: "SIM wrong", 16: "incorrect password",
	30: "no network service", 31: "network timeout", 50: "incorrect parameters", 100: "unknown",
}

func (e *ResultError) Error() string {
	if text, known := cmeTexts[e.CME]; known && !strings.Contains(strings.ToLower(e.Result), strings.ToLower(text)) {
		return e.Result + " (" + text + ")"
	}
	return e.Result
}

// readLines cuts the stream at CR or LF and drops NULs and empty lines. It returns why it stopped.
func readLines(r io.Reader, take func(string)) error {
	in := bufio.NewReader(r)
	var line []byte
	nuls := 0
	for {
		c, err := in.ReadByte()
		if err != nil {
			return fmt.Errorf("%w: %w", errVanished, err)
		}
		if c == 0 {
			if nuls++; nuls >= maxNULs {
				return errors.New("the port sends NUL bytes, so it is not an AT port; try the handset's other ports")
			}
			continue
		}
		nuls = 0
		if c != '\r' && c != '\n' {
			if line = append(line, c); len(line) > MaxLine {
				return fmt.Errorf("a line is over the limit of %d bytes; check the port and the baud rate", MaxLine)
			}
			continue
		}
		if text := strings.TrimSpace(string(line)); text != "" {
			take(text)
		}
		line = line[:0]
	}
}

var (
	errorResult   = regexp.MustCompile(`^(ERROR|NA|COMMAND NOT SUPPORT|(\+CME|\+CMS|\+EXT|MODEM) ERROR:(.*))$`)
	callResult    = regexp.MustCompile(`^(CONNECT( .*)?|NO CARRIER|NO DIALTONE|BUSY|NO ANSWER)$`).MatchString
	rebootCommand = regexp.MustCompile(`(?i)\+CFUN *= *\d+ *, *1\b`)
	extendedName  = regexp.MustCompile(`[+^$%#*!@][A-Z][A-Z0-9_]*`)
	linePrefix    = regexp.MustCompile(`^([+^$%#*!@][A-Z][A-Z0-9_ ]*?) *(:|$)`)
	quotedText    = regexp.MustCompile(`"[^"]*"`)
	dialCommand   = regexp.MustCompile(`(?i)^AT *([DAO]|\+CGDATA|\+CGANS)`)
	// noCallCommand is what the bench itself sends besides queries.
	noCallCommand = regexp.MustCompile(`(?i)^AT(E\d|I\d*|\+(CIMI|C?G(MI|MM|MR|SN)|CESQ|CSQ|CGPADDR|CFUN|CMEE|CEREG|COPS|CATM|CUTCR)\b.*)?$`)
)

// bareUnsolicited are results with no prefix: V.250's RING and common start-up messages.
var bareUnsolicited = []string{"RING", "RDY", "SMS Ready", "Call Ready", "SMS DONE", "PB DONE"}

// unsolicitedNames never answer a command that does not name them.
var unsolicitedNames = []string{
	"+CREG", "+CGREG", "+CEREG", "+C5GREG", "+CSCON", "+CIREGU", "+CGEV", "+CPIN", "+CFUN",
	"+CRING", "+CLIP", "+CIEV", "+CMT", "+CMTI", "+CDS", "+CBM", "+CTZV", "+CTZE", "+CUSD",
}

// parseResult reports whether a line is a final result, and the error that it stands for.
func parseResult(text string) (final bool, result error) {
	if text == "OK" || callResult(text) && strings.HasPrefix(text, "CONNECT") {
		return true, nil
	}
	m := errorResult.FindStringSubmatch(text)
	if m == nil && !callResult(text) {
		return false, nil
	}
	e := &ResultError{Result: text, CME: -1}
	if m != nil && m[2] == "+CME" {
		detail := strings.TrimSpace(m[3])
		if n, err := strconv.Atoi(detail); err == nil {
			e.CME = n
		}
		for n, known := range cmeTexts {
			if strings.EqualFold(detail, known) {
				e.CME = n
			}
		}
	}
	return true, e
}

// command is a command line, with the extended commands on it.
type command struct {
	text  string
	names []string
}

func parseCommand(text string) command {
	return command{text, extendedName.FindAllString(strings.ToUpper(quotedText.ReplaceAllString(text, "")), -1)}
}

func (c command) dials() bool { return dialCommand.MatchString(c.text) }

// mayEndCall is false where NO CARRIER and its like can only be news of some other call.
func (c command) mayEndCall() bool {
	return !strings.HasSuffix(c.text, "?") && !noCallCommand.MatchString(c.text)
}

func prefix(line string) string {
	if m := linePrefix.FindStringSubmatch(line); m != nil {
		return m[1]
	}
	return ""
}

// named reports whether a line begins with the name of one of the commands.
func (c command) named(line string) bool {
	name := prefix(line)
	// V.250 has +GMI where TS 27.007 has +CGMI, and handsets answer one with the other.
	return name != "" && slices.ContainsFunc(c.names, func(own string) bool {
		return own == name || !strings.HasSuffix(name, "REG") && strings.Replace(own, "+CG", "+G", 1) == strings.Replace(name, "+CG", "+G", 1)
	})
}

// owns tells a line of this command's answer from an unsolicited result.
func (c command) owns(line string) bool {
	name := prefix(line)
	switch {
	case name == "":
		return !slices.Contains(bareUnsolicited, line)
	case slices.Contains(c.names, "+CLAC"):
		return !strings.Contains(line, ":")
	case len(c.names) == 0: // ATI and its like list lines of any name
		return !slices.Contains(unsolicitedNames, name)
	case !c.named(line):
		return false
	}
	upper, values := strings.ToUpper(c.text), rawFields(line)
	switch {
	case name != "+CSCON" && !slices.Contains([]string{"+CREG", "+CGREG", "+CEREG", "+C5GREG"}, name), strings.Contains(upper, name+"=?"):
		return true
	case !strings.Contains(upper, name+"?") || len(values) < 2:
		return false
	case name == "+CSCON": // <n>,<mode> against <mode>,<state>
		return values[1] == "0" || values[1] == "1"
	}
	return statusField.MatchString(values[1]) // <n>,<stat> against <stat>,<tac>
}

var statusField = regexp.MustCompile(`^(0|[1-9]\d?)$`)

// hasSecondLine is true of the SMS results of TS 27.005, whose message follows on its own line.
func hasSecondLine(line string) bool {
	name := prefix(line)
	return name == "+CMT" || name == "+CBM" || name == "+CDS" && len(rawFields(line)) == 1
}

// rawFields splits what follows the prefix at the commas outside quotes. Quotes are kept.
func rawFields(line string) []string {
	_, rest, _ := strings.Cut(line, ":")
	var values []string
	quoted, start := false, 0
	for i, c := range rest + "," {
		if c == '"' {
			quoted = !quoted
		}
		if c == ',' && (!quoted || i == len(rest)) {
			values, start = append(values, strings.TrimSpace(rest[start:i])), i+1
		}
	}
	return values
}
