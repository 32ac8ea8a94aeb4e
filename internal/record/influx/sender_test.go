package influx

import (
	"errors"
	"testing"

	"mcxbench/internal/settings"
	"mcxbench/internal/testenv"
)

// The writes are booked by hand, so nothing is sent and no retry is waited for.
func TestARefusalAndALaterOutageAreToldApart(t *testing.T) {
	s, err := NewSender(settings.Influx{}, t.TempDir(), false)
	testenv.Check(t, err)
	s.unsent = 3

	s.settle(1, 1, true, errors.New("a field has another type"))
	testenv.Contains(t, s.News(), "a field has another type")
	s.settle(2, 1, false, nil)
	s.settle(3, 1, false, errors.New("no route"))
	testenv.Contains(t, s.News(), "no route")
	s.settle(3, 1, false, nil)
	testenv.Fails(t, s.Close(), "1 points did not reach", "a field has another type")
}
