package handset

import (
	"math/rand/v2"
	"sync"
	"time"

	"mcxbench/internal/clock"
)

// loss is a bad network. A nil *loss is a perfect one.
type loss struct {
	clock  clock.Clock
	mu     sync.Mutex
	random *rand.Rand
	spared int // packets that may not be lost yet, so that three tries always suffice
}

func (h *Handset) newLoss(stream uint64) *loss {
	if !h.varies(LossyUDP) {
		return nil
	}
	return &loss{clock: h.config.Clock, random: rand.New(rand.NewPCG(uint64(h.config.Seed), stream))}
}

// carry calls pass once, twice, late or, if the packet may be lost, never.
func (l *loss) carry(mayLose bool, pass func()) {
	if l == nil {
		pass()
		return
	}
	l.mu.Lock()
	fate := l.random.IntN(6)
	lost := fate < 2 && mayLose && l.spared <= 0
	l.spared--
	if lost {
		l.spared = 4
	}
	l.mu.Unlock()
	switch {
	case lost:
	case fate == 2:
		l.clock.AfterFunc(30*time.Millisecond, pass)
	case fate == 3:
		l.clock.AfterFunc(5*time.Millisecond, pass)
		fallthrough
	default:
		pass()
	}
}
