package timing

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/userfile"
)

// Limit is a record.Limit that reads itself from a plan file.
type Limit record.Limit

// written is a limit as a plan file has it.
type written struct {
	Timing     name       `key:"timing,required"`
	Percentile percentile `key:"percentile"`
	Max        *bound     `key:"max"`
	Min        *bound     `key:"min"`
	Cases      []string   `key:"cases"`
}

// DecodeNode implements userfile.Decoder.
func (l *Limit) DecodeNode(n userfile.Node) (err error) {
	var w written
	if err := userfile.Decode(n, &w); err != nil {
		return err
	}
	if w.Cases != nil && len(w.Cases) == 0 {
		return n.Under("cases").Errorf("it is empty; leave it out to count every case")
	}
	*l = Limit{Timing: string(w.Timing), Percentile: float64(w.Percentile), Cases: w.Cases}
	if l.Max, err = w.Max.in(l.unit()); err != nil {
		return err
	}
	l.Min, err = w.Min.in(l.unit())
	return err
}

// Schema implements userfile.Describer.
func (Limit) Schema() *userfile.Schema {
	s := userfile.SchemaOf[written]()
	s.AnyOf = []*userfile.Schema{{Required: []string{"max"}}, {Required: []string{"min"}}}
	return s
}

// Validate says what is wrong with the limit, its cases apart.
func (l Limit) Validate() error {
	switch {
	case l.unit() == "":
		return userfile.Unknown("timing", l.Timing, Names())
	case l.Max == nil && l.Min == nil:
		return fmt.Errorf("the limit on %s needs max or min", l.Timing)
	case l.Max != nil && l.Min != nil:
		return fmt.Errorf("the limit on %s has both max and min; write a limit for each", l.Timing)
	case math.IsNaN(l.bound()) || math.IsInf(l.bound(), 0):
		return fmt.Errorf("the limit on %s is not a number", l.Timing)
	case l.bound() < 0 && l.Timing != "timer_deviation":
		return fmt.Errorf("the limit on %s is negative, which that timing never is", l.Timing)
	}
	return percentile(l.percentile()).Validate()
}

// CheckCases refuses a limit for cases that are not among those of the run.
func (l Limit) CheckCases(ids []string) error {
	for _, pattern := range l.Cases {
		if !slices.ContainsFunc(ids, func(id string) bool { return matches(pattern, id) }) {
			nearest, _ := userfile.Nearest(pattern, ids)
			const text = "the limit on %s is for %.80q, which matches no case of the run; did you mean %q?"
			return fmt.Errorf(text, l.Timing, pattern, nearest)
		}
	}
	return nil
}

func matches(pattern, id string) bool {
	matched, _ := record.MatchID(pattern, id) // a malformed pattern matches nothing, which CheckCases refuses
	return matched || pattern == id
}

func (l Limit) covers(id string) bool {
	return len(l.Cases) == 0 || slices.ContainsFunc(l.Cases, func(pattern string) bool { return matches(pattern, id) })
}

func (l Limit) unit() string        { return units[l.Timing] }
func (l Limit) bound() float64      { return *cmp.Or(l.Max, l.Min) }
func (l Limit) percentile() float64 { return cmp.Or(l.Percentile, 100) }

type name string

func (t *name) UnmarshalText(text []byte) error {
	chosen, err := userfile.Choose("timing", string(text), Names())
	*t = name(chosen)
	return err
}

func (name) Schema() *userfile.Schema { return userfile.Words(Names()...) }

type percentile float64

func (p *percentile) UnmarshalText(text []byte) error {
	number, err := userfile.ParseDecimal(strings.TrimSpace(strings.TrimSuffix(string(text), "%")))
	*p = percentile(number)
	return err
}

func (p percentile) Validate() error {
	if p >= 1 && p <= 100 {
		return nil
	}
	return fmt.Errorf("the percentile is %v; want 1 to 100, such as 95", float64(p))
}

func (percentile) Schema() *userfile.Schema {
	return &userfile.Schema{
		Type: []string{"number", "string"}, Minimum: new(1.0), Maximum: new(100.0), Pattern: `^\d+(\.\d+)? ?%$`,
	}
}

// bound waits to be read until the timing is known, since 5m may be minutes or metres.
type bound struct{ node userfile.Node }

func (b *bound) DecodeNode(n userfile.Node) error {
	b.node = n
	return nil
}

func (bound) Schema() *userfile.Schema { return &userfile.Schema{Type: []string{"number", "string"}} }

// in is nil for a bound that the file does not have.
func (b *bound) in(unit string) (*float64, error) {
	if b == nil {
		return nil, nil
	}
	if unit == seconds {
		var d time.Duration
		err := userfile.Decode(b.node, &d)
		return new(d.Seconds()), err
	}
	var text string
	if err := userfile.Decode(b.node, &text); err != nil {
		return nil, err
	}
	number, err := userfile.ParseDecimal(strings.TrimSpace(strings.TrimSuffix(text, unit)))
	if err == nil && unit == packets && number != math.Trunc(number) {
		err = errors.New(text + " is not a whole number")
	}
	if err != nil {
		return nil, b.node.Errorf("%w; this timing is in %s", err, unit)
	}
	return &number, nil
}
