package report

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/media"
	"mcxbench/internal/record"
	"mcxbench/internal/record/console"
)

// The limits of a step's ladder. What is over them stays in the journal.
const (
	maxLabel    = 140
	maxPath     = 24
	maxText     = 96 << 10
	maxRows     = 400
	maxStepText = 1 << 20
)

// lane is a column of the ladder, and its class in the page.
type lane string

const (
	atLane      lane = "at"
	scpiLane    lane = "scpi"
	sipLane     lane = "sip"
	httpLane    lane = "http"
	controlLane lane = "control"
	// These run across the lanes.
	noteLane    lane = "note"
	warningLane lane = "note warning"
)

// direction is as the bench sees it, and a class in the page.
type direction string

const (
	sent     direction = "out"
	received direction = "in"
	exchange direction = "out in"
)

// row is a message, or several that belong together.
type row struct {
	At        time.Duration
	Lane      lane
	Direction direction
	Route     string
	Decrypted string
	Bare      bool // it has only its label

	label   string
	device  string
	text    []byte
	stream  string // what further messages must be of to join the row
	count   int
	omitted int // the rows that this one stands for
}

func (r *row) Label() string {
	switch {
	case r.omitted > 0:
		return fmt.Sprintf("%d rows are left out here; %s has them", r.omitted, record.JournalName)
	case r.Lane == scpiLane && r.count > 1:
		return fmt.Sprintf("%s: %d commands", r.device, r.count)
	case r.Lane == controlLane && r.count == 1:
		return r.label + ": 1 packet"
	case r.Lane == controlLane && r.count > 1:
		return fmt.Sprintf("%s: %d packets", r.label, r.count)
	}
	return r.label
}

func (r *row) Text() string { return readable(string(r.text)) }

func readable(text string) string { return console.PrintableLines(record.Cut(text, maxText)) }

func label(text string) string { return console.Printable(record.Cut(text, maxLabel)) }

// ladder is the messages of a step.
type ladder struct {
	Rows []*row
	size int
}

func (l *ladder) add(e record.Event, at time.Duration) {
	switch {
	case e.AT != nil:
		l.addAT(e.AT, at)
	case e.SCPI != nil:
		l.addSCPI(e.SCPI, at)
	case e.SIP != nil:
		l.addPacket(e.SIP, at, sipLane, sipLabel(textOf(e.SIP)))
	case e.HTTP != nil:
		l.addPacket(e.HTTP, at, httpLane, httpLabel(textOf(e.HTTP)))
	case e.Media != nil && (e.Media.Summary != "" || e.Media.Channel == media.Control.String()):
		name, _, _ := strings.Cut(e.Media.Summary, " {")
		l.addPacket(e.Media, at, controlLane, cmp.Or(name, "unreadable packet"))
	case e.Media != nil:
		l.addMedia(e.Media, at)
	case e.MMI != nil:
		l.addNote("User: "+e.MMI.Text+" → "+e.MMI.Answer, at, noteLane)
	case e.Note != nil && e.Note.Warning:
		l.addNote(e.Note.Text, at, warningLane)
	case e.Note != nil:
		l.addNote(e.Note.Text, at, noteLane)
	}
	// A flood loses its middle: how a step began and how it ended explain it.
	for len(l.Rows) > maxRows || l.size > maxStepText && len(l.Rows) > 8 {
		from, to := len(l.Rows)/4, len(l.Rows)/2
		gap := &row{At: l.Rows[from].At, Lane: warningLane}
		for _, r := range l.Rows[from:to] {
			gap.omitted += max(r.omitted, 1)
			l.size -= len(r.text) + len(r.Decrypted)
		}
		l.Rows = slices.Replace(l.Rows, from, to, gap)
	}
}

func (l *ladder) push(r *row) *row {
	l.Rows, l.size = append(l.Rows, r), l.size+len(r.text)+len(r.Decrypted)
	return r
}

// open finds the row of a stream among the last rows, as far back as they are of that lane and of some stream.
func (l *ladder) open(in lane, stream string) *row {
	for _, r := range slices.Backward(l.Rows) {
		if r.Lane != in || r.stream == "" {
			break
		}
		if r.stream == stream {
			return r
		}
	}
	return nil
}

// write adds a line of a dialogue to a row.
func (l *ladder) write(r *row, line *record.Line, at time.Duration) {
	arrow := "←"
	if line.Kind == "sent" {
		arrow = "→"
	}
	before := len(r.text)
	r.text = fmt.Appendf(r.text, "%.3f %s %s\n", at.Seconds(), arrow, record.Cut(line.Text, maxText))
	if l.size += len(r.text) - before; len(r.text) > maxText/2 {
		r.stream = ""
	}
}

