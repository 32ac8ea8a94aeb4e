package serve

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/record/console"
	"mcxbench/internal/record/tally"
)

const (
	printEvery = 50 * time.Millisecond
	// maxUnprinted events are put into words at once.
	maxUnprinted = 1000
)

// printer is the record.Sink of Run. It prints later, so that no answer waits for the wording.
// Its writer must not block.
type printer struct {
	out     io.Writer
	verbose bool

	printing sync.Mutex
	mu       sync.Mutex // taken after printing
	events   []record.Event
}

func (p *printer) Take(e record.Event) {
	if e.Media != nil && e.Media.Summary == "" { // of the media plane, only control messages are printed
		return
	}
	p.mu.Lock()
	p.events = append(p.events, e)
	full := len(p.events) >= maxUnprinted
	p.mu.Unlock()
	if full {
		p.flush()
	}
}

func (p *printer) flush() {
	p.printing.Lock()
	defer p.printing.Unlock()
	p.mu.Lock()
	events := p.events
	p.events = make([]record.Event, 0, len(events))
	p.mu.Unlock()
	var lines bytes.Buffer
	for _, e := range events {
		if text := p.text(e); text != "" {
			fmt.Fprintln(&lines, e.Time.Format("15:04:05.000"), text)
		}
	}
	_, _ = lines.WriteTo(p.out)
}

func (p *printer) text(e record.Event) (text string) {
	switch packet := cmp.Or(e.SIP, e.HTTP, e.Media); {
	case e.Note != nil:
		return console.Printable(e.Note.Text)
	case e.Timing != nil:
		return e.Timing.Name + ": " + tally.Key{Unit: e.Timing.Unit}.Format(e.Timing.Value)
	case packet != nil:
		text = cmp.Or(packet.Summary, packet.Text, string(packet.Bytes))
		if !p.verbose {
			text, _, _ = strings.Cut(text[:min(len(text), 200)], "\n")
		}
		text = strings.ReplaceAll(console.PrintableLines(text), "\n", "\n    ")
		arrow := "<-"
		if packet.Sent {
			arrow = "->"
		}
		return fmt.Sprintf("%s %s/%s %s", arrow, packet.Remote, packet.Transport, text)
	}
	return ""
}
