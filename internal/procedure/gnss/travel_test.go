package gnss

import (
	"math"
	"testing"

	"mcxbench/internal/settings"
)

// A degree at 45 degrees of latitude is 111,132 m northwards and 78,847 m eastwards on WGS 84.
func TestSpotsAreInMetres(t *testing.T) {
	got := Spot{East: 788.47, North: -1111.32}.Resolve(settings.GNSS{Location1: settings.Location{Latitude: 45.005, Longitude: 179.995}})
	if math.Abs(got.Latitude-44.995) > 1e-6 || math.Abs(got.Longitude+179.995) > 1e-6 {
		t.Error(got)
	}
}
