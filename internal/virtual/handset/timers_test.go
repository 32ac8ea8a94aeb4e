package handset

import (
	"runtime"
	"testing"
	"time"
	"weak"

	"mcxbench/internal/clock"
)

func TestATimerDoesNotKeepAnEndedSessionInMemory(t *testing.T) {
	h := newHandset(Config{Clock: clock.NewSkipping(time.Now())})
	h.session = &session{}
	ended := weak.Make(h.session)
	h.after(time.Hour, func() {})
	h.radioOff()
	runtime.GC()
	if ended.Value() != nil {
		t.Error("the session is still in memory")
	}
	runtime.KeepAlive(h)
}
