package record

import (
	"encoding/json"
	"testing"
)

// A journal may have been edited, so its pieces may lie anywhere.
func FuzzOpened(f *testing.F) {
	f.Add(`{"text": "a sealed word", "pieces": [{"at": 2, "length": 6, "text": "clear"}]}`)
	f.Add(`{"text": "short", "pieces": [{"at": 9, "length": -4}, {"at": -1, "length": 1}]}`)
	f.Fuzz(func(t *testing.T, line string) {
		var p Packet
		if json.Unmarshal([]byte(line), &p) != nil {
			return
		}
		if opened := p.Opened(); !p.IsOpened() && string(opened) != string(p.Data()) {
			t.Errorf("a packet with no protection became %q", opened)
		}
	})
}
