// Package console shows a run as it goes.
package console

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
)

const (
	redrawEvery = 200 * time.Millisecond
	// maxShown is how many remarks and notes are remembered as shown.
	maxShown = 1000
)

// Console is a record.Sink. On a terminal one live line shows the step and the time left in its
// wait, and only verdicts stay. Anywhere else each step and wait is a plain line.
type Console struct {
	out   io.Writer
	clock clock.Clock
	width func() int // nil unless out is a terminal

	mu       sync.Mutex
	redraw   *time.Timer
	live     bool // the live line is on the screen
	run      record.RunStart
	counts   map[record.Verdict]int
	time     record.TimeSplit
	seen     map[outcome]bool
	shown    map[string]bool // the remarks and notes so far
	done     int             // finished attempts
	retries  int             // among them
	remarked int             // passes among them that have a remark
	current  record.CaseStart
	step     record.StepStart // empty while there is no live line
	label    string           // of the current step
	wait     *record.Wait
	faults   firstFaults // of the current attempt
}

type outcome struct {
	id      string
	verdict record.Verdict
}

// New returns a Console that writes to out. That must not block, so it is an Outlet unless it is memory.
func New(out io.Writer, c clock.Clock) *Console {
	console := &Console{out: out, clock: c, counts: map[record.Verdict]int{}, seen: map[outcome]bool{}, shown: map[string]bool{}}
	console.faults, console.width = firstFaults{}, widthOf(out)
	return console
}

// Printable keeps text from a handset or a file from steering the terminal.
func Printable(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r == utf8.RuneError || !unicode.IsGraphic(r) }) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

// PrintableLines is Printable for text whose line breaks are meant.
func PrintableLines(text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	for i, line := range lines {
		lines[i] = Printable(strings.ReplaceAll(strings.TrimSuffix(line, "\r"), "\t", "    "))
	}
	return strings.Join(lines, "\n")
}

// Take implements record.Sink.
func (c *Console) Take(e record.Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	plain := c.width == nil
	switch {
	case e.RunStart != nil:
		c.run = *e.RunStart
		c.start()
	case e.Resume != nil:
		c.start()
		c.println(fmt.Sprintf("Resuming after %d attempts", c.done))
	case e.Note != nil && e.Note.Warning:
		c.println("warning: " + e.Note.Text)
	case e.CaseStart != nil:
		c.current = *e.CaseStart
		clear(c.faults)
		if plain {
			c.println(c.heading() + "  " + c.current.Heading())
		}
	case e.StepStart != nil:
		c.step, c.label, c.wait = *e.StepStart, e.StepStart.Step, nil
		if plain {
			c.println(fmt.Sprintf("    %-9s %s", c.step.Step, c.step.Text))
		}
	case e.Check != nil:
		c.faults.take(c.label, e.Check)
		return
	case e.Wait != nil:
		c.wait = e.Wait
		if plain && !c.run.SkippingClock {
			c.println(fmt.Sprintf("    %-9s   waiting up to %.0f s for %s", "", e.Wait.Until.Sub(e.Time).Seconds(), e.Wait.For))
		}
	case e.StepEnd != nil && plain && e.StepEnd.Verdict == record.Pass && e.StepEnd.Reason != "":
		c.println(fmt.Sprintf("    %-9s   %s", "", e.StepEnd.Reason))
	case e.CaseEnd != nil:
		c.step = record.StepStart{}
		c.verdict(*e.CaseEnd)
	case e.RunEnd != nil:
		c.summary(*e.RunEnd)
	default:
		return
	}
	c.draw()
}

// Recall counts an event from before a resume, and shows nothing.
func (c *Console) Recall(e record.Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case e.RunStart != nil:
		c.run = *e.RunStart
	case e.CaseStart != nil:
		c.current = *e.CaseStart
	case e.CaseEnd != nil && !e.CaseEnd.Unfinished:
		c.count(*e.CaseEnd)
	}
}

func (c *Console) count(end record.CaseEnd) {
	c.time.Add(end.Time)
	if c.counts[end.CountsAs()]++; !end.Unfinished {
		c.done, c.retries = c.done+1, c.retries+min(c.current.Retry, 1)
		c.seen[outcome{c.current.ID, end.Verdict}] = true
	}
	if end.Verdict == record.Pass && len(end.Remarks) > 0 {
		c.remarked++
	}
}

func (c *Console) planned() int { return len(c.run.Cases) * c.run.Rounds() }

func (c *Console) heading() string {
	if c.current.Retry > 0 {
		return fmt.Sprintf("[%d/%d, retry %d] %s", c.done-c.retries, c.planned(), c.current.Retry, c.current.ID)
	}
	return fmt.Sprintf("[%d/%d] %s", c.done-c.retries+1, c.planned(), c.current.ID)
}

