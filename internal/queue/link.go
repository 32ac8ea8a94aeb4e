package queue

import (
	"context"
	"net"
	"sync"
	"time"
)

// lastPatience is how long a server may stay silent once the program is on its way out.
const lastPatience = 3 * time.Second

// link dials the server, and can cut the connection from outside. The library cannot: it holds its one lock
// while it dials or writes, and a server that has frozen keeps it there for up to a minute.
type link struct {
	alive context.Context
	cut   context.CancelFunc

	mu     sync.Mutex
	forget func() bool // the last socket
}

func newLink() *link {
	l := &link{forget: func() bool { return false }}
	l.alive, l.cut = context.WithCancel(context.Background())
	return l
}

// Dial implements nats.CustomDialer.
func (l *link) Dial(network, address string) (net.Conn, error) {
	socket, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(l.alive, network, address)
	if err != nil {
		return nil, err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.forget()
	l.forget = context.AfterFunc(l.alive, func() { _ = socket.Close() })
	return socket, nil
}

// watchWayOut keeps the connection for the last words of an interrupted program, for as long as the server answers.
func (q *Queue) watchWayOut() {
	for q.link.alive.Err() == nil {
		silent := time.AfterFunc(lastPatience, q.link.cut)
		for q.link.alive.Err() == nil && q.conn.FlushTimeout(lastPatience) != nil {
			time.Sleep(Beat) // it may be reconnecting
		}
		silent.Stop()
		select {
		case <-time.After(Beat):
		case <-q.link.alive.Done():
		}
	}
	q.conn.Close() // which ends the calls that wait for an answer
}
