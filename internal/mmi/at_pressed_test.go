package mmi

import (
	"context"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

func TestThePressOfTheATDriverIsTheWritingOfItsCommand(t *testing.T) {
	sent, written := map[string]time.Time{}, time.Unix(1000, 0)
	driver := &AT{
		Actions: ByAction[ATCommand]{PressTalkKey: "AT+PTT=1"},
		Command: func(_ context.Context, command string) ([]string, error) {
			sent[command] = written
			return nil, nil
		},
		SentAt: func(command string) time.Time { return sent[command] },
	}
	var pressed time.Time
	testenv.Check(t, driver.Act(t.Context(), Request{Name: PressTalkKey, Pressed: &pressed}))
	if !pressed.Equal(written) {
		t.Errorf("pressed at %v, want %v", pressed, written)
	}
}
