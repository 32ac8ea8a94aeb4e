package media

import (
	"slices"
	"testing"
)

func TestWhatReadsAsClear(t *testing.T) {
	trailer := append(make([]byte, 16), 1, 2, 3, 4, 5, 6, 7, 8, 0, 0, 0, 0) // a tag, an MKI and a rollover counter
	check := func(f Format, c Channel, payload []byte) {
		t.Helper()
		if !f.ReadsAsClear(c, payload) || f.ReadsAsClear(c, slices.Concat(payload, trailer)) || f.ReadsAsClear(c, nil) {
			t.Errorf("%s, %+v: only the bare payload %.20x should read as clear", c, f, payload)
		}
	}
	for _, aligned := range []bool{false, true} {
		check(Format{OctetAligned: aligned}, Audio, audioPayload(aligned))
	}
	for _, unit := range slices.Concat(videoFrame(0), videoFrame(1)) {
		check(Format{}, Video, unit)
	}
}
