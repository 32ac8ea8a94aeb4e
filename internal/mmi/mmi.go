// Package mmi does what a case asks of the handset's user: the MCX_USERACTION and MCX_USERCHECK of TS 36.579-5.
package mmi

import (
	"context"
	"errors"
	"time"

	"mcxbench/internal/wire/mc"
)

// Name identifies an action or check, so that a driver can do it without reading the text.
type Name string

// Request is something to do on the handset, or to look for on it.
type Request struct {
	Name Name // empty for a case's own words, which only a person can follow
	Text string
	// Service is that of the case, for a handset that has a client of each. It is empty outside a case.
	Service mc.Service
	// Seen, unless nil, is closed when the handset acts. That says "done" sooner than a person can,
	// and the handset's timers do not wait for the Enter key.
	Seen <-chan struct{}
	// Pressed, unless nil, is set to when the action was done, by a driver that knows that to a few milliseconds.
	// A person does not, and neither does a driver that starts a program for it, here or on the phone.
	Pressed *time.Time
}

// Action returns the request for a name of Actions.
func Action(name Name) Request { return Request{Name: name, Text: Actions[name]} }

// Check returns the request for a name of Checks.
func Check(name Name) Request { return Request{Name: name, Text: Checks[name]} }

var (
	// ErrCannot means that nobody here can do the action or make the check.
	ErrCannot = errors.New("nobody can do it")
	// ErrNoAnswer means that somebody was asked and did not answer in time.
	ErrNoAnswer = errors.New("nobody answered")
)

// Driver is the user. Its calls block until the user is done.
type Driver interface {
	// Can reports whether it is worth asking.
	Can(Request) bool
	Act(context.Context, Request) error
	Check(context.Context, Request) (yes bool, err error)
}

// Nobody is the driver of a bench without a user.
type Nobody struct{}

// Can implements Driver.
func (Nobody) Can(Request) bool { return false }

// Act implements Driver.
func (Nobody) Act(context.Context, Request) error { return ErrCannot }

// Check implements Driver.
func (Nobody) Check(context.Context, Request) (bool, error) { return false, ErrCannot }
