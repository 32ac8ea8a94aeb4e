package at

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// foreign are the lines of others that share the port, and what a modem says by itself with no prefix.
var foreign = regexp.MustCompile(strings.Join([]string{
	`^[$!][A-Z][A-Z0-9]{2,}[,*]`, // NMEA 0183, from any talker
	`,.*\*[0-9A-Fa-f]{2}$`,       // the end of a sentence that was cut
	`^(?i:RING|(APP |SMS |CALL |PB |MODEM |SIM )(RDY|READY|DONE)|RDY|PBREADY|SYSSTART)$`,
	`^(?i:(NORMAL )?POWER(ED)? DOWN|(UNDER|OVER)-VOLTAGE .*)$`,
	`^(?i:U-Boot (SPL )?\d|Booting|Linux version \d|Starting kernel)`,
	`^[BSD] - +\d+ - |^S - [A-Z]|^Format: Log Type`, // Qualcomm's boot loader
	`^(<\d>)?\[ *\d+[.:][\d.:, ]+\]`,                // a log with a time stamp
	`^(\d\d:){2}\d\d\.\d+ `,
	`^(?i:[\[<](TRACE|DEBUG|DBG|INFO?|NOTICE|WARN(ING)?|WRN|ERR(OR)?|LOG|BOOT|[VDIWE])[\]>])`,
	`^(?i:(TRACE|DEBUG|DBG|INFO|WARN(ING)?) *:)`,
	`^[VDIWE]( \(\d+\) |/[\w.-]+ *[(:])`, // a log with a letter for its level
	`^[*=#-]{3,}.*(?i:boot|start|reset|debug)`,
}, "|"))

// Foreign reports whether a line with no prefix is plainly no part of an answer.
func Foreign(line string) bool {
	first, _ := utf8.DecodeRuneInString(line)
	binary := first == utf8.RuneError || strings.ContainsFunc(line, func(r rune) bool {
		return unicode.IsControl(r) && r != '\t'
	})
	return binary || foreign.MatchString(line)
}

// ServerBanner reports whether a line is the greeting of ser2net, as its sample configurations have it.
func ServerBanner(line string) bool { return strings.HasPrefix(line, "ser2net port ") }
