package handset

import (
	"cmp"
	"slices"
	"time"

	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// locationClient is TS 24.281 18.3, and TS 24.379 13.3, for one service.
type locationClient struct {
	h       *Handset
	service mc.Service

	config   location.Configuration
	psi      string
	triggers []*trigger
	// armedForEmergency is the state that the triggers were set up in.
	armedForEmergency bool
	signalledCall     *call
	// quietUntil is when the minimumReportInterval timer expires.
	quietUntil time.Time

	awaitsAuthorisation bool // after a new attach

	deferred *string // the ID of a request that the next report answers

	faultMemory locationFaultMemory
}

// take acts on a location body, and reports whether it was acceptable.
func (c *locationClient) take(m *sipmsg.Message, content []byte) bool {
	parsed, err := location.Parse(c.service, content, nil)
	if err != nil || parsed.Report != nil {
		return false
	}
	in := receivedLocation{
		client: c, message: m, psi: m.Value("P-Asserted-Identity").URI(),
		request: parsed.Request, configuration: parsed.Configuration,
	}
	incomingLocation.apply(c.h, &in)
	switch {
	case in.refused:
		return false
	case in.request != nil:
		c.h.after(c.h.config.Latency, func() { c.answer(in.request.ID) })
		return true
	}
	c.psi = in.psi
	c.store(*in.configuration)
	c.startInterval()
	c.arm()
	c.signal(location.LocationConfigurationReceived)
	return true
}

// store applies ConfigScope (F.3.3).
func (c *locationClient) store(next location.Configuration) {
	old := c.config
	c.config = next
	if next.Scope == location.Update {
		c.config.NonEmergency = addInformation(old.NonEmergency, next.NonEmergency)
		c.config.Emergency = addInformation(old.Emergency, next.Emergency)
		c.config.Triggers = addTriggers(old.Triggers, next.Triggers)
		c.config.EmergencyTriggers = addTriggers(old.EmergencyTriggers, next.EmergencyTriggers)
	}
}

func addInformation(old, next *location.Information) *location.Information {
	if old == nil || next == nil {
		return cmp.Or(next, old)
	}
	return &location.Information{Items: slices.Concat(old.Items, next.Items), MinimumInterval: next.MinimumInterval}
}

func addTriggers(old, next []location.Trigger) []location.Trigger {
	if old == nil {
		return next
	}
	return append(slices.DeleteFunc(slices.Clone(old), func(o location.Trigger) bool {
		return slices.ContainsFunc(next, func(n location.Trigger) bool {
			return n.ID == o.ID || n.Kind == o.Kind && !n.Kind.Repeats()
		})
	}), next...)
}

// rules are the part of a client's configuration that holds in the present state.
type rules struct {
	client *locationClient
	location.Information
	criteria []location.Trigger
}

// rules gives those of the present state. Without emergency criteria the others stay in force.
func (c *locationClient) rules() rules {
	r := rules{client: c, Information: orNothing(c.config.NonEmergency), criteria: c.config.Triggers}
	if c.h.emergency {
		r.Information = orNothing(c.config.Emergency)
	}
	if c.h.emergency && c.config.EmergencyTriggers != nil {
		r.criteria = c.config.EmergencyTriggers
	}
	rulesInForce.apply(c.h, &r)
	return r
}

func orNothing(info *location.Information) location.Information {
	if info == nil {
		return location.Information{}
	}
	return *info
}

// timer starts a timer of the client and returns when it expires.
func (c *locationClient) timer(d time.Duration) time.Time {
	d = d / 100 * time.Duration(c.h.behaviour.locationTimerPercent)
	expiry := c.h.now().Add(d)
	c.h.after(d, c.evaluate)
	return expiry
}

func (c *locationClient) startInterval() { c.quietUntil = c.timer(c.rules().MinimumInterval) }

// evaluate is 18.3.4.1: once the minimum interval is over, report if any trigger is still true.
func (c *locationClient) evaluate() {
	call := c.h.current()
	if call != nil && call.service == c.service && call != c.signalledCall && call.established {
		c.signalledCall = call
		if call.priority != mc.Emergency {
			c.signal(location.GroupCallNonEmergency)
		}
	}
	fired := c.fired()
	quiet := c.h.behaviour.waitsForInterval && c.h.now().Before(c.quietUntil)
	if !quiet && (len(fired) > 0 || c.deferred != nil) {
		c.report(c.deferred, fired)
	}
}

// answer is 18.3.3.
func (c *locationClient) answer(requestID string) {
	if !c.h.behaviour.answersAtOnce {
		c.deferred = &requestID
		return
	}
	c.report(&requestID, c.fired())
}

// report is 18.3.4.2.
func (c *locationClient) report(requestID *string, fired []string) {
	h := c.h
	if c.psi == "" || !h.session.registered || c.awaitsAuthorisation || !h.online() {
		return
	}
	r := c.measurements()
	r.ID, r.Type, r.TriggerIDs = requestID, location.NonEmergency, fired
	if h.emergency {
		r.Type = location.Emergency
	}
	c.deferred = nil
	for range h.behaviour.reportCopies {
		c.send(r)
	}
	if requestID == nil || h.behaviour.answerRestartsInterval {
		c.startInterval()
	}
	c.reset()
}

// measurements holds the items that are asked for and known. The virtual cells carry no MBMS.
func (c *locationClient) measurements() *location.Report {
	s, items := c.h.session, c.rules().Items
	r := &location.Report{}
	include := func(item location.Item, known bool) bool {
		wanted := known && slices.Contains(items, item)
		if wanted {
			r.Items = append(r.Items, item)
		}
		return wanted
	}
	if include(location.ServingEcgi, s.serving != nil) {
		r.Serving = ecgi(*s.serving)
	}
	if include(location.NeighbouringEcgi, len(s.neighbours) > 0) {
		for _, n := range s.neighbours {
			r.Neighbours = append(r.Neighbours, ecgi(n))
		}
	}
	if include(location.Coordinate, s.fix != nil) {
		r.Coordinate = *s.fix
	}
	return r
}

func (c *locationClient) send(r *location.Report) {
	h := c.h
	m := h.newRequest("MESSAGE", c.psi)
	m.Add("Accept-Contact", "*;"+c.service.MediaTag()+";require;explicit")
	if !h.varies(BareReport) {
		askFor(m, c.service)
	}
	h.setBody(m, body{service: c.service, report: r, bare: h.varies(BareReport) && !h.config.SignXML})
	h.send(m, nil)
}

// emergencyReport is the location that goes with an emergency alert (TS 24.281 6.2.8.1.1).
func (h *Handset) emergencyReport(service mc.Service) *location.Report {
	i := slices.IndexFunc(h.session.clients, func(c *locationClient) bool { return c.service == service })
	r := h.session.clients[i].measurements()
	r.Type = location.Emergency
	return r
}
