// Package route reads the points of a GPX, KML, KMZ or NMEA file. Times and speeds in the file are left out.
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

// Route is what a file gives.
type Route struct {
	// Points are two or more, of which none repeats the one before it.
	Points []Point
	// Warning names the lines that were skipped. It is empty if there are none.
	Warning string
}

// Read returns the points of a file.
func Read(name string) ([]Point, error) {
	r, err := Load(name)
	return r.Points, err
}

// Load reads a file, which may be packed as KMZ, ZIP or gzip.
func Load(name string) (Route, error) {
	data, err := userfile.ReadUpTo(name, MaxSize)
	if err != nil {
		return Route{}, err
	}
	return Parse(name, data)
}

// Parse is Load for a file's content, which alone tells the format.
func Parse(name string, data []byte) (r Route, err error) {
	if len(data) > MaxSize {
		return r, fmt.Errorf("%s: the file is over the limit of %d bytes", name, MaxSize)
	}
	data, member, err := unpack(data)
	if member != "" {
		name = fmt.Sprintf("%s: %.60q", name, member)
	}
	var cut []int
	if err == nil {
		r.Points, cut, err = parse(data)
	}
	switch {
	case errors.As(err, &lineError{}):
		return Route{}, fmt.Errorf("%s:%w", name, err)
	case err != nil:
		return Route{}, fmt.Errorf("%s: %w", name, err)
	case len(cut) == 1:
		r.Warning = fmt.Sprintf("%s:%d: a sentence is cut short, and is skipped", name, cut[0])
	case len(cut) > 1:
		r.Warning = fmt.Sprintf("%s:%d: a sentence is cut short, and is skipped; so are %d more, up to line %d",
			name, cut[0], len(cut)-1, cut[len(cut)-1])
	}
	return r, nil
}

// parse also returns the lines of the NMEA sentences that are cut short.
func parse(data []byte) (points []Point, cut []int, err error) {
	if nmeaSentence.Match(data) { // a receiver's binary output before it is no sign of UTF-16
		data = bytes.ReplaceAll(data, []byte{0}, nil)
	}
	if data, err = userfile.Transcode(data); err != nil {
		return nil, nil, err
	}
	var found candidates
	if text := string(data); strings.HasPrefix(strings.TrimSpace(text), "<") {
		err = readXML(text, &found)
	} else {
		cut, err = readNMEA(text, &found)
	}
	if err != nil {
		return nil, nil, err
	}
	if points, err = found.best(); points == nil && len(cut) > 0 {
		err = lineError{cut[0], fmt.Errorf("a sentence is cut short, and there is %w", err)}
	}
	return points, cut, err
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
