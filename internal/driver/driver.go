// Package driver holds what the drivers of cells and gnsssim share.
package driver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/clock"
)

const pollInterval = 250 * time.Millisecond

// Clock returns c, or the wall clock if c is nil.
func Clock(c instruments.Clock) instruments.Clock {
	if c == nil {
		return clock.Wall{}
	}
	return c
}

// Identify checks that *IDN? names one of the models, and only then clears the error queue.
func Identify(ctx context.Context, s *instruments.Session, models ...string) (string, error) {
	id, err := s.Query(ctx, "*IDN?")
	if err != nil {
		return "", err
	}
	if !slices.ContainsFunc(models, func(model string) bool { return strings.Contains(strings.ToUpper(id), model) }) {
		return "", fmt.Errorf("the instrument says that it is %.100q, and this driver is for the %s; check the address and the driver", id, strings.Join(models, " and "))
	}
	return id, s.Set(ctx, "*CLS")
}

// Setting is a command header and the value to give it.
type Setting struct {
	Header, Value string
	// Within is how far each number may be off when read back, since instruments round.
	Within float64
}

// Decimal writes a number with no exponent.
func Decimal(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

// Apply makes the settings in order and then reads all of them back: one setting can silently move another.
func Apply(ctx context.Context, s *instruments.Session, settings ...Setting) error {
	for _, setting := range settings {
		if err := s.Set(ctx, setting.Header+" "+setting.Value); err != nil {
			return err
		}
	}
	for _, setting := range settings {
		got, err := s.Query(ctx, setting.Header+"?")
		if err != nil {
			return err
		}
		if !slices.EqualFunc(instruments.Fields(got), instruments.Fields(setting.Value), setting.same) {
			return fmt.Errorf("%s was set to %s but reads back as %.80q; check that the value suits the instrument's other settings and options", setting.Header, setting.Value, got)
		}
	}
	return nil
}

// same takes a number in any notation, and the short form of a keyword, which is its capitals.
func (s Setting) same(got, want string) bool {
	boolean := strings.NewReplacer("ON", "1", "OFF", "0").Replace
	g, gotErr := instruments.Number(boolean(got))
	w, wantErr := instruments.Number(boolean(want))
	if gotErr == nil && wantErr == nil {
		return math.Abs(g-w) <= s.Within
	}
	return strings.EqualFold(got, want) || got == strings.TrimRight(want, "abcdefghijklmnopqrstuvwxyz")
}

// Poll repeats a query until it gives one of the wanted answers or the limit has passed.
// It returns the last answer, without blanks.
func Poll(ctx context.Context, s *instruments.Session, c instruments.Clock, limit time.Duration, query string, wanted ...string) (answer string, reached bool, err error) {
	reached, err = Until(ctx, c, limit, func() (bool, error) {
		got, err := s.Query(ctx, query)
		answer = strings.ReplaceAll(got, " ", "")
		return slices.Contains(wanted, answer), err
	})
	return answer, reached, err
}

// Until repeats a test until it holds, it fails or the limit has passed. With no limit it never sleeps.
func Until(ctx context.Context, c instruments.Clock, limit time.Duration, test func() (bool, error)) (bool, error) {
	deadline := c.Now().Add(limit)
	for {
		if holds, err := test(); err != nil || holds || !c.Now().Before(deadline) {
			return holds, err
		}
		if err := c.Sleep(ctx, pollInterval); err != nil {
			return false, err
		}
	}
}
