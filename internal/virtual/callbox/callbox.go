// Package callbox is a virtual Amarisoft eNB and MME. It knows only the messages of the remote API that are documented.
package callbox

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"

	"github.com/coder/websocket"

	"mcxbench/internal/virtual/air"
)

const leastGain = -200

// maxMessage is the limit of a request; a longer one ends the connection.
const maxMessage = 32 << 10

// Instrument is the virtual eNB and MME.
type Instrument struct {
	*air.Site
	enb, mme  *httptest.Server
	fullLevel float64
	imsi      string

	mu    sync.Mutex
	conns map[*websocket.Conn]bool
}

type request struct {
	Message string          `json:"message"`
	ID      json.RawMessage `json:"message_id"`
	Cell    *int            `json:"cell_id"`
	Gain    *float64        `json:"gain"`
	UE      *int            `json:"ran_ue_id"`
}

type reply struct {
	Message string          `json:"message"`
	ID      json.RawMessage `json:"message_id,omitempty"`
	Error   string          `json:"error,omitempty"`
	Type    string          `json:"type,omitempty"`
	Version string          `json:"version,omitempty"`
	Cells   map[int]cell    `json:"cells,omitempty"`
	UEs     []ue            `json:"ue_list,omitzero"`
}

type cell struct {
	PCI    int     `json:"n_id_cell"`
	EARFCN int     `json:"dl_earfcn"`
	Blocks int     `json:"n_rb_dl"`
	TAC    uint16  `json:"tac"`
	Gain   float64 `json:"gain"`
	PLMNs  []plmn  `json:"plmn_list"`
}

type plmn struct {
	PLMN string `json:"plmn"`
}

type ue struct {
	ID    int      `json:"ran_ue_id,omitempty"`
	Cells []ueCell `json:"cells,omitempty"`

	IMSI       string `json:"imsi,omitempty"`
	Registered bool   `json:"registered,omitempty"`
	TAC        uint16 `json:"tac,omitempty"`
	PLMN       string `json:"tac_plmn,omitempty"`
}

type ueCell struct {
	ID int `json:"cell_id"`
}

// Start serves the cells of the setup as cell_id 1, 2 and so on. As after a start of the real eNB,
// they all radiate, at fullLevel.
func Start(setup air.Setup, fullLevel float64, imsi string) *Instrument {
	box := &Instrument{fullLevel: fullLevel, imsi: imsi, conns: map[*websocket.Conn]bool{}}
	box.Site = air.NewSite(setup, &box.mu)
	box.Restart()
	box.enb, box.mme = httptest.NewServer(box.handler("ENB", box.answerENB)), httptest.NewServer(box.handler("MME", box.answerMME))
	return box
}

// Addresses are those of the remote API of the eNB and of the MME.
func (box *Instrument) Addresses() (enb, mme string) {
	return strings.Replace(box.enb.URL, "http", "ws", 1), strings.Replace(box.mme.URL, "http", "ws", 1)
}

// Restart ends the connections and gives every cell the gain of the configuration file.
func (box *Instrument) Restart() {
	box.mu.Lock()
	defer box.mu.Unlock()
	box.hangUp()
	for _, station := range box.Stations {
		station.Level = box.fullLevel
		station.Switch(true)
	}
}

func (box *Instrument) hangUp() {
	for conn := range box.conns {
		_ = conn.CloseNow()
	}
	clear(box.conns)
}

// Close stops both servers and ends their connections.
func (box *Instrument) Close() {
	box.enb.Close()
	box.mme.Close()
	box.mu.Lock()
	defer box.mu.Unlock()
	box.hangUp()
}

func (box *Instrument) handler(kind string, answer func(request, *reply) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Origin") == "" {
			http.Error(w, "no Origin", http.StatusBadRequest)
			return
		}
		conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true}) // any Origin will do
		if err != nil {
			return
		}
		defer func() { _ = conn.CloseNow() }()
		conn.SetReadLimit(maxMessage)
		box.mu.Lock()
		box.conns[conn] = true
		box.mu.Unlock()
		for out := (reply{Message: "ready", Type: kind, Version: "virtual"}); ; {
			data, _ := json.Marshal(out)
			if conn.Write(r.Context(), websocket.MessageText, data) != nil {
				return
			}
			if _, data, err = conn.Read(r.Context()); err != nil {
				return
			}
			out = box.respond(data, answer)
		}
	}
}

func (box *Instrument) respond(data []byte, answer func(request, *reply) error) reply {
	box.mu.Lock()
	defer box.mu.Unlock()
	var in request
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&in)
	out := reply{Message: in.Message, ID: in.ID}
	if err == nil {
		err = answer(in, &out)
	}
	if err != nil {
		out.Error = err.Error()
	}
	return out
}

func unknown(in request) error { return fmt.Errorf("unknown message: %s", in.Message) }

// station finds a cell by its cell_id, or by the ran_ue_id of its handset, which is the same number here.
func (box *Instrument) station(id *int) *air.Station {
	if id == nil || *id < 1 || *id > len(box.Stations) {
		return nil
	}
	return box.Stations[*id-1]
}

func (box *Instrument) answerENB(in request, out *reply) error {
	switch in.Message {
	case "config_get":
		out.Cells = map[int]cell{}
		for i, s := range box.Stations {
			c := cell{s.PCI, s.EARFCN, map[float64]int{1.4: 6, 3: 15, 5: 25, 10: 50, 15: 75, 20: 100}[s.Bandwidth], s.TAC, leastGain, []plmn{{s.MCC + s.MNC}}}
			if s.On() {
				c.Gain = s.Level - box.fullLevel
			}
			out.Cells[i+1] = c
		}
	case "cell_gain":
		s := box.station(in.Cell)
		if s == nil || in.Gain == nil || *in.Gain < leastGain || *in.Gain > 0 {
			return errors.New("want the cell_id of a cell, and a gain from -200 to 0")
		}
		s.Level = box.fullLevel + *in.Gain
		s.Switch(*in.Gain > leastGain)
	case "ue_get":
		out.UEs = []ue{}
		for i, s := range box.Stations {
			if s.HasConnection() {
				out.UEs = append(out.UEs, ue{ID: i + 1, Cells: []ueCell{{i + 1}}})
			}
		}
	case "rrc_cnx_release":
		s := box.station(in.UE)
		if s == nil || !s.HasConnection() {
			return errors.New("no such UE")
		}
		s.Release()
	default:
		return unknown(in)
	}
	return nil
}

func (box *Instrument) answerMME(in request, out *reply) error {
	if in.Message != "ue_get" {
		return unknown(in)
	}
	out.UEs = []ue{}
	for _, s := range box.Stations {
		if s.HasHandset() {
			out.UEs = append(out.UEs, ue{IMSI: box.imsi, Registered: true, TAC: s.TAC, PLMN: s.MCC + s.MNC})
		}
	}
	return nil
}
