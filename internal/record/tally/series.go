package tally

import (
	"fmt"
	"math"
	"slices"
)

// Key names a measurement within a case. Nth tells those of one name and step apart, from 1.
type Key struct {
	Step, Name, Unit string
	Nth              int
}

// Label is the name, with its number if the step has had one like it.
func (k Key) Label() string {
	if k.Nth > 1 {
		return fmt.Sprintf("%s (%d)", k.Name, k.Nth)
	}
	return k.Name
}

// Format writes a value with the unit, seconds as milliseconds.
func (k Key) Format(v float64) string {
	unit := k.Unit
	if unit == "s" {
		v, unit = v*1000, "ms"
	}
	return fmt.Sprintf("%.10g %s", math.Round(v*10)/10+0, unit)
}

// Series is one measurement over the repeats of a case, from the steps that held.
type Series struct {
	Key
	Values Values
}

// Series returns the case's series with that key, or nil.
func (c *Case) Series(key Key) *Series {
	if i := slices.IndexFunc(c.Timings, func(s *Series) bool { return s.Key == key }); i >= 0 {
		return c.Timings[i]
	}
	return nil
}

// Values are kept in rising order.
type Values []float64

// Add inserts a value.
func (v *Values) Add(x float64) {
	i, _ := slices.BinarySearch(*v, x)
	*v = slices.Insert(*v, i, x)
}

// Quantile interpolates: 0 is the least value, 0.5 the median, 1 the greatest. There must be a value.
func (v Values) Quantile(q float64) float64 {
	whole, part := math.Modf(q * float64(len(v)-1))
	i := int(whole)
	return v[i] + part*(v[min(i+1, len(v)-1)]-v[i])
}

// Spread is the range of the values without the outer tenth on each side. Under ten values it leaves none out.
func (v Values) Spread() float64 {
	outer := len(v) / 10
	return v[len(v)-1-outer] - v[outer]
}
