package clock

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

var epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

func TestTimersFireInOrderAtTheirTime(t *testing.T) {
	c := NewSkipping(epoch)
	var fired []time.Duration
	note := func() { fired = append(fired, c.Now().Sub(epoch)) }
	c.AfterFunc(3*time.Second, note)
	c.AfterFunc(time.Second, func() { note(); c.AfterFunc(time.Second, note) })
	c.AfterFunc(4*time.Second, note)
	if !c.AfterFunc(time.Second, note).Stop() {
		t.Error("Stop missed a pending timer")
	}
	if err := c.Sleep(t.Context(), 3*time.Second); err != nil {
		t.Fatal(err)
	}
	if want := []time.Duration{time.Second, 2 * time.Second, 3 * time.Second}; !slices.Equal(fired, want) {
		t.Errorf("fired at %v, want %v", fired, want)
	}
}

func TestTimeStandsWhileAMessageIsInFlight(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, wire, wake := NewSkipping(epoch), Wire{To: 5060}, NewSignal()
		c.Wires().Open(wire)
		c.Wires().Sent(wire)
		go func() {
			time.Sleep(30 * time.Second) // a machine under load
			wake.Raise()
			c.Wires().Handled(wire)
		}()
		woken, err := c.Wait(t.Context(), epoch.Add(time.Millisecond), wake)
		if !woken || err != nil || !c.Now().Equal(epoch) {
			t.Errorf("woken %v, error %v, time %v; want woken at the start", woken, err, c.Now())
		}
	})
}

func TestOnlyOpenWiresHoldTheClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, wire := NewSkipping(epoch), Wire{To: 1}
		c.Wires().Sent(Wire{To: 2})
		c.Wires().Open(wire)
		c.Wires().Sent(wire)
		if err := c.Sleep(t.Context(), time.Second); !errors.Is(err, ErrLost) {
			t.Errorf("a message that is never handled gives %v, want ErrLost", err)
		}
		c.Wires().Close(wire)
		if err := c.Sleep(t.Context(), time.Second); err != nil {
			t.Error(err)
		}
	})
}

func TestWaitEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []Clock{Wall{}, NewSkipping(epoch)} {
		if err := c.Sleep(ctx, time.Hour); !errors.Is(err, context.Canceled) {
			t.Errorf("%T: got %v", c, err)
		}
	}
}
