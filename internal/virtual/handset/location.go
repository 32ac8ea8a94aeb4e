package handset

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"mcxbench/internal/security/xmlenc"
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

	requestIDs []string // every one received
	held       *string  // a request that the RequestWaits fault has put off
}

// take acts on a location body, and reports whether it was acceptable.
func (c *locationClient) take(m *sipmsg.Message, content []byte) bool {
	body, err := location.Parse(c.service, content, nil)
	switch {
	case err != nil || body.Report != nil:
		return false
	case body.Request != nil:
		c.h.after(c.h.config.Latency, func() { c.answer(body.Request.ID) })
		return true
	case c.h.has(RefusesRemoval) && len(c.config.Triggers) > 0 && len(body.Configuration.Triggers) == 0:
		return false
	}
	if c.psi = m.Value("P-Asserted-Identity").URI(); c.h.has(ReportToWrongPSI) {
		c.psi = m.Value("From").URI()
	}
	c.store(*body.Configuration)
	c.startInterval()
	c.arm()
	if !c.h.has(ConfigurationNotSignalled) {
		c.signal(location.LocationConfigurationReceived)
	}
	return true
}

// store applies ConfigScope (F.3.3).
func (c *locationClient) store(next location.Configuration) {
	old := c.config
	c.config = next
	update := next.Scope == location.Update && !c.h.has(UpdateAsFull) || c.h.has(FullAsUpdate)
	if update {
		c.config.NonEmergency = addInformation(old.NonEmergency, next.NonEmergency)
		c.config.Emergency = addInformation(old.Emergency, next.Emergency)
	}
	if update || c.h.has(OldTriggersKept) {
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
		return slices.ContainsFunc(next, func(n location.Trigger) bool { return n.ID == o.ID || n.Kind == o.Kind && !n.Kind.Repeats() })
	}), next...)
}

// information is what the present state asks for.
func (c *locationClient) information() location.Information {
	usual := *cmp.Or(c.config.NonEmergency, &location.Information{})
	if !c.h.emergency {
		return usual
	}
	info := *cmp.Or(c.config.Emergency, &location.Information{})
	if c.h.has(EmergencyItemsIgnored) {
		info.Items = usual.Items
	}
	if c.h.has(EmergencyIntervalIgnored) {
		info.MinimumInterval = usual.MinimumInterval
	}
	return info
}

// timer starts a timer of the client and returns when it expires.
func (c *locationClient) timer(d time.Duration) time.Time {
	switch {
	case c.h.has(SlowTimers):
		d += d / 5
	case c.h.varies(FastTimers):
		d -= d * 8 / 100
	}
	expiry := c.h.now().Add(d)
	c.h.after(d, c.evaluate)
	return expiry
}

func (c *locationClient) startInterval() { c.quietUntil = c.timer(c.information().MinimumInterval) }

// evaluate is 18.3.4.1: once the minimum interval is over, report if any trigger is still true.
func (c *locationClient) evaluate() {
	if call := c.h.current(); c.service == mc.MCVideo && call != nil && call != c.signalledCall && call.established {
		if c.signalledCall = call; call.priority != mc.Emergency {
			c.signal(location.GroupCallNonEmergency)
		}
	}
	fired := c.fired()
	if (len(fired) > 0 || c.held != nil) && (!c.h.now().Before(c.quietUntil) || c.h.has(IntervalIgnored)) {
		c.report(c.held, fired)
	}
}

// answer is 18.3.3.
func (c *locationClient) answer(requestID string) {
	c.requestIDs = append(c.requestIDs, requestID)
	switch {
	case c.h.has(WrongReportID):
		requestID = strconv.Itoa(len(c.requestIDs) - 1)
	case c.h.has(StaleReportID):
		requestID = c.requestIDs[0]
	case c.h.has(RequestWaits):
		c.held = &requestID
		return
	}
	c.report(&requestID, c.fired())
}

// report is 18.3.4.2.
func (c *locationClient) report(requestID *string, fired []string) {
	h := c.h
	if c.psi == "" || !h.session.registered || !h.online() {
		return
	}
	r := c.measurements()
	r.ID, r.Type, c.held = requestID, location.NonEmergency, nil
	if h.emergency || h.has(AlwaysEmergency) {
		r.Type = location.Emergency
	}
	if !h.has(NoTriggerID) {
		r.TriggerIDs = fired
	}
	c.send(r)
	if h.has(ReportsTwice) {
		c.send(r)
	}
	if requestID == nil || !h.has(IntervalNotReset) {
		c.startInterval()
	}
	c.reset()
}

// measurements holds the items that are asked for and known. The virtual cells carry no MBMS.
func (c *locationClient) measurements() *location.Report {
	h, s := c.h, c.h.session
	serving, fix := s.serving, s.fix
	if h.has(StaleCell) {
		serving = s.first
	}
	if h.has(StalePosition) {
		fix = s.firstFix
	}
	r := &location.Report{}
	include := func(item location.Item, known bool) bool {
		wanted := known && (slices.Contains(c.information().Items, item) || h.has(ReportsEverything))
		if wanted {
			r.Items = append(r.Items, item)
		}
		return wanted
	}
	if include(location.ServingEcgi, serving != nil) {
		r.Serving = ecgi(*serving)
	}
	if include(location.NeighbouringEcgi, len(s.neighbours) > 0) {
		for _, n := range s.neighbours {
			r.Neighbours = append(r.Neighbours, ecgi(n))
		}
	}
	if include(location.Coordinate, fix != nil) {
		r.Coordinate = *fix
	}
	return r
}

func (c *locationClient) send(r *location.Report) {
	h := c.h
	key := h.key(c.service)
	switch {
	case h.has(ClearText):
		key = nil
	case h.has(EncryptsWithWrongKey) && key != nil:
		key = xmlenc.NewKey(xmlKey(h.config.CSK), h.config.IMPU)
	}
	part := sipmsg.Part{Type: c.service.LocationType(), Content: location.Body{Report: r}.Marshal(c.service, key)}
	m := h.newRequest("MESSAGE", c.psi)
	m.Add("Accept-Contact", "*;"+c.service.MediaTag()+";require;explicit")
	if !h.varies(BareReport) {
		askFor(m, c.service)
	}
	if h.varies(BareReport) && !h.config.SignXML {
		m.SetBody(part)
	} else {
		h.setParts(m, c.service, part)
	}
	if h.has(NoAcceptContact) {
		m.Remove("Accept-Contact")
	}
	if h.has(MalformedCSeq) {
		m.Set("CSeq", "MESSAGE")
	}
	h.send(m, nil)
}

// emergencyReport is the location that goes with an emergency alert (TS 24.281 6.2.8.1.1).
func (h *Handset) emergencyReport() sipmsg.Part {
	c := h.session.clients[slices.IndexFunc(h.session.clients, func(c *locationClient) bool { return c.service == mc.MCVideo })]
	r := c.measurements()
	r.Type = location.Emergency
	return sipmsg.Part{Type: c.service.LocationType(), Content: location.Body{Report: r}.Marshal(c.service, h.key(c.service))}
}
