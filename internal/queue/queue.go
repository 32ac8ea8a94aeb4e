// Package queue carries the jobs of a run to many benches, and their attempts back, through NATS JetStream.
//
// Each case of a run has a lane: a consumer that only the benches that can run it pull from. JetStream
// hands a job to one of them, and to another if that one falls silent. A job and its receipt each have a
// subject that takes one message, so whatever is sent twice counts once.
package queue

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	streamName = "MCXBENCH"
	// keep is how long the server keeps a run that nobody has ended.
	keep        = 30 * 24 * time.Hour
	dialTimeout = 10 * time.Second
)

// Beat is how often a worker gives a sign of life.
const Beat = 500 * time.Millisecond

// Access is the way to a NATS server. All but the URL are names of files, and may be empty.
type Access struct{ URL, Credentials, CA, Cert, Key string }

// Queue is a connection for the runs and the benches of one handset label. It reconnects by itself;
// meanwhile its methods fail, and each may be called again.
type Queue struct {
	link   *link
	conn   *nats.Conn
	js     jetstream.JetStream
	stream jetstream.Stream
	label  string // as a token of a subject
}

// ErrUnreachable matches the error for a server that does not answer, refuses, or has no JetStream.
var ErrUnreachable = errors.New("cannot use the NATS queue")

// Open connects, and makes the stream if the server has none. No error holds the URL's password.
// Once ctx has ended, the connection lasts only for as long as the server answers.
func Open(ctx context.Context, a Access, label string) (*Queue, error) {
	options, err := a.options()
	if err = errors.Join(err, CheckLabel(label)); err != nil {
		return nil, err
	}
	q := &Queue{link: newLink(), label: strings.ReplaceAll(label, ".", "~")}
	connected := context.AfterFunc(ctx, q.link.cut)
	q.conn, err = nats.Connect(a.URL, append(options, nats.SetCustomDialer(q.link), nats.SkipHostLookup())...)
	connected()
	if err != nil {
		q.link.cut()
		return nil, fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	unwatch := context.AfterFunc(ctx, q.watchWayOut)
	context.AfterFunc(q.link.alive, func() { unwatch() })
	if q.js, err = jetstream.New(q.conn); err == nil {
		q.stream, err = q.findStream(ctx)
	}
	if err != nil {
		q.Close()
		return nil, fmt.Errorf("%w: the server must have JetStream (nats-server -js): %w", ErrUnreachable, err)
	}
	return q, nil
}

func (a Access) options() ([]nats.Option, error) {
	for server := range strings.SplitSeq(a.URL, ",") {
		// The library would quote a bad URL with its password, and take an empty one for this PC.
		u, err := url.Parse(strings.TrimSpace(server))
		if err != nil || u.Hostname() == "" || u.Scheme != "nats" && u.Scheme != "tls" || strings.Trim(u.Path, "/")+u.RawQuery+u.Fragment != "" {
			return nil, errors.New("the NATS URL must be like nats://queue.example:4222 or tls://queue.example:4222, with any password percent-encoded")
		}
	}
	if (a.Cert == "") != (a.Key == "") {
		return nil, errors.New("a client certificate for NATS and its key go together")
	}
	options := []nats.Option{
		nats.Name("mcxbench"), nats.Timeout(dialTimeout), nats.MaxReconnects(-1), nats.ReconnectWait(Beat), nats.IgnoreAuthErrorAbort(),
		nats.PingInterval(dialTimeout),
		nats.ReconnectBufSize(-1),                                         // a pull that was held back would take a job that nobody waits for
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // the call that it concerns fails too
	}
	return append(options, a.readFiles), nil
}

// findStream leaves a stream that exists as it is, since the lab may have given it replicas or limits.
func (q *Queue) findStream(ctx context.Context) (jetstream.Stream, error) {
	stream, err := q.js.Stream(ctx, streamName)
	if !errors.Is(err, jetstream.ErrStreamNotFound) {
		return stream, err
	}
	return q.js.CreateStream(ctx, jetstream.StreamConfig{
		Name: streamName, Subjects: []string{"mcxbench.order.>", "mcxbench.run.>"},
		Storage: jetstream.FileStorage, MaxAge: keep, MaxMsgsPerSubject: 1,
	})
}

// Close ends the connection.
func (q *Queue) Close() {
	defer q.link.cut()
	defer time.AfterFunc(lastPatience, q.link.cut).Stop()
	q.conn.Close()
}

// Reconnects counts the times that the connection has come back.
func (q *Queue) Reconnects() uint64 { return q.conn.Stats().Reconnects }

// up spares a call its time-out, and names the cause.
func (q *Queue) up() error {
	if !q.conn.IsConnected() {
		return errors.New("the connection is lost")
	}
	return nil
}

func (q *Queue) offerSubject() string           { return "mcxbench.offer." + q.label }
func (q *Queue) orderSubject(run string) string { return "mcxbench.order." + q.label + "." + run }
func runSubject(run, rest string) string        { return "mcxbench.run." + run + "." + rest }
func laneName(run string, lane int) string      { return fmt.Sprint(run, "-", lane) }

// putOnce leaves a subject that has its message as it is.
func putOnce[T body](ctx context.Context, q *Queue, subject string, b T) error {
	data, err := encode(b, MaxMessage)
	if err != nil {
		return err
	}
	_, err = q.js.Publish(ctx, subject, data, jetstream.WithExpectLastSequencePerSubject(0))
	if refusal, is := errors.AsType[*jetstream.APIError](err); is && isTaken(refusal.ErrorCode) {
		return nil
	}
	return err
}

// isTaken knows both refusals. A replicated stream gives the second while the first message is still in flight.
func isTaken(code jetstream.ErrorCode) bool {
	return code == jetstream.JSErrCodeStreamWrongLastSequence ||
		code == jetstream.JSErrCodeStreamWrongLastSequenceConstant
}

// next returns the first message of the subjects after a sequence number, or nil.
func (q *Queue) next(ctx context.Context, subjects string, after uint64) (*jetstream.RawStreamMsg, error) {
	if err := q.up(); err != nil {
		return nil, err
	}
	m, err := q.stream.GetMsg(ctx, after+1, jetstream.WithGetMsgSubject(subjects))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	}
	return m, err
}
