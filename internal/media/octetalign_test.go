package media

import (
	"bytes"
	"testing"
)

func TestOctetAlignKeepsEveryFrame(t *testing.T) {
	// Mode request 15; a comfort noise frame (type 9) of 40 bits; then a frame with no data (type 15).
	efficient := []byte{0b1111_1100, 0b11_011111, 1, 2, 3, 4, 5}
	want := []byte{0xf0, 0b1100_1100, 0b0111_1100, 1, 2, 3, 4, 5}
	if got, ok := OctetAlign(efficient); !ok || !bytes.Equal(got, want) {
		t.Errorf("got % x, want % x", got, want)
	}
	// With one entry the frame begins at bit 10.
	efficient, want = []byte{0b1111_0100, 0b11_100000, 0b01_000000, 0, 0, 0, 0b01_000000}, []byte{0xf0, 0b0100_1100, 0x81, 0, 0, 0, 1}
	if got, ok := OctetAlign(efficient); !ok || !bytes.Equal(got, want) {
		t.Errorf("got % x, want % x", got, want)
	}
	if _, ok := OctetAlign(efficient[:6]); ok {
		t.Error("a frame that is cut short was taken")
	}
}

func FuzzOctetAlign(f *testing.F) {
	f.Add([]byte{0b1111_1100, 0b11_011111, 1, 2, 3, 4, 5})
	f.Fuzz(func(t *testing.T, payload []byte) {
		if aligned, ok := OctetAlign(payload); ok && !isAMRWB(aligned, true) {
			t.Errorf("% x is no octet-aligned payload", aligned)
		}
	})
}
