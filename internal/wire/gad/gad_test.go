package gad

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestEncode(t *testing.T) {
	for _, c := range []struct {
		point               Point
		latitude, longitude uint32
	}{
		{Point{35.689487, 139.691706}, 3326501, 6510105},
		{Point{-45, -90}, 0xC00000, 0xC00000},
		{Point{90, -180}, 0x7FFFFF, 0x800000},
		{Point{0, -0.00001}, 0, 0xFFFFFF},
	} {
		if latitude, longitude := c.point.Encode(); latitude != c.latitude || longitude != c.longitude {
			t.Errorf("%v: got %#x, %#x, want %#x, %#x", c.point, latitude, longitude, c.latitude, c.longitude)
		}
	}
}

func TestDecodeIsWithinHalfAUnit(t *testing.T) {
	random := rand.New(rand.NewPCG(23, 32))
	for range 10000 {
		p := Point{random.Float64()*180 - 90, random.Float64()*360 - 180}
		if latitude, longitude := p.Delta(Decode(p.Encode())); math.Abs(latitude) > 0.501*latitudeUnit || math.Abs(longitude) > 0.501*longitudeUnit {
			t.Fatalf("%v comes back as %v", p, Decode(p.Encode()))
		}
	}
}

func TestDistance(t *testing.T) {
	// The lengths of a degree on WGS 84: 110574 m of latitude and 111319 m of longitude at the equator, 111412 m and 55800 m at 60 degrees.
	for _, c := range []struct {
		from, to Point
		metres   float64
	}{
		{Point{0, 0}, Point{0.01, 0}, 1105.74},
		{Point{0, 179.995}, Point{0, -179.995}, 1113.19},
		{Point{60, 10}, Point{60.01, 10}, 1114.12},
		{Point{60, 10}, Point{60, 10.01}, 558.00},
	} {
		if got := c.from.Distance(c.to); math.Abs(got-c.metres) > 0.02 {
			t.Errorf("%v to %v: got %.2f m, want %.2f", c.from, c.to, got, c.metres)
		}
	}
}

func TestShapes(t *testing.T) {
	notched := Polygon{{0, 0}, {4, 0}, {4, 4}, {2, 1}, {0, 4}}
	east := Arc{Radius: 40, OffsetAngle: 30, IncludedAngle: 29} // 200 m, from 60 to 120 degrees
	for _, c := range []struct {
		contains func(Point) bool
		point    Point
		want     bool
	}{
		{notched.Contains, Point{1, 1}, true}, {notched.Contains, Point{2, 3}, false}, {notched.Contains, Point{1, -1}, false},
		{notched.Contains, Point{1, -179}, false},
		{east.Contains, Point{0, 0.001}, true}, {east.Contains, Point{0, 0.002}, false}, {east.Contains, Point{0.001, 0}, false},
	} {
		if got := c.contains(c.point); got != c.want {
			t.Errorf("%v: got %v", c.point, got)
		}
	}
}
