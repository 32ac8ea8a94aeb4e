// Package callbox is a virtual Amarisoft eNB and MME, after their manuals of release 2024-12-13.
// It knows only a part of the remote API. It refuses every other message and field, and words its own errors.
package callbox

import (
	"cmp"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"

	"github.com/coder/websocket"

	"mcxbench/internal/virtual/air"
)

// Instrument is the virtual eNB and MME.
type Instrument struct {
	*air.Site
	enb, mme  *httptest.Server
	fullLevel float64
	imsi      string
	cellIDs   []int // of each station

	mu        sync.Mutex
	conns     map[*websocket.Conn]bool
	password  string
	dedicated []Bearer
}

// Start serves the cells of the setup. As after a start of the real eNB, they all radiate, at fullLevel.
func Start(setup air.Setup, fullLevel float64, imsi string) *Instrument {
	box := &Instrument{fullLevel: fullLevel, imsi: cmp.Or(imsi, "001010123456789"), conns: map[*websocket.Conn]bool{}}
	box.Site = air.NewSite(setup, &box.mu)
	for _, station := range box.Stations {
		station.Network = core{station, box}
		id := int(station.ECI % cellIDs)
		for slices.Contains(box.cellIDs, id) { // no real eNB could have both cells
			id++
		}
		box.cellIDs = append(box.cellIDs, id)
	}
	box.Restart()
	box.enb = httptest.NewServer(server{box, "ENB", box.answerENB})
	box.mme = httptest.NewServer(server{box, "MME", box.answerMME})
	return box
}

// SetPassword gives both servers a com_auth, from their next connection on. An empty password takes it away.
func (box *Instrument) SetPassword(password string) {
	box.mu.Lock()
	defer box.mu.Unlock()
	box.password = password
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
