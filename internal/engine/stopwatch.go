package engine

import (
	"sync"
	"time"

	"mcxbench/internal/record"
)

// Account is one of the parts of a record.TimeSplit.
type Account int

// The accounts.
const (
	OnBench Account = iota
	OnPrescribed
	OnHandset
	OnInstruments
)

// stopwatch books every moment of an attempt to one account. A step that hangs may still use it, hence the lock.
type stopwatch struct {
	mu      sync.Mutex
	spent   [OnInstruments + 1]time.Duration
	current Account
	since   time.Time
}

// switchTo returns the account that was current.
func (w *stopwatch) switchTo(account Account, now time.Time) Account {
	w.mu.Lock()
	defer w.mu.Unlock()
	before := w.current
	w.spent[before] += now.Sub(w.since)
	w.current, w.since = account, now
	return before
}

func (w *stopwatch) isOnBench() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.current == OnBench
}

func (w *stopwatch) stop(now time.Time) *record.TimeSplit {
	w.switchTo(OnBench, now)
	w.mu.Lock()
	defer w.mu.Unlock()
	return &record.TimeSplit{
		Prescribed: w.spent[OnPrescribed].Seconds(), Handset: w.spent[OnHandset].Seconds(),
		Instruments: w.spent[OnInstruments].Seconds(), Bench: w.spent[OnBench].Seconds(),
	}
}

// Spend books the time to an account until end is called.
func (a *Attempt) Spend(account Account) (end func()) {
	before := a.stopwatch.switchTo(account, a.Clock.Now())
	return func() { a.stopwatch.switchTo(before, a.Clock.Now()) }
}

// spendWaiting is Spend for a wait whose caller has named no account.
func (a *Attempt) spendWaiting(forHandset bool) (end func()) {
	switch {
	case !a.stopwatch.isOnBench():
		return func() {}
	case forHandset:
		return a.Spend(OnHandset)
	}
	return a.Spend(OnPrescribed)
}
