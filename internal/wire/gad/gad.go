// Package gad holds the points and shapes of TS 23.032, the Universal Geographical Area Description.
package gad

import (
	"fmt"
	"math"
)

// MaxCode is the largest coded latitude or longitude: both take three octets.
const MaxCode = 1<<24 - 1

const (
	south         = 1 << 23
	latitudeUnit  = 90.0 / (1 << 23)
	longitudeUnit = 360.0 / (1 << 24)

	// WGS 84.
	semiMajorAxis  = 6378137.0
	eccentricitySq = 6.69437999014e-3
)

// Point is a WGS 84 position in degrees, north and east positive.
type Point struct{ Latitude, Longitude float64 }

func (p Point) String() string { return fmt.Sprintf("%.6f, %.6f", p.Latitude, p.Longitude) }

// Encode codes p as in clause 6.1: latitude as sign and magnitude, longitude as two's complement.
func (p Point) Encode() (latitude, longitude uint32) {
	latitude = min(uint32(math.Abs(p.Latitude)/latitudeUnit), south-1)
	if p.Latitude < 0 {
		latitude |= south
	}
	return latitude, uint32(int32(math.Floor(p.Longitude/longitudeUnit))) & MaxCode
}

// Decode returns the middle of the range that each code stands for.
func Decode(latitude, longitude uint32) Point {
	p := Point{
		Latitude:  (float64(latitude&(south-1)) + 0.5) * latitudeUnit,
		Longitude: (float64(int32(longitude<<8)>>8) + 0.5) * longitudeUnit,
	}
	if latitude&south != 0 {
		p.Latitude = -p.Latitude
	}
	return p
}

// Delta returns q minus p in degrees, going the short way round in longitude.
func (p Point) Delta(q Point) (latitude, longitude float64) {
	return q.Latitude - p.Latitude, math.Remainder(q.Longitude-p.Longitude, 360)
}

// Towards returns the point that lies the given fraction of the way from p to q.
func (p Point) Towards(q Point, fraction float64) Point {
	latitude, longitude := p.Delta(q)
	return Point{p.Latitude + latitude*fraction, math.Remainder(p.Longitude+longitude*fraction, 360)}
}

// offset returns the metres from p to q on the plane that touches the ellipsoid between them,
// which serves for the few kilometres that a case covers.
func (p Point) offset(q Point) (north, east float64) {
	latitude, longitude := p.Delta(q)
	sin, cos := math.Sincos(radians(p.Latitude + latitude/2))
	w := math.Sqrt(1 - eccentricitySq*sin*sin)
	return radians(latitude) * semiMajorAxis * (1 - eccentricitySq) / (w * w * w), radians(longitude) * semiMajorAxis / w * cos
}

// Distance returns the metres from p to a nearby q.
func (p Point) Distance(q Point) float64 { return math.Hypot(p.offset(q)) }

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }

// Polygon is the shape of clause 5.4, with 3 to 15 corners.
type Polygon []Point

// Contains counts the edges that a ray to the east of p crosses.
func (g Polygon) Contains(p Point) bool {
	inside := false
	for i, corner := range g {
		y1, x1 := p.Delta(corner)
		dy, dx := corner.Delta(g[(i+1)%len(g)])
		if (y1 > 0) != (y1+dy > 0) && x1-y1*dx/dy > 0 {
			inside = !inside
		}
	}
	return inside
}

// Arc is the ellipsoid arc of clause 5.7 as the location schema carries it: with a single radius,
// read here as the outer one. The fields hold codes (clauses 6.6 and 6.7).
type Arc struct {
	Center        Point
	Radius        uint32 // units of 5 m
	OffsetAngle   uint8  // 2N degrees clockwise from north
	IncludedAngle uint8  // 2(N+1) degrees
}

// Contains reports whether p lies in the sector.
func (a Arc) Contains(p Point) bool {
	north, east := a.Center.offset(p)
	past := math.Mod(math.Atan2(east, north)*180/math.Pi-2*float64(a.OffsetAngle)+1080, 360)
	return math.Hypot(north, east) <= 5*float64(a.Radius) && past <= 2*(float64(a.IncludedAngle)+1)
}
