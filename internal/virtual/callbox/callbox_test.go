package callbox

import (
	"encoding/json"
	"strings"
	"testing"

	"mcxbench/internal/clock"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/air"
)

const (
	aFilter    = `{"direction":"both","id":0,"precedence":9,"components":[{"proto_id":17},{"remote_port_range":[1,2]}]}`
	activation = `{"message":"ue_activate_dedicated_bearer","imsi":"001010123456789","apn":"mcx","qci":70,"filters":[` + aFilter + `]}`
)

// withHandset returns connections to a callbox whose one cell serves a handset.
func withHandset(t testing.TB) (enb, mme *connection) {
	box := Start(air.Setup{Clock: clock.Wall{}, Cells: []air.Preset{{Cell: air.Cell{ECI: 0x1A2D001}}}}, -30, "")
	t.Cleanup(box.Close)
	network := box.Cells()[0].Network
	network.Attach([16]byte{}, nil)
	network.Connect([]air.PDN{{APN: "mcx"}})
	return &connection{server: server{box, "ENB", box.answerENB}}, &connection{server: server{box, "MME", box.answerMME}}
}

func (c *connection) ask(text string) string {
	data, _ := json.Marshal(c.respond([]byte(text)))
	return string(data)
}

func TestTheENBNamesAUEOneWayAndReleasesItAnother(t *testing.T) {
	enb, _ := withHandset(t)
	testenv.Contains(t, enb.ask(`{"message":"ue_get"}`), `"ue_list":[{"enb_ue_id":2001,"cells":[{"cell_id":1}]}]`)
	testenv.Contains(t, enb.ask(`{"message":"rrc_cnx_release","enb_ue_id":2001}`), `"error"`)
	if got := enb.ask(`{"message":"rrc_cnx_release","ran_ue_id":2001}`); got != `{"message":"rrc_cnx_release"}` {
		t.Errorf("got %s", got)
	}
	testenv.Contains(t, enb.ask(`{"message":"ue_get"}`), `"ue_list":[]`)
}

func TestTheMMERefusesWhatItsManualDoes(t *testing.T) {
	_, mme := withHandset(t)
	for _, c := range []struct{ from, to, want string }{
		{`"imsi":"001010123456789",`, "", "want the imsi"},
		{`"apn":"mcx",`, "", "want the apn"},
		{`"apn":"mcx"`, `"linked_erab_id":6`, "want the apn"},
		{`"qci":70`, `"qci":256`, "want a qci"},
		{`"qci":70`, `"qci":67`, "needs gbr"},
		{aFilter, "", "needs filters"},
		{aFilter, aFilter + "," + aFilter, "same precedence"},
		{`"both"`, `"bidirectional"`, "want a direction"},
		{`"id":0`, `"id":15`, "want a filter id"},
		{`"precedence":9`, `"precedence":80`, "but not 80"},
		{`17},{`, `17,`, "one property"},
		{`[1,2]`, `[1]`, "two ports"},
		{`"filters"`, `"tft"`, "unknown field"},
	} {
		testenv.Contains(t, mme.ask(strings.Replace(activation, c.from, c.to, 1)), c.want)
	}
	testenv.Contains(t, mme.ask(activation), `"erab_id":6`)
	testenv.Contains(t, mme.ask(activation), "same precedence")
}

func TestNothingIsServedBeforeThePassword(t *testing.T) {
	enb, _ := withHandset(t)
	enb.box.SetPassword("secret")
	enb.challenge = "first"
	testenv.Contains(t, enb.ask(`{"message":"config_get"}`), `"error":"Authentication not done"`)
	got := enb.ask(`{"message":"authenticate","res":"00"}`)
	if testenv.Contains(t, got, `"error"`, `"challenge":"`+enb.challenge); enb.challenge == "first" {
		t.Error("the challenge is used again")
	}
}

func FuzzRequest(f *testing.F) {
	f.Add([]byte(`{"message":"cell_gain","message_id":"1","cell_id":1,"gain":-20}`))
	f.Add([]byte(`{"message":"rrc_cnx_release","ran_ue_id":1}`))
	f.Add([]byte(activation))
	enb, mme := withHandset(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, c := range []*connection{enb, mme} {
			if _, err := json.Marshal(c.respond(data)); err != nil {
				t.Errorf("the reply cannot be written: %v", err)
			}
		}
	})
}
