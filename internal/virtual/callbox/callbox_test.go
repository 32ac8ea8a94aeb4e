package callbox

import (
	"encoding/json"
	"testing"

	"mcxbench/internal/clock"
	"mcxbench/internal/virtual/air"
)

func FuzzRequest(f *testing.F) {
	f.Add([]byte(`{"message":"cell_gain","message_id":"1","cell_id":1,"gain":-20}`))
	f.Add([]byte(`{"message":"rrc_cnx_release","ran_ue_id":1}`))
	box := Start(air.Setup{Clock: clock.Wall{}, Cells: make([]air.Preset, 1)}, -30, "")
	f.Cleanup(box.Close)
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, answer := range []func(request, *reply) error{box.answerENB, box.answerMME} {
			if _, err := json.Marshal(box.respond(data, answer)); err != nil {
				t.Errorf("the reply cannot be written: %v", err)
			}
		}
	})
}
