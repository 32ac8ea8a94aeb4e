package engine

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/sipmsg"
)

const (
	// maxServed are held for the steps. Older ones go straight to the remarks and notes.
	maxServed = 256
	// maxListed is how many remarks a case lists, and how many notes. The journal has the rest.
	maxListed = 50
	// maxExplaining is how many messages explain a silence.
	maxExplaining = 2
)

// ledger is the remarks and notes of one attempt, each text once.
type ledger struct {
	remarks, notes []string
	claimed        []string // the Call-IDs of what steps have judged instead
}

func list(texts []string, text string) []string {
	const more = "more are in the journal"
	switch {
	case slices.Contains(texts, text) || len(texts) > maxListed:
		return texts
	case len(texts) == maxListed:
		return append(texts, more)
	}
	return append(texts, text)
}

func (l *ledger) add(v *ss.Served) {
	if v.Class == ss.Unasked {
		l.remarks = list(l.remarks, v.String())
	} else {
		l.notes = list(l.notes, v.String())
	}
}

// Served implements ss.Listener.
func (in *Inbox) Served(v *ss.Served) {
	if in.isOfAnother(v.Arrival) && v.Class != ss.Foreign {
		v = ofAnother(v.Arrival)
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	if len(in.served) == maxServed {
		in.ledger.add(in.served[0])
		in.served = in.served[1:]
	}
	in.served = append(in.served, v)
	if v.Class == ss.Unasked && v.Topic != "" && v.Topic == in.awaitedTopic {
		in.fill()
	}
	in.Changes.Raise()
}

func (in *Inbox) isOfAnother(a ss.Arrival) bool {
	return a.Sender != "" && !sipmsg.SameURI(a.Sender, in.impu)
}

func ofAnother(a ss.Arrival) *ss.Served {
	what := fmt.Sprintf("%s is from another user, %.100s", a.Name(), a.Sender)
	return &ss.Served{Arrival: a, Class: ss.Foreign, What: what}
}

// FindServed returns the oldest that matches and that no step has claimed, or nil.
func (in *Inbox) FindServed(match func(*ss.Served) bool) *ss.Served {
	in.mu.Lock()
	defer in.mu.Unlock()
	if i := slices.IndexFunc(in.served, match); i >= 0 {
		return in.served[i]
	}
	return nil
}

// Claim says that a step judges v, so that it is no remark.
func (in *Inbox) Claim(v *ss.Served) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.served = slices.DeleteFunc(in.served, func(other *ss.Served) bool { return other == v })
	in.ledger.claimed = append(in.ledger.claimed, v.Request.Get("Call-ID"))
}

// ForgetServed drops the remarks and notes so far. They belong to an earlier case, or to switching off.
func (in *Inbox) ForgetServed() {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.served, in.ledger = nil, ledger{}
}

// settle returns what no step has claimed. A refusal that is the attempt's reason is not listed again.
func (in *Inbox) settle(reason string) ledger {
	in.mu.Lock()
	defer in.mu.Unlock()
	l := in.ledger
	for _, v := range in.served {
		if v.Problem == nil || !strings.Contains(reason, v.Problem.Error()) {
			l.add(v)
		}
	}
	in.served, in.ledger = nil, ledger{}
	return l
}

// aside returns the exchanges that have nothing to do with an attempt's reason.
func (in *Inbox) aside(reason string) (exchanges []record.Exchange) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, v := range in.served {
		if v.Request == nil || strings.Contains(reason, v.What) {
			continue
		}
		x := record.Exchange{CallID: v.Request.Get("Call-ID")}
		if v.Class != ss.Foreign {
			x.Since = v.At // a step may have judged what began the dialog
		}
		known := slices.ContainsFunc(exchanges, func(other record.Exchange) bool { return other.CallID == x.CallID })
		if !known && !v.InCall() && !slices.Contains(in.ledger.claimed, x.CallID) {
			exchanges = append(exchanges, x)
		}
	}
	return exchanges
}

// MayExplain reports whether a served message could have been meant for a step that saw nothing.
func MayExplain(v *ss.Served) bool {
	return v.Class == ss.Unasked || v.Class == ss.Stale || v.Doubtful
}

// meanwhile tells of what has come since a time and may have been meant for a step that saw nothing.
// It is empty, or a sentence that goes on from the step's reason.
func (in *Inbox) meanwhile(since time.Time) string {
	in.mu.Lock()
	defer in.mu.Unlock()
	came := slices.DeleteFunc(slices.Clone(in.served), func(v *ss.Served) bool { return !MayExplain(v) || v.At.Before(since) })
	rank := func(v *ss.Served) int {
		switch {
		case v.Class == ss.Foreign:
			return 2
		case v.Problem == nil:
			return 1
		}
		return 0
	}
	slices.SortStableFunc(came, func(a, b *ss.Served) int { return cmp.Compare(rank(a), rank(b)) })
	var texts []string
	for _, v := range came {
		if len(texts) < maxExplaining {
			texts = list(texts, v.String())
		}
	}
	if len(texts) == 0 {
		return ""
	}
	return "; meanwhile " + strings.Join(texts, "; and ")
}
