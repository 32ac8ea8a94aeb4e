package influx

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	influxdb2 "github.com/influxdata/influxdb-client-go/v2"
	"github.com/influxdata/influxdb-client-go/v2/api/write"
	influxlog "github.com/influxdata/influxdb-client-go/v2/log"

	"mcxbench/internal/settings"
)

const (
	writeLimit = 10 * time.Second
	closeLimit = 5 * time.Second
	queueLimit = 1024 // cases
)

// The client would log to standard error, through the console's live line.
func init() { influxlog.Log = nil }

// Sender writes points in the background, so that the store can never hold up or fail a case.
type Sender struct {
	store  settings.Influx
	queue  chan []*write.Point
	cancel context.CancelFunc
	done   chan struct{}

	mu    sync.Mutex
	lost  int
	cause string
}

// NewSender starts a Sender. It connects when there is something to send.
func NewSender(store settings.Influx) *Sender {
	ctx, cancel := context.WithCancel(context.Background())
	s := &Sender{store: store, queue: make(chan []*write.Point, queueLimit), cancel: cancel, done: make(chan struct{})}
	options := influxdb2.DefaultOptions().SetApplicationName("mcxbench").SetHTTPRequestTimeout(uint(writeLimit.Seconds()))
	client := influxdb2.NewClientWithOptions(string(store.URL), store.Token, options)
	go func() {
		defer close(s.done)
		defer client.Close()
		api := client.WriteAPIBlocking(store.Org, store.Bucket)
		for points := range s.queue {
			if err := api.WritePoint(ctx, points...); err != nil {
				s.lose(len(points), err.Error())
			}
		}
	}()
	return s
}

// Send never blocks.
func (s *Sender) Send(points []*write.Point) {
	select {
	case s.queue <- points:
	default:
		s.lose(len(points), "the store does not keep up")
	}
}

func (s *Sender) lose(points int, cause string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.lost += points; s.cause == "" {
		s.cause = cause
	}
}

// Close gives the queue a few seconds to empty, and says how many points were not written.
func (s *Sender) Close() error {
	close(s.queue)
	giveUp := time.AfterFunc(closeLimit, s.cancel)
	<-s.done
	giveUp.Stop()
	s.cancel()
	if s.lost == 0 {
		return nil
	}
	cause := strings.Replace(s.cause, context.Canceled.Error(), "no answer", 1)
	if s.store.Token != "" {
		cause = strings.ReplaceAll(cause, s.store.Token, "…")
	}
	return fmt.Errorf("%d points did not reach InfluxDB at %s: %s. Verdicts are not affected", s.lost, s.store.URL, oneLine(cause, 300))
}
