package record

import (
	"fmt"
	"sync"
	"time"

	"mcxbench/internal/clock"
)

// Sink takes the events of a run, one at a time and in order. It must not call the Recorder.
type Sink interface{ Take(Event) }

// SinkFunc makes a Sink of a function.
type SinkFunc func(Event)

// Take implements Sink.
func (f SinkFunc) Take(e Event) { f(e) }

// Recorder stamps events and hands them to the sinks. Any goroutine may use it.
type Recorder struct {
	clock clock.Clock
	mu    sync.Mutex
	sinks []Sink
	pulse time.Time // when the bench was last seen to run; zero unless holds are watched
	hold  *Hold     // the last one
}

// New returns a Recorder on the bench's clock.
func New(c clock.Clock, sinks ...Sink) *Recorder { return &Recorder{clock: c, sinks: sinks} }

// Add records an event. Its Time is now unless it has one. Evidence that is too large is cut.
func (r *Recorder) Add(e Event) {
	e = limited(e)
	r.mu.Lock()
	defer r.mu.Unlock()
	if e.Time.IsZero() {
		e.Time = r.clock.Now()
	}
	if _, skips := r.clock.(*clock.Skipping); skips && e.Wall.IsZero() {
		e.Wall = time.Now()
	}
	if !r.pulse.IsZero() {
		defer r.noteWrite(time.Now())
	}
	for _, sink := range r.sinks {
		sink.Take(e)
	}
}

// Paused runs f while no sink is taking an event, so that f may read one.
func (r *Recorder) Paused(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

// Notef records a line for people.
func (r *Recorder) Notef(format string, args ...any) {
	r.Add(Event{Note: &Note{Text: fmt.Sprintf(format, args...)}})
}

// Warnf records a line that the console shows even when all goes well.
func (r *Recorder) Warnf(format string, args ...any) {
	r.Add(Event{Note: &Note{Text: fmt.Sprintf(format, args...), Warning: true}})
}

// Measure records a duration, in seconds.
func (r *Recorder) Measure(name string, d time.Duration) {
	r.Add(Event{Timing: &Timing{Name: name, Value: d.Seconds(), Unit: "s"}})
}

// Count records a number of packets.
func (r *Recorder) Count(name string, n int) {
	r.Add(Event{Timing: &Timing{Name: name, Value: float64(n), Unit: "packets"}})
}
