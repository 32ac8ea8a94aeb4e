package timing

import (
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/userfile"
)

// Every limit that loads can be judged.
func FuzzLimit(f *testing.F) {
	f.Add("{timing: call_setup, percentile: 99.9 %, max: 300ms, cases: [mcptt/*]}")
	f.Add("{timing: position_error, max: 5m}")
	f.Add("{timing: audio_packets, min: 10 packets}")
	f.Fuzz(func(t *testing.T, text string) {
		var l Limit
		root, err := userfile.Parse("plan.yaml", []byte(text))
		if err != nil || userfile.Decode(root, &l) != nil || l.Validate() != nil {
			return
		}
		if r := l.judge([]float64{l.bound()}); r.Outcome != record.Met {
			t.Errorf("a value on the bound of %v: %s, %s", l, r.Outcome, r.Reason)
		}
	})
}
