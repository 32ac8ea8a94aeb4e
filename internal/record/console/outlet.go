package console

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"mcxbench/internal/clock"
)

const (
	// maxUnwritten is how much text waits for a reader that takes none. Beyond it the oldest lines go.
	maxUnwritten = 1 << 20
	// maxWrite is small, so that a slow reader can be told from one that has stopped.
	maxWrite = 4 << 10
	// patience is how long the end waits for one write, and how long in all after an interruption.
	patience = 2 * time.Second

	eraseLine = "\r\x1b[K"
)

// Outlet is a writer that never waits for its reader, which may be a paused terminal or a pipe that nobody reads.
type Outlet struct {
	to       io.Writer
	width    func() int // nil unless it writes to a terminal
	progress clock.Signal

	mu        sync.Mutex
	unwritten []byte
	writing   []byte // what the reader is being given
	busy      bool   // a goroutine is at work in drain
	dropped   int    // lines, since the last write
	midLine   bool   // the last write did not end its line
}

// NewOutlet returns an Outlet to a writer, or to nowhere if that is nil. The caller ends with Flush.
func NewOutlet(to io.Writer) *Outlet {
	return &Outlet{to: cmp.Or(to, io.Discard), width: widthOf(to), progress: clock.NewSignal()}
}

// Unblock returns an Outlet to a writer, and its Flush. A writer that is an Outlet is left to its owner to flush.
func Unblock(to io.Writer) (out io.Writer, flush func(context.Context)) {
	if _, is := to.(*Outlet); is || to == nil {
		return cmp.Or(to, io.Discard), func(context.Context) {}
	}
	o := NewOutlet(to)
	return o, func(ctx context.Context) { o.Flush(ctx) }
}

// widthOf returns nil unless the writer leads to a terminal that can redraw a line.
func widthOf(w io.Writer) func() int {
	if o, is := w.(*Outlet); is {
		return o.width
	}
	f, isFile := w.(*os.File)
	if !isFile || !term.IsTerminal(int(f.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	return func() int {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 20 {
			return width
		}
		return 80
	}
}

// Write never fails: output that nobody reads is no reason to stop.
func (o *Outlet) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.unwritten = append(o.unwritten, p...)
	if excess := len(o.unwritten) - maxUnwritten; excess > 0 {
		cut := excess + bytes.IndexByte(o.unwritten[excess:], '\n') + 1
		o.dropped += countLines(o.unwritten[:cut])
		o.unwritten = o.unwritten[cut:]
	}
	if !o.busy {
		o.busy = true
		go o.drain()
	}
	return len(p), nil
}

func countLines(text []byte) int { return bytes.Count(text, []byte("\n")) }

func (o *Outlet) drain() {
	for text := o.next(); text != nil; text = o.next() {
		_, _ = o.to.Write(text)
	}
}

// next returns whole lines where it can, and nil once all is written.
func (o *Outlet) next() []byte {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.progress.Raise()
	switch size := min(len(o.unwritten), maxWrite); {
	case o.dropped > 0:
		o.writing, o.dropped = o.gapNotice(), 0
	case size == 0:
		o.unwritten, o.writing, o.busy = nil, nil, false
		return nil
	default:
		if end := bytes.LastIndexByte(o.unwritten[:size], '\n'); end >= 0 && size < len(o.unwritten) {
			size = end + 1
		}
		o.writing, o.unwritten = o.unwritten[:size], o.unwritten[size:]
	}
	o.midLine = !bytes.HasSuffix(o.writing, []byte("\n"))
	return o.writing
}

func (o *Outlet) gapNotice() (notice []byte) {
	if o.midLine {
		notice = []byte("\n")
	}
	return fmt.Appendf(notice, "warning: %d lines were dropped here, since the console took no output\n", o.dropped)
}

// behind reports whether earlier text is still waiting.
func (o *Outlet) behind() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return len(o.unwritten) > 0
}

// Flush waits for as long as the reader takes text, but only a moment once ctx has ended.
// It drops what is left then, and returns how many lines that is.
func (o *Outlet) Flush(ctx context.Context) (dropped int) {
	interrupted := ctx.Done()
	var last <-chan time.Time
	for o.isBusy() {
		select {
		case <-o.progress:
		case <-interrupted:
			interrupted, last = nil, time.After(patience)
		case <-last:
			return o.giveUp()
		case <-time.After(patience):
			return o.giveUp()
		}
	}
	return 0
}

func (o *Outlet) isBusy() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.busy
}

func (o *Outlet) giveUp() (dropped int) {
	o.mu.Lock()
	defer o.mu.Unlock()
	dropped = o.dropped + countLines(o.writing) + countLines(o.unwritten)
	o.unwritten, o.dropped = nil, 0
	return dropped
}
