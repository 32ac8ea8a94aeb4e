// Package handset is a virtual MCPTT and MCVideo handset, written from TS 24.379 and TS 24.281.
// It knows no case. It learns its cell and position from the air, and its orders from its AT port,
// its MMI and SIP. It shares codecs with the SS, and no procedure.
package handset

import (
	"cmp"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/wire/mc"
)

// Provisioning is what a real handset would be given beforehand.
type Provisioning struct {
	IMSI        string
	K           [16]byte
	OPc         *[16]byte
	APN         string
	PCSCF       netip.AddrPort
	Domain      string
	IMPU, IMPI  string
	Password    string
	ServiceIDs  map[mc.Service]string
	Directories map[mc.Service]Directory
	// Bootstrap, unless nil, makes the handset learn all of Preshared from the network.
	Bootstrap *Bootstrap
	Preshared
	// The options of the client. IPsec puts ESP under the ports of SecAgree.
	Queueing, EmergencyAlert, SecAgree, IPsec bool
}

// Preshared is what the key management and the documents would give.
type Preshared struct {
	CSK, GMK, PCK                     mikey.Key
	EncryptXML, SignXML, ProtectMedia bool
	Server                            string // of MCVideo
	ResourcePriority                  map[mc.Service]map[mc.Priority]string
}

// Config makes a Handset.
type Config struct {
	Provisioning
	Clock clock.Clock
	Addr  netip.Addr // its own; by default the P-CSCF's
	LTE   air.LTE    // nil: the handset has plain IP access
	Sky   air.Sky    // nil: it never gets a fix
	Pace  air.Pace
	// Latency is how long the client takes to act on anything.
	Latency    time.Duration
	Faults     []Fault
	Variations []Variation
	Seed       uint32 // of the LossyUDP variation
	Editor     Editor // may be nil
}

// Handset is one virtual handset, switched on and with its radio off.
type Handset struct {
	config               Config
	edits                []edit // of its faults
	behaviour            behaviour
	endpoint, protected  *sipstack.Endpoint
	port                 *atPort
	clientID             string
	sipLoss, controlLoss *loss
	sqn                  *atomic.Uint64 // the highest that the USIM has accepted
	bystanders           []*Handset

	mu        sync.Mutex
	modem     modemState
	emergency bool
	lastKeys  xmlKeys
	learnt    map[mc.Service]*callSettings
	memory    *memory // nil unless the radio is off and the client outlives that
	// session is nil while the radio is off. Timers of an earlier one do nothing.
	session *session
}

// session is all that the handset forgets when its radio goes off, but for its memory.
type session struct {
	radioState
	registrationState
	signInState
	gmks        map[string]mikey.Key      // by group
	documents   map[string]storedDocument // by selector
	recalled    bool                      // it has state from before the radio was off
	oldSessions []*sipstack.Dialog        // pre-established ones, from before the radio was off
	pending     []*sipstack.Outgoing
	timers      []clock.Timer
	clients     []*locationClient
	calls       []*call
	groupState
	faultMemory faultMemory
	shown       []mmi.Name // what the user has been told and has not yet looked at
}

func newHandset(config Config) *Handset {
	h := &Handset{config: config, edits: editsOf(config.Faults), sqn: new(atomic.Uint64)}
	h.learnt = map[mc.Service]*callSettings{}
	h.behaviour = h.rightBehaviour()
	ownBehaviour.apply(h, &h.behaviour)
	return h
}

// Start opens the handset's AT port and SIP sockets.
func Start(config Config) (*Handset, error) {
	h := newHandset(config)
	h.modem.echo = true
	h.clientID = "urn:uuid:" + uuid.NewString()
	h.sipLoss, h.controlLoss = h.newLoss(1), h.newLoss(2)
	if h.varies(UsedUSIM) {
		h.sqn.Store(1 << 30)
	}
	err := h.listen(cmp.Or(config.Addr, config.PCSCF.Addr()))
	if err != nil {
		return nil, err
	}
	err = h.startBystanders()
	if err == nil {
		h.mu.Lock() // commands wait until the port is known
		h.port, err = openATPort(h.command)
		h.mu.Unlock()
	}
	if err != nil {
		h.closeSockets()
		return nil, err
	}
	return h, nil
}

func (h *Handset) listen(addr netip.Addr) (err error) {
	sip := sipstack.Config{
		Listen: netip.AddrPortFrom(addr, 0), Clock: h.config.Clock, OnRequest: h.request,
		Impair: func(pass func()) { h.sipLoss.carry(true, pass) },
	}
	if h.config.Editor != nil {
		sip.Edit = h.editSIP
	}
	h.endpoint, err = sipstack.Listen(sip)
	if err != nil {
		return err
	}
	sip.Protected = &sipstack.Protected{ESP: h.config.IPsec}
	h.protected, err = sipstack.Listen(sip)
	if err != nil {
		h.endpoint.Close()
	}
	return err
}

// Port names the AT port, for atcmd.Open.
func (h *Handset) Port() string { return h.port.name }

// Close switches the handset off. Whoever opened its AT port must have closed it.
func (h *Handset) Close() {
	h.mu.Lock()
	h.radioOff()
	h.mu.Unlock()
	h.closeSockets()
	h.port.close()
}

func (h *Handset) closeSockets() {
	h.endpoint.Close()
	h.protected.Close()
	for _, b := range h.bystanders {
		b.closeSockets()
	}
}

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

// after runs f as inSession does. The session keeps the timer until it has fired.
func (h *Handset) after(d time.Duration, f func()) {
	s := h.session
	if s == nil {
		h.config.Clock.AfterFunc(d, h.inSession(f))
		return
	}
	var timer clock.Timer
	timer = h.config.Clock.AfterFunc(d, h.inSession(func() {
		s.timers = slices.DeleteFunc(s.timers, func(t clock.Timer) bool { return t == timer })
		f()
	}))
	s.timers = append(s.timers, timer)
}

// stopTimers lets go of a session that has ended. A refresh that is hours away would keep all of it in memory.
func (s *session) stopTimers() {
	for _, timer := range s.timers {
		timer.Stop()
	}
	s.timers = nil
}
