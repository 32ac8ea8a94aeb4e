package engine

import "mcxbench/internal/ss"

// Excuse is for a request that a client may start by itself for a time, and that no step expects.
type Excuse struct {
	// Fits is called with the SS's lock held.
	Fits   func(ss.Arrival) bool
	Remark string
}

// SetExcuse has the SS decline each request that fits, with a remark. That includes those that are waiting.
// nil ends it, and so does the next case.
func (in *Inbox) SetExcuse(e *Excuse) {
	in.mu.Lock()
	in.excuse = e
	in.mu.Unlock()
	for e != nil {
		a, waiting := in.Take(e.Fits)
		if !waiting {
			return
		}
		in.decline(a, e)
	}
}

func (in *Inbox) decline(a ss.Arrival, e *Excuse) {
	a.Decline()
	in.Served(&ss.Served{Arrival: a, What: e.Remark})
}
