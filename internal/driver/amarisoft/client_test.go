package amarisoft

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"mcxbench/instruments"
	"mcxbench/internal/testenv"
)

const ready = `{"message":"ready","type":"ENB","name":"ENB","version":"2024-04-26"}`

// serving sends each client these messages, whatever it asks.
func serving(t *testing.T, messages ...string) Server {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true})
		for _, message := range messages {
			if err == nil {
				err = conn.Write(r.Context(), websocket.MessageText, []byte(message))
			}
		}
		for err == nil {
			_, _, err = conn.Read(r.Context())
		}
	}))
	t.Cleanup(server.Close)
	return Server{Address: strings.Replace(server.URL, "http", "ws", 1), Kind: ENB}
}

func TestRepliesAmongEvents(t *testing.T) {
	var sent string
	c, err := Dial(t.Context(), serving(t, ready,
		`{"message":"ue_measurement_report","cells":[1]}`,
		`{"message":"config_get","message_id":"0","cells":{}}`,
		`{"message":"config_get","message_id":"1","cells":{"16":{"dl_earfcn":9820,"gain":-3.5,"mode":"FDD","n_id_cell":7,"n_rb_dl":100,"plmn_list":[{"plmn":"310410","reserved":false}],"tac":2}}}`,
		`{"message":"ue_get","message_id":"2","ue_list":[{"enb_ue_id":0,"mme_ue_id":100,"rnti":61,"cells":[{"cell_id":16}]}]}`,
		`{"message":"rrc_cnx_release","message_id":"3","error":"UE not found"}`,
	), instruments.Options{OnLine: func(l instruments.Line) {
		if l.Sent {
			sent = l.Text
		}
	}})
	testenv.Check(t, err)
	defer c.Close()
	cells, err := c.Cells(t.Context())
	if cell := cells[16]; err != nil || cell.PrimaryPLMN() != "310410" || cell.PCI != 7 || cell.Gain != -3.5 || c.Identity() != "Amarisoft,ENB,2024-04-26" {
		t.Errorf("%s has %+v, %v", c.Identity(), cells, err)
	}
	ues, err := c.UEs(t.Context())
	testenv.Check(t, err)
	testenv.Fails(t, c.ReleaseRRC(t.Context(), ues[0]), "rrc_cnx_release at ws://", "UE not found")
	testenv.Contains(t, sent, `"ran_ue_id":0}`)
}

// The proof is from: printf abc123 | openssl dgst -sha256 -hmac ENB:secret:lab
func TestTheAnswerToAChallenge(t *testing.T) {
	server := serving(t, `{"message":"authenticate","type":"ENB","name":"lab","challenge":"abc123"}`,
		`{"message":"authenticate","message_id":"1","ready":true}`)
	server.Password = "secret"
	c, err := Dial(t.Context(), server, instruments.Options{})
	testenv.Check(t, err)
	defer c.Close()
	if want := "3eea007871eb9f66eaee94c5e1ef83e436657da0a9780e0b3a04a90b509bceb5"; c.proof != want {
		t.Errorf("got %s, want %s", c.proof, want)
	}
}

func TestAPDNKnowsItsAddresses(t *testing.T) {
	for _, prefix := range []string{"2001:db8:0:3::", "2001:db8:0:3::/64", "2001:db8:0:3"} {
		pdn := PDN{IPv4: "192.0.2.1", IPv6: prefix}
		for address, want := range map[string]bool{
			"192.0.2.1": true, "::ffff:192.0.2.1": true, "2001:db8:0:3::9": true, "192.0.2.2": false, "2001:db8:0:4::9": false,
		} {
			if pdn.Has(netip.MustParseAddr(address)) != want {
				t.Errorf("%+v and %s: want %v", pdn, address, want)
			}
		}
	}
	if (PDN{}).Has(netip.Addr{}) || (PDN{}).Has(netip.IPv6Loopback()) {
		t.Error("a PDN with no address has one")
	}
}

func TestServersThatAreNotRight(t *testing.T) {
	for want, messages := range map[string][]string{
		"wants a password":              {`{"message":"authenticate"}`},
		`says that it is "MME"`:         {`{"message":"ready","type":"MME"}`},
		"not with ready":                {"hello"},
		"no message of the remote":      {ready, "[1"},
		"the reply is not as expected":  {ready, `{"message_id":"1","cells":7}`},
		"the reply has no LTE cells":    {ready, `{"message_id":"1"}`},
		`the server refuses: "Invalid"`: {ready, `{"error":"Invalid"}`},
		"message too big":               {ready, strings.Repeat(" ", MaxMessage+2)},
	} {
		c, err := Dial(t.Context(), serving(t, messages...), instruments.Options{})
		if err == nil {
			_, err = c.Cells(t.Context())
			c.Close()
		}
		testenv.Fails(t, err, want)
	}
	_, err := Dial(t.Context(), serving(t), instruments.Options{Timeout: 20 * time.Millisecond})
	testenv.Fails(t, err, "no answer within 20ms")
}

func FuzzParseReply(f *testing.F) {
	f.Add([]byte(`{"message_id":"1","cells":{"1":{"gain":0,"plmn_list":[{"plmn":"00101"}]}},"ue_list":[{"ran_ue_id":1,"cells":[{"cell_id":1}]}]}`))
	f.Add([]byte(`{"message_id":1,"error":"x"}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if reply, mine, err := parseReply(data, request{ID: "1"}); (!mine || err != nil) && len(reply.Cells)+len(reply.UEs) > 0 {
			t.Errorf("took %+v from a message that is no good reply", reply)
		}
	})
}
