package procedure

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/userfile"
)

// Timer is a timer of the SS.
type Timer struct {
	Name    string
	Started time.Time
	Length  time.Duration
}

// Expiry is when it runs out.
func (t Timer) Expiry() time.Time { return t.Started.Add(t.Length) }

// Running finds a timer that an earlier step started, and spells name as that step does.
func (o *Outline) Running(name *string) (err error) {
	if len(o.Timers) == 0 {
		return fmt.Errorf("timer %q is not running; start_timer must come first", *name)
	}
	*name, err = userfile.Choose("timer", *name, o.Timers)
	return err
}

// Stop forgets a timer.
func (o *Outline) Stop(name string) {
	o.Timers = slices.DeleteFunc(o.Timers, func(t string) bool { return strings.EqualFold(t, name) })
}

// Period is the argument of a procedure that takes only a duration.
type Period time.Duration

// DecodeNode implements userfile.Decoder.
func (p *Period) DecodeNode(n userfile.Node) error {
	if err := userfile.Decode(n, (*time.Duration)(p)); err != nil {
		return err
	}
	if *p <= 0 {
		return n.Errorf("the time must be over zero")
	}
	return nil
}

// Schema is that of a duration.
func (Period) Schema() *userfile.Schema { return userfile.SchemaOf[time.Duration]() }

func (p Period) String() string { return time.Duration(p).String() }
