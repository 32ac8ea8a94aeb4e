package profile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/driver"
)

// ErrOtherAnswer means that the instrument answers a query, but not as the profile wants.
var ErrOtherAnswer = errors.New("the instrument is not in the wanted state")

// Instrument does the steps of a profile on a session.
type Instrument struct {
	Identity string

	session  *instruments.Session
	clock    instruments.Clock
	confirm  *Confirm
	awaitOPC bool
}

// Connect checks the model, and only then clears the error queue and does the steps under open.
func (c *Common) Connect(ctx context.Context, session *instruments.Session, clock instruments.Clock) (*Instrument, error) {
	identity, err := session.Query(ctx, "*IDN?")
	if err != nil {
		return nil, err
	}
	if !strings.Contains(strings.ToUpper(identity), strings.ToUpper(c.Model)) {
		return nil, fmt.Errorf("the instrument says that it is %.100q, and the profile is for the %s; check the address and the profile", identity, c.Model)
	}
	// Only now, so that a wrong address is still reported soon.
	session.SetTimeout(max(session.Timeout(), c.Timeout))
	if c.Confirm == nil {
		if err := session.Set(ctx, "*CLS"); err != nil {
			return nil, err
		}
	}
	in := &Instrument{Identity: identity, session: session, clock: clock, confirm: c.Confirm, awaitOPC: c.AwaitOPC}
	return in, in.Do(ctx, c.Open, nil)
}

// Do stops at the first step that fails.
func (in *Instrument) Do(ctx context.Context, steps Steps, v Values) error {
	if err := v.check(); err != nil {
		return err
	}
	for _, step := range steps {
		var err error
		switch {
		case slices.ContainsFunc(step.names(), func(n Name) bool { return v[n] == "" }):
		case step.pause > 0:
			err = in.clock.Sleep(ctx, step.pause)
		case step.query != nil:
			err = in.Await(ctx, step.query, v, step.query.Within)
		default:
			err = in.send(ctx, step, v)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// DoAll is for turning RF off: it tries every step, whichever fails.
func (in *Instrument) DoAll(ctx context.Context, steps Steps, v Values) (err error) {
	for _, step := range steps {
		err = cmp.Or(err, in.Do(ctx, Steps{step}, v))
	}
	return err
}

func (in *Instrument) set(ctx context.Context, command string) error {
	if in.awaitOPC {
		return in.session.Complete(ctx, command, in.session.Timeout())
	}
	return in.session.Set(ctx, command)
}

func (in *Instrument) send(ctx context.Context, step Step, v Values) error {
	command := v.fill(step.command)
	if in.confirm == nil {
		if err := in.set(ctx, command); err != nil {
			return step.at.Errorf("%w", err)
		}
		return nil
	}
	answer, err := in.session.Query(ctx, command+in.confirm.Append)
	switch {
	case err != nil:
		return step.at.Errorf("%w", err)
	case in.confirm.Is.match(answer, nil, 0):
		return nil
	case step.secret(): // the answer may quote the command
		return step.at.Errorf("the instrument refuses %s", step.command)
	}
	return step.at.Errorf("the instrument refuses %s: it answers %.80q", command, answer)
}

// Await repeats a query for up to limit. If no answer was right, the error is ErrOtherAnswer.
func (in *Instrument) Await(ctx context.Context, q *Query, v Values, limit time.Duration) error {
	query, answer := v.fill(q.Text), ""
	reached, err := driver.Until(ctx, in.clock, limit, func() (right bool, err error) {
		answer, err = in.session.Query(ctx, query)
		if len(q.Is) > 0 {
			return q.Is.match(answer, v, q.Tolerance), err
		}
		return answer != "" && !q.IsNot.match(answer, v, q.Tolerance), err
	})
	if err == nil && !reached {
		want := strings.Join(q.Is, " or ")
		if len(q.Is) == 0 {
			want = "anything but " + strings.Join(q.IsNot, " or ")
		}
		err = fmt.Errorf("%w: %s gives %.80q, want %s", ErrOtherAnswer, query, answer, v.fill(want))
	}
	if err != nil {
		return q.at.Errorf("%w", err)
	}
	return nil
}
