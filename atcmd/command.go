package atcmd

import (
	"regexp"
	"slices"
	"strings"

	"mcxbench/internal/wire/at"
)

// The kinds of command line. Each pattern is held against the line in capitals.
var (
	rebootCommand = regexp.MustCompile(`\+CFUN *= *\d+ *, *1\b`)
	radioCommand  = regexp.MustCompile(`^AT\+CFUN=[014](,0)?$`)
	dialCommand   = regexp.MustCompile(`^AT *([DAO]|\+CGDATA|\+CGANS)`)
	// asking is one command that changes nothing, and has an answer.
	asking = regexp.MustCompile(`^AT([+^$%#*!@]\w+=?\?|I\d*|\+(CIMI|C?G(MI|MM|MR|SN)|CESQ|CSQ)|` +
		`\+(CGPADDR|CGCONTRDP)(=\d+)?)$`)
	// setting is one command that does the same however often it is sent.
	setting = regexp.MustCompile(`^AT(E[01]|\+(CMEE|CEREG)=\d|\+COPS=3,\d|\+CATM=(0|1,1))?$`)
	// noCallCommand is what the bench itself sends besides queries.
	noCallCommand = regexp.MustCompile(`^AT(E\d|\+(CFUN|CMEE|CEREG|COPS|CATM|CUTCR)\b.*)?$`)
)

var (
	extendedName = regexp.MustCompile(`[+^$%#*!@][A-Z][A-Z0-9_]*`)
	quotedText   = regexp.MustCompile(`"[^"]*"`)
	statusField  = regexp.MustCompile(`^(0|[1-9]\d?)$`)
)

var registrationNames = []string{"+CREG", "+CGREG", "+CEREG", "+C5GREG"}

// unsolicitedNames never answer a command that does not name them.
var unsolicitedNames = slices.Concat(registrationNames, []string{
	"+CSCON", "+CIREGU", "+CGEV", "+CPIN", "+CFUN", "^SYSSTART", "^BOOT", "+QIND",
	"+CRING", "+CLIP", "+CIEV", "+CMT", "+CMTI", "+CDS", "+CBM", "+CTZV", "+CTZE", "+CUSD",
})

// prefixedNames are commands of TS 27.007 whose every answer line begins with their name.
var prefixedNames = slices.Concat(registrationNames, []string{
	"+CFUN", "+CPIN", "+CMEE", "+COPS", "+CESQ", "+CSQ", "+CSCON", "+CIREG", "+CCLK", "+CATM", "+CUTCR",
	"+CGATT", "+CGACT", "+CGDCONT", "+CGPADDR", "+CGCONTRDP",
})

// command is a command line, with the extended commands on it.
type command struct {
	text  string
	upper string
	names []string
}

func parseCommand(text string) command {
	upper := strings.ToUpper(text)
	return command{text, upper, extendedName.FindAllString(quotedText.ReplaceAllString(upper, ""), -1)}
}

func (c command) dials() bool         { return dialCommand.MatchString(c.upper) }
func (c command) reboots() bool       { return rebootCommand.MatchString(c.upper) }
func (c command) switchesRadio() bool { return radioCommand.MatchString(c.upper) }
func (c command) asks() bool          { return asking.MatchString(c.upper) }

// repeatable is true where a second sending can do no harm. A maker's own command may start a call.
func (c command) repeatable() bool {
	return c.asks() || c.switchesRadio() || setting.MatchString(c.upper)
}

// mayEndCall is false where NO CARRIER and its like can only be news of some other call.
func (c command) mayEndCall() bool {
	return !strings.HasSuffix(c.text, "?") && !c.asks() && !noCallCommand.MatchString(c.upper)
}

// echoedBy also knows the echo of a modem that woke on the first character, and lost it.
func (c command) echoedBy(line string) bool {
	return strings.EqualFold(line, c.text) || len(c.text) > len("ATI") && strings.EqualFold(line, c.text[1:])
}

// named reports whether a line begins with the name of one of the commands.
func (c command) named(line string) bool {
	name := at.Prefix(line)
	// V.250 has +GMI where TS 27.007 has +CGMI, and handsets answer one with the other.
	short := func(name string) string { return strings.Replace(name, "+CG", "+G", 1) }
	return name != "" && slices.ContainsFunc(c.names, func(own string) bool {
		return own == name || !strings.HasSuffix(name, "REG") && short(own) == short(name)
	})
}

// takesBareLines is false where it is known that no answer line lacks a prefix.
func (c command) takesBareLines() bool {
	if len(c.names) == 0 {
		return !setting.MatchString(c.upper)
	}
	return strings.HasSuffix(c.text, "=?") || // a long list may be folded
		slices.ContainsFunc(c.names, func(name string) bool { return !slices.Contains(prefixedNames, name) })
}

// owns tells a line of this command's answer from an unsolicited result, and from what others write to the port.
func (c command) owns(line string) bool {
	name := at.Prefix(line)
	switch {
	case name == "":
		return c.takesBareLines() && !at.Foreign(line)
	case slices.Contains(c.names, "+CLAC"):
		return !strings.Contains(line, ":")
	case len(c.names) == 0: // ATI and its like list lines of any name
		return c.takesBareLines() && !slices.Contains(unsolicitedNames, name)
	case !c.named(line):
		return false
	}
	values := at.Split(line)
	switch {
	case name != "+CSCON" && !slices.Contains(registrationNames, name), strings.Contains(c.upper, name+"=?"):
		return true
	case !strings.Contains(c.upper, name+"?") || len(values) < 2:
		return false
	case name == "+CSCON": // <n>,<mode> against <mode>,<state>
		return values[1] == "0" || values[1] == "1"
	}
	return statusField.MatchString(values[1]) // <n>,<stat> against <stat>,<tac>
}

// hasSecondLine is true of the SMS results of TS 27.005, whose message follows on its own line.
func hasSecondLine(line string) bool {
	name := at.Prefix(line)
	return name == "+CMT" || name == "+CBM" || name == "+CDS" && len(at.Split(line)) == 1
}

// headsMessage is true of the answers of TS 27.005 whose next line is a stored message, whatever that looks like.
func headsMessage(line string) bool {
	name := at.Prefix(line)
	return name == "+CMGR" || name == "+CMGL"
}
