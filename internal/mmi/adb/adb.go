// Package adb knows how the adb program and a phone's shell answer. Neither can be judged by its status alone.
package adb

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"mcxbench/internal/program"
)

// marker comes before the status of a command. Before Android 7 adb's own status is always 0, and older versions of
// adb end with 0 when the link is cut.
const marker = "mcxbench-status:"

// EchoStatus goes behind a command for the phone's shell. Unwrap takes its output off again.
const EchoStatus = "; echo " + marker + "$?"

var (
	// ErrAway matches the error for a command that did not reach the phone, which may come back.
	ErrAway = errors.New("adb does not reach the phone")
	// ErrCut matches the error for a command that began, and whose end was not seen.
	ErrCut = errors.New("the link to the phone was cut before the command ended")
)

var (
	serverStart = regexp.MustCompile(`(?m)^(\* daemon (not running|started successfully)|` +
		`adb server .*(doesn't match|out of date)).*\n?`)
	away = regexp.MustCompile(`(?m)^(adb|error): .*(device offline|no devices|device .*not found|device still \w+|` +
		`device unauthorized|cannot connect to daemon|protocol fault)`)
	refusal = regexp.MustCompile(`(?m)^(ERROR: |Error: |Error type \d|Unknown command|Exception occurred|` +
		`java\.[\w.]+Exception|Security exception|Failed\r?$)`)
	end = regexp.MustCompile(marker + `(\d{1,3})\s*$`)
)

// Quote makes one word of any text, for the phone's shell.
func Quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// WithoutChatter drops the lines with which adb starts its server.
func WithoutChatter(out program.Output) program.Output {
	out.Stderr = serverStart.ReplaceAllString(out.Stderr, "")
	return out
}

// IsAway reports whether adb says that it has no phone at present.
func IsAway(out program.Output) bool { return out.Status != 0 && away.MatchString(out.Stderr) }

// Refused reports whether one of Android's commands says that it did not do its work. Most end with 0 even so.
func Refused(out program.Output) bool {
	return refusal.MatchString(out.Stderr) || refusal.MatchString(out.Stdout)
}

// Unwrap returns the output of a command that was sent with EchoStatus, with the status that it had on the phone.
func Unwrap(out program.Output) (program.Output, error) {
	out = WithoutChatter(out)
	out.Stdout = strings.ReplaceAll(out.Stdout, "\r", "") // the shell of Android 6 has a terminal
	at := end.FindStringSubmatchIndex(out.Stdout)
	switch {
	case at != nil:
		out.Status, _ = strconv.Atoi(out.Stdout[at[2]:at[3]])
		out.Stdout = out.Stdout[:at[0]]
		return out, nil
	case IsAway(out):
		return out, out.Explain(ErrAway)
	case out.Status == 0 || out.Status == 255 || strings.Contains(out.Stderr, "error: closed"):
		return out, program.Output{Stderr: out.Stderr}.Explain(ErrCut)
	}
	return out, out.Err()
}
