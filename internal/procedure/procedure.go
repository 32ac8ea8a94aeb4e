// Package procedure is what the steps of a case have in common: the Session of an attempt, waiting for a
// message within its window, and holding it to its table. Each family of procedures has a package below it.
package procedure

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/engine"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/mc"
)

// Procedure is what a step does. Its fields are the step's arguments.
type Procedure interface {
	// Describe returns the step's line in the case's table.
	Describe() string
	// Leaves adds what the step leaves behind in the client when it holds. A plan that keeps the handset
	// registered counts on it, so there is no default.
	Leaves(*Postconditions)
	// Run returns nil, one of the engine's outcomes, or an error of the bench.
	Run(context.Context, *Session) error
}

// The interfaces that a Procedure may have too.
type (
	// Demanding is a procedure that not every bench can run.
	Demanding interface{ Needs() []engine.Need }
	// Checking is a procedure that judges the handset, so that its step may have purposes.
	Checking interface{ Checks() }
	// Ordered is a procedure that depends on earlier steps, or that later ones depend on.
	Ordered interface{ Follow(*Outline) error }
	// WithFiles is a procedure that reads files. Files gives the path of each by its name in the case.
	WithFiles interface{ Files() map[string]string }
	// ForALab is a procedure that the virtual bench may be unable to do.
	ForALab interface{ OnlyForALab() bool }
	// Raw is a procedure that sends a device text from the case file.
	Raw interface{ SendsRawCommands() }
)

// Outline is what the steps so far have set up, as the loader sees it.
type Outline struct {
	Service             mc.Service
	Timers              []string
	InCall              bool
	HoldsSession        bool // a pre-established one
	CallInSession       bool
	FollowsConference   bool
	FollowsAffiliations bool
	FollowsUserB        bool // the affiliations of user B
	FollowsSettings     bool
	UntilAttach         bool
}

// Loader reads the arguments of a procedure.
type Loader func(userfile.Node) (Procedure, error)

// Family holds the procedures of a package by their names in a case file.
type Family map[string]Loader

// Load is the Loader of the procedure type T.
func Load[T any, P interface {
	*T
	Procedure
}](n userfile.Node) (Procedure, error) {
	p := new(T)
	return P(p), userfile.Decode(n, p)
}

// DecodeChoice takes an argument that is one of some words.
func DecodeChoice[T ~string](n userfile.Node, what string, choices []T) (T, error) {
	var word string
	if err := userfile.Decode(n, &word); err != nil {
		return "", err
	}
	choice, err := userfile.Choose(what, word, choices)
	if err != nil {
		return "", n.Errorf("%w", err)
	}
	return choice, nil
}

// OneOf refuses a number that is not among those allowed.
func OneOf(what string, n int, allowed ...int) error {
	if slices.Contains(allowed, n) {
		return nil
	}
	return fmt.Errorf("there is no %s %d; the bench has %s", what, n, Numbers(allowed))
}

// Numbers writes a list with commas.
func Numbers(list []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(list), "[]"), " ", ", ")
}
