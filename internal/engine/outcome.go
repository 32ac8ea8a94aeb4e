package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/ss"
)

// outcome is a step's end that is no fault of the bench. Any other error is one, so a procedure
// must say so before the handset can be blamed.
type outcome struct {
	kind kind
	text string
	at   time.Time // when an unexpected message came
	// findings may be empty, where the text is all there is to say.
	findings []record.Finding
	// inContent is set if a field of a message is wrong, whenever that came.
	inContent bool
}

type kind int

const (
	broken kind = iota
	silent
	unexpected
	inconclusive
	impossible
	notPerformed
)

func (o *outcome) Error() string { return o.text }

// Silent says that the handset did not answer. It is Broken, and matches ErrSilent.
func Silent(format string, args ...any) error {
	return &outcome{kind: silent, text: fmt.Sprintf(format, args...)}
}

// Missing is Silent for a message that has a name and a window.
func Missing(f record.Finding, format string, args ...any) error {
	return &outcome{kind: silent, text: fmt.Sprintf(format, args...), findings: []record.Finding{f}}
}

// ErrSilent matches the errors of Silent and Missing.
var ErrSilent = errors.New("no answer")

// ErrInconclusive matches the errors of Inconclusive.
var ErrInconclusive = errors.New("inconclusive")

func (o *outcome) Is(target error) bool {
	return target == ErrSilent && o.kind == silent || target == ErrInconclusive && o.kind == inconclusive
}

// Broken says that the handset did not do what the step wants. That fails a checked step.
func Broken(format string, args ...any) error {
	return &outcome{kind: broken, text: fmt.Sprintf(format, args...)}
}

// Mismatch is Broken with its findings.
func Mismatch(findings []record.Finding, format string, args ...any) error {
	return &outcome{kind: broken, text: fmt.Sprintf(format, args...), findings: findings}
}

// WrongContent is Mismatch for a message that does not fit its tables. No delay of the bench excuses that.
func WrongContent(findings []record.Finding, format string, args ...any) error {
	return &outcome{kind: broken, text: fmt.Sprintf(format, args...), findings: findings, inContent: true}
}

// Unexpected says that the handset sent another message than the one that a step wants.
// It fails the case if the message came in a checked step, or is found in one.
func Unexpected(a ss.Arrival, want string) error {
	return unexpectedMessage(a, want, ", want "+want)
}

// Unasked is Unexpected where no message is wanted. when, which may be empty, goes on from the message's name.
func Unasked(a ss.Arrival, when string) error {
	if when != "" {
		when = " " + when
	}
	return unexpectedMessage(a, "no message"+when, when)
}

func unexpectedMessage(a ss.Arrival, want, rest string) error {
	f := record.Finding{Field: "message", Got: a.String(), Want: want}
	return &outcome{kind: unexpected, text: "unexpected " + f.Got + rest, at: a.At, findings: []record.Finding{f}}
}

// Inconclusive says that the step cannot be judged.
func Inconclusive(format string, args ...any) error {
	return &outcome{kind: inconclusive, text: fmt.Sprintf(format, args...)}
}

// Impossible says that this bench cannot do the step, which skips the case.
func Impossible(format string, args ...any) error {
	return &outcome{kind: impossible, text: fmt.Sprintf(format, args...)}
}

// NotPerformed says that an informative step was left out. The case goes on.
func NotPerformed(format string, args ...any) error {
	return &outcome{kind: notPerformed, text: "not performed: " + fmt.Sprintf(format, args...)}
}

// findingsOf returns those of a step's error. It has none unless the handset is to blame.
func findingsOf(s Step, err error) []record.Finding {
	o, isOutcome := errors.AsType[*outcome](err)
	if !isOutcome || !o.isFinding() {
		return nil
	}
	findings := slices.Clone(o.findings)
	if len(findings) == 0 {
		findings = []record.Finding{{Field: "step", Got: o.text, Want: s.Text}}
	}
	for i := range findings {
		findings[i].Step, findings[i].Clause = s.Label, cmp.Or(findings[i].Clause, s.Clause)
	}
	return findings
}

func (o *outcome) isFinding() bool {
	return o.kind == broken || o.kind == silent || o.kind == unexpected
}
