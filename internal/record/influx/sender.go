package influx

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
)

const (
	// closeLimit is how long the end of a run waits for a store that takes nothing, and in all after Hurry.
	closeLimit = 5 * time.Second
	firstPause = time.Second
	lastPause  = time.Minute
)

// Sender is a record.Sink that spools the points of each attempt and sends them in the background, in
// order, so that the store can never hold up or fail a case. Given a journal again, it leaves out
// what the store has.
type Sender struct {
	points    Points
	store     *store
	spool     spool
	temporary bool
	added     clock.Signal
	closing   chan struct{}
	done      chan struct{}
	cancel    context.CancelFunc
	giveUp    *time.Timer
	close     func() error

	mu      sync.Mutex
	virtual bool
	known   int   // attempts so far
	sent    int   // of them
	unsent  int   // points
	refusal error // the last one; from the first on, the mark goes no further
	outage  error // while it lasts
	news    string
}

// NewSender spools in a run folder, or in a temporary one if dir is empty. It connects when there is something to send.
func NewSender(to settings.Influx, dir string, resumed bool) (s *Sender, err error) {
	s = &Sender{spool: spool{dir}, temporary: dir == "", added: clock.NewSignal(), closing: make(chan struct{}), done: make(chan struct{})}
	if s.temporary {
		if s.spool.dir, err = os.MkdirTemp("", "mcxbench-"); err != nil {
			return nil, err
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	s.store, s.cancel, s.close, s.points.Deliver = newStore(to), cancel, sync.OnceValue(s.finish), s.add
	if resumed {
		s.sent = s.spool.sent(s.store.name())
	}
	go s.send(ctx)
	return s, nil
}

// Take implements record.Sink.
func (s *Sender) Take(e record.Event) { s.points.Take(e) }

func (s *Sender) add(points []*write.Point) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.known++; s.known > s.sent {
		s.unsent, s.virtual = s.unsent+len(points), s.points.run.Virtual
		_ = s.spool.put(s.known, lineProtocol(points)) // get reports it
		s.added.Raise()
	}
}

func (s *Sender) send(ctx context.Context) {
	defer close(s.done)
	for pause, last := firstPause, false; ; {
		var retry <-chan time.Time
		added := s.added
		if s.drain(ctx, last) {
			pause = firstPause
		} else {
			retry, added, pause = time.After(pause), nil, min(2*pause, lastPause)
		}
		if last {
			return
		}
		select {
		case <-added:
		case <-retry:
		case <-s.closing:
			last = true
		}
	}
}

// drain reports whether the spool is empty.
func (s *Sender) drain(ctx context.Context, last bool) bool {
	for {
		s.mu.Lock()
		n, waiting := s.sent+1, s.sent < s.known
		s.mu.Unlock()
		if !waiting {
			return true
		}
		if !s.awaitRest(ctx, last) {
			return false
		}
		lines, err := s.spool.get(n)
		final := err != nil
		if err == nil {
			final, err = s.store.write(ctx, lines)
		}
		if !s.settle(n, strings.Count(lines, "\n"), final, err) {
			return false
		}
		if last && ctx.Err() != nil {
			return false
		}
	}
}

// awaitRest waits out the store's Retry-After, and reports whether that has passed.
// The end of the run waits only for a short one.
func (s *Sender) awaitRest(ctx context.Context, last bool) bool {
	rest, closing := s.store.rest(), s.closing
	if rest <= 0 {
		return true
	}
	if last && rest < closeLimit {
		closing = nil
	}
	select {
	case <-time.After(rest):
		return true
	case <-closing:
	case <-ctx.Done():
	}
	return false
}

// settle books a write, and reports whether the next attempt's turn has come.
func (s *Sender) settle(n, points int, final bool, err error) bool {
	s.mu.Lock()
	if err != nil {
		trouble := &s.outage
		if final {
			trouble, s.sent, s.outage = &s.refusal, n, nil
		}
		if *trouble == nil {
			s.news = fmt.Sprintf("InfluxDB at %s takes no points, so they wait on disk: %v", s.store.URL, err)
		}
		*trouble = err
		s.mu.Unlock()
		return final
	}
	s.sent, s.unsent, s.outage = n, s.unsent-points, nil
	if s.giveUp != nil {
		s.giveUp.Reset(closeLimit)
	}
	m, whole := mark{Virtual: s.virtual, Store: s.store.name(), Sent: n}, s.refusal == nil
	s.mu.Unlock()
	if whole {
		s.spool.done(m)
	} else {
		_ = os.Remove(s.spool.batch(n))
	}
	return true
}

// News tells of each outage, and of the first refusal, once.
func (s *Sender) News() (news string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	news, s.news = s.news, ""
	return news
}

// Hurry keeps a slow store with much to take from holding up Close for long.
func (s *Sender) Hurry() { time.AfterFunc(closeLimit, s.cancel) }

// Close tries once more to empty the spool, and says how many points the store does not have.
func (s *Sender) Close() error { return s.close() }

func (s *Sender) finish() error {
	s.mu.Lock()
	s.giveUp = time.AfterFunc(closeLimit, s.cancel)
	s.mu.Unlock()
	close(s.closing)
	<-s.done
	s.giveUp.Stop()
	s.cancel()
	s.store.close()
	s.spool.tidy()
	later := "; to send them later: mcxbench report " + s.spool.dir + " --push, with the --config and --set of this run"
	if s.temporary {
		_, later = os.RemoveAll(s.spool.dir), ""
	}
	if s.unsent == 0 {
		return nil
	}
	return fmt.Errorf("%d points did not reach InfluxDB at %s: %w. Verdicts are not affected%s", s.unsent, s.store.URL, cmp.Or(s.outage, s.refusal, context.DeadlineExceeded), later)
}
