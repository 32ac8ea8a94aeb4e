package reporting

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/procedure"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/location"
)

// state is what the procedures of this package know in a session.
type state struct {
	configured bool // the client has taken a location configuration in this case
}

// item is a location.Item as a case file names it.
type item location.Item

var itemNames = map[string]location.Item{
	"serving_ecgi": location.ServingEcgi, "neighbouring_ecgi": location.NeighbouringEcgi,
	"mbms_sa_id": location.MbmsSaID, "mbsfn_area": location.MbsfnArea, "coordinate": location.Coordinate,
}

func (i *item) UnmarshalText(text []byte) error {
	name, err := userfile.Choose("item", string(text), slices.Sorted(maps.Keys(itemNames)))
	*i = item(itemNames[name])
	return err
}

func (item) Schema() *userfile.Schema { return userfile.Words(slices.Sorted(maps.Keys(itemNames))...) }

func items(list []item) []location.Item {
	out := make([]location.Item, len(list))
	for i, it := range list {
		out[i] = location.Item(it)
	}
	return out
}

func itemList(list []item) string {
	names := make([]string, len(list))
	for i, it := range list {
		names[i] = location.Item(it).String()
	}
	return "[" + strings.Join(names, ", ") + "]"
}

func wholeSeconds(key string, d time.Duration) error {
	if d%time.Second != 0 {
		return fmt.Errorf("%s must be whole seconds", key)
	}
	return nil
}

// information overrides one of the two blocks of the default configuration.
type information struct {
	Report          []item        `key:"report"`
	MinimumInterval time.Duration `key:"minimum_interval" min:"1s"`
}

func (i *information) Validate() error { return wholeSeconds("minimum_interval", i.MinimumInterval) }

func (i *information) apply(to *location.Information) {
	if i.Report != nil {
		to.Items = items(i.Report)
	}
	if i.MinimumInterval != 0 {
		to.MinimumInterval = i.MinimumInterval
	}
}

// configureLocation is procedure 5.3.33 of TS 36.579-1 with the configuration of its 5.5.3.4.2.
type configureLocation struct {
	procedure.Expects
	procedure.LeavesNothing
	Scope             location.Scope `key:"scope" choices:"Full,Update"`
	NonEmergency      information    `key:"non_emergency"`
	Emergency         information    `key:"emergency"`
	Triggers          []trigger      `key:"triggers"`
	EmergencyTriggers []trigger      `key:"emergency_triggers"`
	Without           []string       `key:"without" choices:"info,non_emergency,emergency"`
}

func (p *configureLocation) Validate() error {
	for key, given := range map[string]information{"non_emergency": p.NonEmergency, "emergency": p.Emergency} {
		if slices.Contains(p.Without, key) && (given.Report != nil || given.MinimumInterval != 0) {
			return fmt.Errorf("%s is both given and under without", key)
		}
	}
	return errors.Join(checkTriggers(p.Triggers), checkTriggers(p.EmergencyTriggers))
}

func (p *configureLocation) Describe() string {
	var facts []string
	if p.Scope == location.Update {
		facts = append(facts, "as an Update")
	}
	if p.NonEmergency.Report != nil {
		facts = append(facts, "report "+itemList(p.NonEmergency.Report))
	}
	if p.NonEmergency.MinimumInterval != 0 {
		facts = append(facts, fmt.Sprint("minimum interval ", p.NonEmergency.MinimumInterval))
	}
	for _, t := range slices.Concat(p.Triggers, p.EmergencyTriggers) {
		facts = append(facts, "trigger "+string(t.Type))
	}
	return strings.TrimSuffix("Configure location reporting: "+strings.Join(facts, ", "), ": ")
}

func (p *configureLocation) Run(ctx context.Context, s *procedure.Session) error {
	c := ss.DefaultConfiguration(s.Service)
	if p.Scope != "" {
		c.Scope = p.Scope
	}
	p.NonEmergency.apply(c.NonEmergency)
	p.Emergency.apply(c.Emergency)
	if slices.Contains(p.Without, "non_emergency") {
		c.NonEmergency = nil
	}
	if slices.Contains(p.Without, "emergency") {
		c.Emergency = nil
	}
	c.Triggers = resolveTriggers(p.Triggers, s.Settings)
	if p.EmergencyTriggers != nil {
		c.EmergencyTriggers = resolveTriggers(p.EmergencyTriggers, s.Settings)
	}
	return messageCT(ctx, s, location.Body{Configuration: c}, p.Without)
}

// requestLocation is procedure 5.3.33 with the request of TS 36.579-1 5.5.3.4.3.
type requestLocation struct {
	procedure.Expects
	procedure.LeavesNothing
	ID      string   `key:"id"`
	Without []string `key:"without" choices:"info"`
}

func (p *requestLocation) Validate() error {
	if p.ID == "" {
		p.ID = "1"
	}
	return nil
}

func (p *requestLocation) Describe() string {
	return fmt.Sprintf("Request a report, with RequestId %q", p.ID)
}

func (p *requestLocation) Run(ctx context.Context, s *procedure.Session) error {
	s.Requested = s.Clock.Now()
	return messageCT(ctx, s, location.Body{Request: &location.Request{ID: p.ID}}, p.Without)
}

// messageCT leaves the radio connection to the simulator, which pages when it has data.
func messageCT(ctx context.Context, s *procedure.Session, body location.Body, without []string) error {
	dropEarlierReports(s, s.Clock.Now())
	if err := s.Quiet(); err != nil {
		return err
	}
	return sendLocation(ctx, s, ss.LocationMessage{Service: s.Service, Body: body, WithoutInfo: slices.Contains(without, "info")}, nil)
}

// dropEarlierReports drops those that a client sends until it has this case's first configuration.
// They are due to one that it has kept.
func dropEarlierReports(s *procedure.Session, until time.Time) {
	for !procedure.State[state](s).configured {
		if _, found := s.Inbox.Take(func(a ss.Arrival) bool { return a.Report != nil && !a.At.After(until) }); !found {
			return
		}
	}
}

// sendLocation sends a MESSAGE and judges its response. giveUp is that of procedure.Request.
func sendLocation(ctx context.Context, s *procedure.Session, message ss.LocationMessage, giveUp func() bool) error {
	b, err := s.Binding()
	if err != nil {
		return err
	}
	send := func(f func(sipstack.Response)) (*sipstack.Outgoing, error) { return s.SS.SendLocation(b, message, f) }
	request := procedure.Request{Send: send, GiveUp: giveUp, About: "with the location request"}
	if message.Body.Configuration != nil {
		request.About = "with the location configuration"
	}
	if err := s.Transact(ctx, request); err != nil {
		return err
	}
	if message.Body.Configuration != nil {
		dropEarlierReports(s, s.NextMark)
	}
	procedure.State[state](s).configured = true
	return nil
}

// SendDefaultConfiguration ends a preamble. giveUp is that of procedure.Request.
func SendDefaultConfiguration(ctx context.Context, s *procedure.Session, giveUp func() bool) error {
	body := location.Body{Configuration: ss.DefaultConfiguration(s.Service)}
	return sendLocation(ctx, s, ss.LocationMessage{Service: s.Service, Body: body}, giveUp)
}