// addAT puts a command and its answer in one row.
func (l *ladder) addAT(line *record.Line, at time.Duration) {
	r := l.open(atLane, "command")
	switch {
	case line.Kind == "sent":
		if r != nil {
			r.stream = "" // it was never answered
		}
		r = l.push(&row{At: at, Lane: atLane, Direction: sent, label: label(line.Text), stream: "command"})
	case r == nil || line.Kind != "answer" && line.Kind != "result":
		r = l.push(&row{At: at, Lane: atLane, Direction: received, label: label(line.Text), stream: "unsolicited"})
	case line.Kind == "result":
		r.label, r.Direction, r.stream = r.label+" · "+label(line.Text), exchange, ""
	}
	l.write(r, line, at)
}

// addSCPI puts an unbroken dialogue with an instrument in one row, since setting up a cell takes dozens of commands.
func (l *ladder) addSCPI(line *record.Line, at time.Duration) {
	r := l.open(scpiLane, line.Device)
	if r == nil || r != l.Rows[len(l.Rows)-1] {
		r = l.push(&row{At: at, Lane: scpiLane, Direction: received, label: label(line.Device + ": " + line.Text), device: line.Device, stream: line.Device})
	}
	if line.Kind == "sent" {
		r.Direction, r.count = sent, r.count+1
	} else if r.count > 0 {
		r.Direction = exchange
	}
	l.write(r, line, at)
}

// textOf is the packet's Data, without a copy where it is text already.
func textOf(p *record.Packet) string {
	if p.Bytes != nil {
		return string(p.Bytes)
	}
	return p.Text
}

func packetRow(p *record.Packet, at time.Duration, in lane) *row {
	if p.Sent {
		return &row{At: at, Lane: in, Direction: sent, Route: fmt.Sprintf("Sent over %s from %s to %s", p.Transport, p.Local, p.Remote)}
	}
	return &row{At: at, Lane: in, Direction: received, Route: fmt.Sprintf("Came over %s from %s to %s", p.Transport, p.Remote, p.Local)}
}

func (l *ladder) addPacket(p *record.Packet, at time.Duration, in lane, name string) {
	r := packetRow(p, at, in)
	data := textOf(p)
	opened := p.Summary
	if in != controlLane && p.IsOpened() {
		opened = string(p.Opened())
	}
	r.label, r.Decrypted, r.text = label(name), readable(opened), []byte(record.Cut(data, maxText))
	if in == controlLane || p.Bytes != nil && !strings.Contains(data, "\r\n") {
		r.text = []byte(hex.Dump([]byte(data[:min(len(data), maxText/8)])))
	}
	l.push(r)
}

func (l *ladder) addMedia(p *record.Packet, at time.Duration) {
	stream := fmt.Sprint(p.Channel, p.Sent)
	r := l.open(controlLane, stream)
	if r == nil {
		r = l.push(packetRow(p, at, controlLane))
		r.label, r.stream = label(p.Channel), stream
	}
	r.count++
	l.size -= len(r.text)
	r.text = fmt.Appendf(r.text[:0], "The last at %.3f s. The captures have the packets.", at.Seconds())
	l.size += len(r.text)
}

func (l *ladder) addNote(text string, at time.Duration, in lane) {
	l.push(&row{At: at, Lane: in, label: console.Printable(record.Cut(text, 8*maxLabel))})
}

// sipLabel is a request's method, or a response's status with the method that it answers.
func sipLabel(data string) string {
	first, rest, _ := strings.Cut(strings.TrimSpace(data), "\r\n")
	status, isResponse := strings.CutPrefix(first, "SIP/2.0 ")
	switch {
	case first == "":
		return "keep-alive"
	case strings.HasSuffix(first, " SIP/2.0"):
		return strings.Fields(first)[0]
	case !isResponse:
		return "not SIP"
	}
	if cseq := sipHeader(rest, "CSeq"); cseq != "" {
		return status + " (" + strings.TrimLeft(cseq, " \t0123456789") + ")"
	}
	return status
}

// sipHeader returns the first header that has one of the names. It reads a broken message too.
func sipHeader(message string, names ...string) string {
	for line := range strings.Lines(message) {
		name, value, _ := strings.Cut(line, ":")
		if slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(strings.TrimSpace(name), n) }) {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// httpLabel is the first line without its version and query, and with only the end of a long path.
func httpLabel(data string) string {
	first, _, _ := strings.Cut(data, "\n")
	first, _, _ = strings.Cut(first, "?")
	words := slices.DeleteFunc(strings.Fields(first), func(word string) bool { return strings.HasPrefix(word, "HTTP/") })
	if len(words) == 2 && len(words[1]) > maxPath {
		words[1] = "…/" + path.Base(words[1])
	}
	return strings.Join(words, " ")
}
