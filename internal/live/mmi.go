package live

import (
	"context"
	"crypto/rand"
	"fmt"
	"time"

	"mcxbench/internal/mmi"
)

// question is a request that waits for a person. An answer must name its ID, so a late one cannot answer the next.
type question struct {
	ID     string   `json:"id"`
	Text   string   `json:"text"`
	Action bool     `json:"action"`
	Left   deadline `json:"left"`
	answer chan bool
}

// MMI returns the driver that asks on the page.
func (p *Page) MMI() mmi.Driver { return user{p} }

type user struct{ page *Page }

func (user) Can(mmi.Request) bool { return true }

func (u user) Act(ctx context.Context, r mmi.Request) error {
	done, err := u.page.ask(ctx, r.Text, true, r.Seen)
	if err == nil && !done {
		return mmi.ErrCannot
	}
	return err
}

func (u user) Check(ctx context.Context, r mmi.Request) (bool, error) {
	return u.page.ask(ctx, r.Text, false, nil)
}

func (p *Page) ask(ctx context.Context, text string, action bool, seen <-chan struct{}) (bool, error) {
	limit := p.config.MMITimeout
	q := &question{ID: rand.Text(), Text: text, Action: action, Left: deadline(time.Now().Add(limit)), answer: make(chan bool, 1)}
	p.update(func(s *state) { s.Question, s.Wait = q, nil })
	defer p.update(func(s *state) { s.Question = nil })
	select {
	case yes := <-q.answer:
		return yes, nil
	case <-seen:
		return true, nil
	case <-ctx.Done():
		return false, ctx.Err()
	case <-p.closed:
		return false, fmt.Errorf("%w: the live page is closed", mmi.ErrCannot)
	case <-time.After(limit):
		return false, fmt.Errorf("%w on the live page within %v", mmi.ErrNoAnswer, limit)
	}
}

// answer reports whether the question was still open.
func (p *Page) answer(id string, yes bool) (taken bool) {
	p.update(func(s *state) {
		if taken = s.Question != nil && s.Question.ID == id; taken {
			s.Question.answer <- yes
			s.Question = nil
		}
	})
	return taken
}
