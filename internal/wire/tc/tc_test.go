package tc

import (
	"encoding/hex"
	"reflect"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func octets(t testing.TB, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	testenv.Check(t, err)
	return data
}

func TestWhatCannotBeRead(t *testing.T) {
	for _, text := range []string{"80cc0002 11223344 4d434d43", "80cc0009 11223344 4d435630", "00"} {
		if got, err := Parse(octets(t, text)); err == nil {
			t.Errorf("%s: got %v", text, got)
		}
	}
	_, err := Parse(make([]byte, MaxSize+1))
	testenv.Fails(t, err, "limit")
}

func FuzzParse(f *testing.F) {
	for _, e := range messageExamples {
		f.Add(e.packet(f))
	}
	for _, e := range floorExamples {
		f.Add(e.packet(f))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		messages, _ := Parse(data)
		for _, m := range messages {
			_ = m.String()
			written, err := m.Marshal(Dialect{Release18: m.VideoSSRC != nil})
			if err != nil || len(written) > MaxSize || m.Malformed != nil { // padding can mend a field that was cut short
				continue
			}
			if again, err := Parse(written); err != nil || len(again) != 1 || !reflect.DeepEqual(again[0], m) {
				t.Errorf("%v comes back as %v, %v", m, again, err)
			}
		}
	})
}
