package engine

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"mcxbench/internal/ss"
)

// outcome is a step's end that is no fault of the bench. Any other error is one, so a procedure
// must say so before the handset can be blamed.
type outcome struct {
	kind kind
	text string
	at   time.Time // when an unexpected message came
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

// ErrSilent matches the errors of Silent.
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

// Unexpected says that the handset sent what nothing allows at that point. The format goes on from the message's name.
// It fails the case if the message came in a checked step, or is found in one.
func Unexpected(a ss.Arrival, format string, args ...any) error {
	return &outcome{kind: unexpected, text: "unexpected " + a.String() + fmt.Sprintf(format, args...), at: a.At}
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

// Mismatches collects the fields of a message that are not as its tables say.
type Mismatches []string

// Add records one. Text from the handset must come quoted and cut short.
func (m *Mismatches) Add(field, got, want, clause string) {
	*m = append(*m, fmt.Sprintf("%s: got %s, want %s (%s)", field, got, want, clause))
}

// Err is Broken if there are any.
func (m Mismatches) Err() error {
	if len(m) == 0 {
		return nil
	}
	return Broken("%s", strings.Join(m, "; "))
}