// Say prints a line, such as a prompt, above the live line.
func (c *Console) Say(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.println(text)
	c.step = record.StepStart{} // the live line would overwrite what the user types
}

func (c *Console) start() {
	run := c.run
	line := "Bench " + run.Bench
	if run.Virtual {
		line += ": VIRTUAL " + strings.Join(run.VirtualDevices, ", ")
	}
	if run.SkippingClock {
		line += "; the clock skips idle waits"
	}
	c.println(line)
	if len(run.Faults) > 0 {
		c.println("Faults: " + strings.Join(run.Faults, ", "))
	}
}

// printOnce leaves out what the run has shown already, since a client has the same habits in every case.
// It returns how many texts those were.
func (c *Console) printOnce(kind string, texts []string) (repeated int) {
	for _, text := range texts {
		if c.shown[text] {
			repeated++
			continue
		}
		if len(c.shown) < maxShown {
			c.shown[text] = true
		}
		c.println("        " + kind + ": " + text)
	}
	return repeated
}

func (c *Console) verdict(end record.CaseEnd) {
	c.count(end)
	var purposes []string
	for _, n := range slices.Sorted(maps.Keys(end.Purposes)) {
		purposes = append(purposes, fmt.Sprintf("%d %s", n, end.Purposes[n]))
	}
	c.println(fmt.Sprintf("%-7s %-30s purposes: %s", strings.ToUpper(string(end.Verdict)), c.current.ID, strings.Join(purposes, ", ")))
	if caution := c.current.Origin.Caution(); caution != "" {
		c.println("        " + caution)
	}
	if end.Reason != "" {
		c.println("        " + end.Reason)
	}
	c.printFindings(end)
	if repeated := c.printOnce("remark", end.Remarks); repeated > 0 {
		c.println(fmt.Sprintf("        remarks that an earlier case had too: %d", repeated))
	}
	c.printOnce("note", end.Notes)
	for _, d := range end.Deviations {
		if !slices.Contains(c.run.Deviations, d) {
			c.println("        deviation: " + d)
		}
	}
}

func (c *Console) summary(end record.RunEnd) {
	for i, d := range c.run.Deviations {
		if i == 0 {
			c.println("Deviations of every case:")
		}
		c.println("        " + d)
	}
	var flaky []string
	for _, id := range c.run.Cases {
		if c.seen[outcome{id, record.Fail}] && c.seen[outcome{id, record.Pass}] {
			flaky = append(flaky, id)
		}
	}
	if len(flaky) > 0 {
		c.println("Flaky, both failed and passed: " + strings.Join(flaky, ", "))
	}
	if end.Stopped != "" {
		c.println("Stopped: " + end.Stopped)
	}
	if left := c.planned() - (c.done - c.retries); left > 0 {
		c.println(fmt.Sprintf("Not run: %d of %d", left, c.planned()))
	}
	if c.remarked > 0 {
		c.println(fmt.Sprintf("Passes with a remark: %d", c.remarked))
	}
	if c.time.Total() > 0 {
		c.println("Time: " + c.time.String())
	}
	var counts []string
	order := []record.Verdict{record.Pass, record.Fail, record.Inconc, record.Error, record.Skipped, record.NotApplicable}
	for _, v := range order {
		if c.counts[v] > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", c.counts[v], v))
		}
	}
	line := "Verdicts: " + strings.Join(counts, ", ")
	if c.run.Virtual {
		line += " (virtual)"
	}
	if end.Interrupted {
		line += "; interrupted"
	}
	c.println(line)
	for _, l := range end.Limits {
		c.println(fmt.Sprintf("Limit %s: %s: %s", strings.ToUpper(string(l.Outcome)), l.Name, l.Reason))
	}
}

func (c *Console) println(text string) {
	if c.live {
		_, _ = io.WriteString(c.out, eraseLine)
		c.live = false
	}
	_, _ = fmt.Fprintln(c.out, Printable(text))
}

// draw repeats itself while a step runs.
func (c *Console) draw() {
	if c.redraw != nil {
		c.redraw.Stop()
	}
	if c.width == nil || c.step.Step == "" {
		return
	}
	c.redraw = time.AfterFunc(redrawEvery, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.draw()
	})
	if o, is := c.out.(*Outlet); is && c.live && o.behind() { // a countdown must not crowd out the verdicts
		return
	}
	text := c.step.Text
	if c.wait != nil {
		if left := c.wait.Until.Sub(c.clock.Now()); left > 0 {
			text = fmt.Sprintf("%.0f s left, waiting for %s", left.Seconds(), c.wait.For)
		}
	}
	line := []rune(Printable(fmt.Sprintf("%s step %s: %s", c.heading(), c.step.Step, text)))
	_, _ = io.WriteString(c.out, eraseLine+string(line[:min(len(line), c.width()-1)]))
	c.live = true
}
