package handset

import (
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
)

// behaviour holds the values and rules that show in no single message. It is fixed when the handset starts.
type behaviour struct {
	// Start-up.
	imsKey         [16]byte
	akaPassword    func(res []byte) string
	trustedCA      []byte // PEM
	refreshesToken bool
	replacesCSK    bool // by one that the server gives

	// Calls.
	refreshesSessions bool
	sendsMedia        bool // when it may transmit
	stopsMedia        bool // when it may not transmit
	controlCopies     int  // of each protected control packet

	// Conference events.
	conferenceNames      func(mc.Service) mc.Service // whose info body a call's subscription has
	unsubscribesInDialog bool

	// When it reports its location.
	locationTimerPercent   int
	waitsForInterval       bool // before a triggered report
	answersAtOnce          bool // a request, however much is left of the interval
	answerRestartsInterval bool
	reportCopies           int

	// How it follows its place.
	knownCells    func(before, heard []air.Cell) []air.Cell
	trackingArea  func(radioState) string
	contains      func(location.Area, gad.Point) bool
	enters, exits func(move) bool
	addDistance   func(travelled, step float64) float64
	metresPerUnit float64 // of TravelledDistance
}

func (h *Handset) rightBehaviour() behaviour {
	b := behaviour{
		imsKey:         h.config.K,
		akaPassword:    func(res []byte) string { return string(res) }, // RFC 3310
		refreshesToken: true,
		replacesCSK:    true,

		refreshesSessions: true,
		sendsMedia:        true,
		stopsMedia:        true,
		controlCopies:     1,

		conferenceNames:      func(ofCall mc.Service) mc.Service { return ofCall },
		unsubscribesInDialog: true,

		locationTimerPercent:   100,
		waitsForInterval:       true,
		answersAtOnce:          true,
		answerRestartsInterval: true,
		reportCopies:           1,

		knownCells:    func(_, heard []air.Cell) []air.Cell { return heard },
		trackingArea:  func(r radioState) string { return string(plmn(*r.serving).TAI(r.serving.TAC)) },
		contains:      location.Area.Contains,
		enters:        move.enters,
		exits:         move.exits,
		addDistance:   func(travelled, step float64) float64 { return travelled + step },
		metresPerUnit: 1,
	}
	if h.config.Bootstrap != nil {
		b.trustedCA = h.config.Bootstrap.CA
	}
	if h.varies(FastTimers) {
		b.locationTimerPercent = 92
	}
	return b
}
