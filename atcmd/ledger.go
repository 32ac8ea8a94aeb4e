package atcmd

import (
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/wire/at"
)

// ledger says which command each line from the handset belongs to. Answers come in the order of their commands.
type ledger struct {
	wary    bool      // a stray OK is expected after every refusal, and not only after an odd one
	current *exchange // the command that somebody waits for
	owed    []debt    // oldest first

	greeted    bool // something has been sent, so lines are no longer a server's greeting
	lastRead   time.Time
	lastResult time.Time
	results    int
	// cues counts the results that may be the newest probe's: all but those that name an older probe.
	cues int

	probeName string    // of the probe whose answer line has come since the last result
	strayDue  time.Time // how long to wait for a stray OK before probing
	suspectOK bool      // the next OK may be a stray one, and no probe has ruled that out
	continued bool      // the next line is the rest of an unsolicited result
}

// debt is a command whose final result has not come.
type debt struct {
	command
	probe bool
	// optional marks a command that has had a result, and may yet have another.
	optional bool
}

// exchange is a command and what has come for it.
type exchange struct {
	command command
	sent    time.Time
	lines   []string
	size    int
	heldOK  *Line // came with no answer line, when a stray OK was possible
	done    bool
	err     error
}

func (x *exchange) add(line string) {
	if x.size += len(line); x.size <= MaxAnswer {
		x.lines = append(x.lines, line)
	}
}

// awaitsMessage is true between the header of a stored SMS and its text.
func (x *exchange) awaitsMessage() bool {
	return len(x.lines) > 0 && headsMessage(x.lines[len(x.lines)-1])
}

func (g *ledger) inStep() bool { return len(g.owed) == 0 }

// sort books one line. An echo is not shown.
func (g *ledger) sort(text string) (line Line, shown bool) {
	g.lastRead = time.Now()
	x, line := g.current, Line{Kind: Stale, Text: text}
	result, final := at.ParseResult(text)
	owner := slices.IndexFunc(g.owed, func(d debt) bool { return d.owns(text) })
	switch {
	case g.continued:
		line.Kind, g.continued = Unsolicited, false
	case x != nil && x.awaitsMessage() && text != "OK":
		x.add(text)
		line.Kind = Answer
	case slices.ContainsFunc(g.owed, func(d debt) bool { return d.echoedBy(text) }):
		if x != nil { // nothing before the echo is the answer
			x.lines, x.size = nil, 0
		}
		return line, false
	case at.ServerBanner(text):
	case result.Call && (g.inStep() || g.owed[0].optional || !g.owed[0].mayEndCall()):
		line.Kind = Unsolicited
	case final:
		line = g.takeResult(line, result)
	case owner < 0:
		if g.greeted || at.Prefix(text) != "" {
			line.Kind, g.continued = Unsolicited, hasSecondLine(text)
		}
	case x != nil:
		x.add(text)
		line.Kind = Answer
	case slices.ContainsFunc(g.owed, func(d debt) bool { return d.probe && d.owns(text) }):
		g.probeName = at.Prefix(text)
	}
	return line, true
}

func (g *ledger) takeResult(line Line, result at.Result) Line {
	g.lastResult, g.results = time.Now(), g.results+1
	x := g.current
	if x == nil {
		g.settle(result)
		return line
	}
	own := Line{Kind: Result, Text: line.Text, RoundTrip: time.Since(x.sent)}
	suspect := g.suspectOK && !result.Refusal && !result.Call && len(x.lines) == 0
	g.suspectOK = false
	if suspect {
		x.heldOK = &own
		return line
	}
	switch {
	case x.size > MaxAnswer:
		x.err = fmt.Errorf("the answer is over the limit of %d bytes", MaxAnswer)
	case result.Refusal:
		x.err = &ResultError{Result: line.Text, CME: result.CME}
	}
	x.done, g.current, g.owed = true, nil, nil
	g.expectMore(x.command, result, g.wary)
	return own
}

// expectMore books the second result that may follow this one.
func (g *ledger) expectMore(c command, result at.Result, wary bool) {
	var probe bool
	switch {
	case result.Call: // it may have been news of some call, with the command's own result still to come
		probe = !c.dials()
	case result.Odd:
		probe, g.suspectOK, g.strayDue = true, true, time.Now().Add(strayLag)
	case result.Refusal:
		probe, g.suspectOK = wary, !wary
	}
	if probe {
		g.owed = slices.Insert(g.owed, 0, debt{command: c, optional: true})
	}
}

// settle books a result for which nobody waits: a late one, a stray one or a probe's.
func (g *ledger) settle(result at.Result) {
	name := g.probeName
	g.probeName = ""
	if i := slices.IndexFunc(g.owed, func(d debt) bool { return d.probe && d.names[0] == name }); i >= 0 {
		if slices.Contains(g.owed[len(g.owed)-1].names, name) {
			g.cues++
		}
		g.owed = g.owed[i+1:] // nothing older can still come
		return
	}
	g.cues++
	g.suspectOK = false
	if result.Refusal && len(g.owed) > 1 && g.owed[0].optional { // this is no stray OK
		g.owed = g.owed[1:]
	}
	if g.inStep() {
		return
	}
	d := g.owed[0]
	g.owed = g.owed[1:]
	if !d.optional {
		g.expectMore(d.command, result, false)
	}
}
