package queue

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/schedule"
)

// Format is the version of every message.
const Format = 1

// The limits.
const (
	MaxCases   = 1000
	MaxMessage = 900 << 10 // a server takes 1 MiB unless it is told otherwise
	MaxAttempt = 64 << 20

	partSize = 256 << 10
)

var labelFormat = regexp.MustCompile(`^[\w.-]{1,64}$`)

// CheckLabel says why a text cannot be a handset's label.
func CheckLabel(label string) error {
	if !labelFormat.MatchString(label) {
		return fmt.Errorf("the handset label is %.80q; want 1 to 64 letters, digits, dots, hyphens and underscores", label)
	}
	return nil
}

// Simulation is what is not real about a bench. All the benches of a run have the same.
type Simulation struct {
	Devices       []string `json:"devices,omitempty"`
	Faults        []string `json:"faults,omitempty"`
	SkippingClock bool     `json:"skipping_clock,omitempty"`
}

// Equal reports whether two benches may share a run.
func (s Simulation) Equal(other Simulation) bool {
	return slices.Equal(s.Devices, other.Devices) && slices.Equal(s.Faults, other.Faults) && s.SkippingClock == other.SkippingClock
}

func (s Simulation) String() string {
	if len(s.Devices) == 0 {
		return "real"
	}
	text := "virtual " + strings.Join(s.Devices, ", ")
	if len(s.Faults) > 0 {
		text += " with the faults " + strings.Join(s.Faults, ", ")
	}
	if s.SkippingClock {
		text += " on the skipping clock"
	}
	return text
}

// Order announces a run to the workers.
type Order struct {
	Run        string     `json:"run"`
	Submitted  time.Time  `json:"submitted,omitzero"`
	Simulation Simulation `json:"simulation"`
	Cases      []Case     `json:"cases"` // longest first; the index of each is its lane
	Until      time.Time  `json:"until,omitzero"`
	schedule.Manner
	// Closed lets the attempts that have begun end, and no other begin.
	Closed bool `json:"closed,omitempty"`
}

// Case is a built-in case, or else the text of a case file.
type Case struct {
	ID   string `json:"id"`
	File []byte `json:"file,omitempty"`
}

var runFormat = regexp.MustCompile(`^[\w-]{1,64}$`)

func (o Order) check() error {
	if !runFormat.MatchString(o.Run) {
		return fmt.Errorf("%.80q is not the name of a run", o.Run)
	}
	if len(o.Cases) == 0 || len(o.Cases) > MaxCases {
		return fmt.Errorf("it has %d cases; want 1 to %d", len(o.Cases), MaxCases)
	}
	return nil
}

// Check says why the order cannot be posted, now or once it is closed.
func (o Order) Check() error {
	o.Closed = true
	if _, err := encode(o, MaxMessage); err != nil {
		return fmt.Errorf("the plan with its case files: %w", err)
	}
	return nil
}

// Job is one attempt at the case of a lane.
type Job struct {
	Lane  int `json:"lane"`
	Round int `json:"round"`
	Retry int `json:"retry"`
}

func (j Job) check() error {
	if min(j.Lane, j.Round, j.Retry) < 0 || j.Lane >= MaxCases {
		return fmt.Errorf("%+v is not a job", j)
	}
	return nil
}

func (j Job) tokens() string { return fmt.Sprintf("%d.%d.%d", j.Lane, j.Round, j.Retry) }

// Offer is a worker's sign of life.
type Offer struct {
	Worker     string     `json:"worker"` // unique to the process
	Bench      string     `json:"bench"`
	Simulation Simulation `json:"simulation"`
	// Refusals has, for each run that the bench may still work on, why it cannot run the case of each
	// lane. The text is empty where it can.
	Refusals map[string][]string `json:"refusals,omitempty"`
}

func (o Offer) check() error {
	if o.Worker == "" || o.Bench == "" {
		return errors.New("it names no bench")
	}
	return nil
}

func (o Offer) withoutReasons() Offer {
	brief := map[string][]string{}
	for run, refusals := range o.Refusals {
		brief[run] = slices.Clone(refusals)
		for lane, why := range refusals {
			if why != "" {
				brief[run][lane] = "it refuses"
			}
		}
	}
	o.Refusals = brief
	return o
}

// Receipt says that a job is done, and where its attempt is.
type Receipt struct {
	Job   Job      `json:"job"`
	Bench string   `json:"bench"`
	Parts []uint64 `json:"parts"` // their sequence numbers in the stream
}

func (r Receipt) check() error {
	if len(r.Parts) > MaxAttempt/partSize {
		return fmt.Errorf("its %d parts are over the limit of %d bytes", len(r.Parts), MaxAttempt)
	}
	return r.Job.check()
}

// attempt is the events from a CaseStart to its CaseEnd.
type attempt []record.Event

func (a attempt) check() error {
	if len(a) < 2 || a[len(a)-1].CaseEnd == nil || a[len(a)-1].CaseEnd.Unfinished {
		return errors.New("the attempt has no end")
	}
	switch v := a[len(a)-1].CaseEnd.Verdict; v {
	case record.Pass, record.Fail, record.Inconc, record.Error, record.Skipped:
		return nil
	default:
		return fmt.Errorf("%.80q is not a verdict", v)
	}
}

// ErrBadMessage matches the errors that trying again does not cure.
var ErrBadMessage = errors.New("the queue cannot carry this message")

type body interface{ check() error }

type envelope[T body] struct {
	Format int `json:"format"`
	Body   T   `json:"body"`
}

func encode[T body](b T, limit int) ([]byte, error) {
	data, err := json.Marshal(envelope[T]{Format, b})
	switch {
	case err != nil:
	case len(data) > limit:
		err = fmt.Errorf("its %d bytes are over the limit of %d", len(data), limit)
	default:
		err = b.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrBadMessage, err)
	}
	return data, nil
}

func decode[T body](data []byte, limit int) (b T, err error) {
	if len(data) > limit {
		return b, fmt.Errorf("%w: it is over the limit of %d bytes", ErrBadMessage, limit)
	}
	var e envelope[T]
	// A value of the wrong type does not stop the decoder, so a newer format is still found.
	switch err = json.Unmarshal(data, &e); {
	case e.Format > Format:
		err = fmt.Errorf("a newer mcxbench wrote it: its format is %d, and this one reads up to %d", e.Format, Format)
	case err != nil:
	case e.Format < 1:
		err = errors.New("it has no format")
	default:
		err = e.Body.check()
	}
	if err != nil {
		return b, fmt.Errorf("%w: %w", ErrBadMessage, err)
	}
	return e.Body, nil
}
