package gnsssim

import (
	"context"
	"fmt"
	"time"

	"mcxbench/internal/driver"
	"mcxbench/internal/mmi"
)

type manual struct {
	operator  driver.Operator
	level     string    // for the request to start, once one has been set
	at        *Position // nil unless the operator has confirmed a start
	radiating bool      // until the operator has confirmed otherwise
}

// NewManual asks a person to work the generator, beginning with the RF output off. It is for package bench alone.
func NewManual(ctx context.Context, person mmi.Driver) (Generator, error) {
	m := &manual{operator: driver.Operator{Person: person, Instrument: "GNSS generator"}, radiating: true}
	if err := m.Stop(ctx); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *manual) sealed() {}

func (m *manual) Identity() string { return "worked by hand" }

func (m *manual) Start(ctx context.Context, at Position, utc time.Time) error {
	m.at, m.radiating = nil, true
	err := m.operator.Do(ctx, "simulate standing at latitude %.7f, longitude %.7f, altitude %g m, from %s UTC%s",
		at.Latitude, at.Longitude, at.Altitude, utc.UTC().Format(time.DateTime), m.level)
	if err == nil {
		m.at = &at
	}
	return err
}

func (m *manual) Move(context.Context, Route) error {
	return fmt.Errorf("%w: the bench cannot know where a receiver is that a person sets moving", ErrUnsupported)
}

func (m *manual) Position(context.Context, time.Time) (Position, error) {
	if m.at == nil {
		return Position{}, errNotStarted
	}
	return *m.at, nil
}

func (m *manual) SetLevel(ctx context.Context, dBm float64) error {
	if m.level = fmt.Sprintf(", at %g dBm", dBm); m.at == nil {
		return nil
	}
	return m.operator.Do(ctx, "set the level to %g dBm", dBm)
}

func (m *manual) Stop(ctx context.Context) error {
	if m.at = nil; !m.radiating {
		return nil
	}
	err := m.operator.Do(ctx, "switch the RF output off")
	m.radiating = err != nil
	return err
}
