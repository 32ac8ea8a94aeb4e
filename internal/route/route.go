// Package route reads the points of a GPX, KML or NMEA file. Times and speeds in the file are left out.
package route

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"

	"mcxbench/internal/userfile"
)

// Limits of a file.
const (
	MaxSize   = 8 << 20
	MaxPoints = 10_000
	MaxDepth  = 32
)

// Point is a WGS 84 position in degrees north and east.
type Point struct {
	Latitude, Longitude float64
	// Altitude is in metres: above the ellipsoid if the file gives the geoid's height, else as written.
	Altitude    float64
	HasAltitude bool
}

// lineError is a fault at a line of the file.
type lineError struct {
	line  int
	cause error
}

func (e lineError) Error() string { return fmt.Sprintf("%d: %v", e.line, e.cause) }

// Read returns two points or more, of which none repeats the one before it.
func Read(name string) ([]Point, error) {
	data, err := userfile.ReadUpTo(name, MaxSize)
	if err != nil {
		return nil, err
	}
	return Parse(name, data)
}

// Parse is Read for a file's content, which alone tells the format.
func Parse(name string, data []byte) ([]Point, error) {
	points, err := parse(data)
	switch {
	case errors.As(err, &lineError{}):
		return nil, fmt.Errorf("%s:%w", name, err)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return points, nil
}

func parse(data []byte) ([]Point, error) {
	switch {
	case len(data) > MaxSize:
		return nil, fmt.Errorf("the file is over the limit of %d bytes", MaxSize)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return nil, errors.New("this is a ZIP archive, as a KMZ file is; unpack it, or save it as KML")
	}
	data, err := userfile.Transcode(data)
	if err != nil {
		return nil, err
	}
	text, read := string(data), readNMEA
	if strings.HasPrefix(strings.TrimSpace(text), "<") {
		read = readXML
	}
	var found candidates
	if err := read(text, &found); err != nil {
		return nil, err
	}
	return found.best()
}

// candidates are the kinds of point in a file, best first. Programs write one path in several ways at once.
type candidates [3]struct {
	points []Point
	over   error
}

func (c *candidates) add(rank, line int, p Point) {
	kind := &c[rank]
	switch n := len(kind.points); {
	case n > 0 && kind.points[n-1].Latitude == p.Latitude && kind.points[n-1].Longitude == p.Longitude:
	case n < MaxPoints:
		kind.points = append(kind.points, p)
	case kind.over == nil:
		kind.over = lineError{line, fmt.Errorf("the route is over the limit of %d points", MaxPoints)}
	}
}

func (c *candidates) best() ([]Point, error) {
	for _, kind := range c {
		if len(kind.points) >= 2 {
			return kind.points, kind.over
		}
	}
	return nil, errors.New("no route found: want two different positions or more, in GPX, KML or NMEA")
}

func number(what, text string, limit float64) (float64, error) {
	n, err := userfile.ParseDecimal(strings.TrimSpace(text))
	switch {
	case len(text) > 100:
		return 0, fmt.Errorf("%s: %.20q… is too long for a number", what, text)
	case err != nil:
		return 0, fmt.Errorf("%s: %w", what, err)
	case math.Abs(n) > limit:
		return 0, fmt.Errorf("%s %v is outside -%v to %[3]v", what, n, limit)
	}
	return n, nil
}

func position(latitude, longitude string) (p Point, err error) {
	if p.Latitude, err = number("latitude", latitude, 90); err == nil {
		p.Longitude, err = number("longitude", longitude, 180)
	}
	return p, err
}

// raise adds a height in metres, unless it is left empty.
func (p *Point) raise(what, text string) error {
	if strings.TrimSpace(text) == "" {
		return nil
	}
	metres, err := number(what, text, 100_000)
	p.Altitude += metres
	return err
}

func (p *Point) setAltitude(text string) error {
	p.HasAltitude = strings.TrimSpace(text) != ""
	return p.raise("altitude", text)
}
