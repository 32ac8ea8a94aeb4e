// Package handset is a virtual MCPTT and MCVideo handset, written from TS 24.379 and TS 24.281.
// It knows no case. It learns its cell and position from the air, and its orders from its AT port,
// its MMI and SIP. It shares codecs with the SS, and no procedure.
package handset

import (
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/wire/mc"
)

// Provisioning is what a real handset would be given beforehand.
type Provisioning struct {
	IMSI       string
	K          [16]byte
	OPc        *[16]byte
	PCSCF      netip.AddrPort
	Domain     string
	IMPU, IMPI string
	Password   string
	ServiceIDs map[mc.Service]string
	CSK        *xmlenc.CSK // nil for clear text

	// What the MCVideo documents would say.
	Server, GroupA, GroupT, UserC string
	ResourcePriority              map[mc.Priority]string
	// The options of the client.
	Queueing, EmergencyAlert bool
}

// Config makes a Handset.
type Config struct {
	Provisioning
	Clock clock.Clock
	LTE   air.LTE // nil: the handset has plain IP access
	Sky   air.Sky // nil: it never gets a fix
	// Latency is how long the client takes to act on anything.
	Latency    time.Duration
	Faults     []Fault
	Variations []Variation
	Seed       uint32 // of the LossyUDP variation
}

// Handset is one virtual handset, switched on and with its radio off.
type Handset struct {
	config               Config
	endpoint             *sipstack.Endpoint
	port                 *atPort
	clientID             string
	sipLoss, controlLoss *loss

	mu        sync.Mutex
	modem     modemState
	emergency bool
	// session is nil while the radio is off. Timers of an earlier one do nothing.
	session *session
}

// session is all that the handset forgets when its radio goes off.
type session struct {
	radioState
	imsState
	clients []*locationClient
	callState
	groupState
	shown []mmi.Name // what the user has been told and has not yet looked at
}

// Start opens the handset's AT port and SIP sockets.
func Start(config Config) (h *Handset, err error) {
	h = &Handset{config: config, modem: modemState{echo: true}, clientID: "urn:uuid:" + uuid.NewString()}
	h.sipLoss, h.controlLoss = h.newLoss(1), h.newLoss(2)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.endpoint, err = sipstack.Listen(sipstack.Config{
		Listen: netip.AddrPortFrom(config.PCSCF.Addr(), 0), Clock: config.Clock, OnRequest: h.request,
		Impair: func(pass func()) { h.sipLoss.carry(true, pass) },
	})
	if err != nil {
		return nil, err
	}
	if h.port, err = openATPort(h.command); err != nil {
		go h.endpoint.Close()
		return nil, err
	}
	return h, nil
}

// Port names the AT port, for atcmd.Open.
func (h *Handset) Port() string { return h.port.name }

// Close switches the handset off. Whoever opened its AT port must have closed it.
func (h *Handset) Close() {
	h.mu.Lock()
	h.radioOff()
	h.mu.Unlock()
	h.endpoint.Close()
	h.port.close()
}

func (h *Handset) has(f Fault) bool { return slices.Contains(h.config.Faults, f) }

func (h *Handset) varies(v Variation) bool { return slices.Contains(h.config.Variations, v) }

func (h *Handset) now() time.Time { return h.config.Clock.Now() }

// inSession wraps f to run under the lock, and only while the present session lasts.
func (h *Handset) inSession(f func()) func() {
	s := h.session
	return func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		if h.session == s {
			f()
		}
	}
}

func (h *Handset) after(d time.Duration, f func()) { h.config.Clock.AfterFunc(d, h.inSession(f)) }

func (h *Handset) key(s mc.Service) *xmlenc.Key {
	if h.config.CSK == nil {
		return nil
	}
	return xmlenc.NewKey(*h.config.CSK, h.config.ServiceIDs[s])
}
