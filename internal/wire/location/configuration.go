package location

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/beevik/etree"

	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

// Item is one kind of information that a configuration can ask for and a report can carry.
type Item uint8

// The items, in schema order.
const (
	ServingEcgi Item = iota
	NeighbouringEcgi
	MbmsSaID
	MbsfnArea
	Coordinate
)

// AllItems lists every Item.
var AllItems = []Item{ServingEcgi, NeighbouringEcgi, MbmsSaID, MbsfnArea, Coordinate}

var (
	requestedNames = [...]string{"ServingEcgi", "NeighbouringEcgi", "MbmsSaId", "MbsfnArea", "GeographicalCoordinate"}
	reportedNames  = [...]string{"CurrentServingEcgi", "NeighbouringEcgi", "MbmsSaId", "MbsfnArea", "CurrentCoordinate"}
)

// String is the item's element in a report.
func (i Item) String() string { return reportedNames[i] }

// Scope says what a configuration does to the one before it.
type Scope string

// Full replaces the earlier configuration; Update adds to it.
const (
	Full   Scope = "Full"
	Update Scope = "Update"
)

// Information is what a client reports in one state, emergency or not, and how often at most.
type Information struct {
	Items           []Item
	MinimumInterval time.Duration
}

// Configuration tells a client what to report and when.
type Configuration struct {
	Scope        Scope
	NonEmergency *Information
	Emergency    *Information
	Triggers     []Trigger
	// EmergencyTriggers, unless nil, go into anyExt/EmergencyTriggeringCriteria.
	EmergencyTriggers []Trigger
}

type informationField struct {
	element string
	value   **Information
}

func (c *Configuration) informations() []informationField {
	return []informationField{
		{"NonEmergencyLocationInformation", &c.NonEmergency},
		{"EmergencyLocationInformation", &c.Emergency},
	}
}

func (c *Configuration) marshal(e *etree.Element, s mc.Service) {
	e.CreateAttr("ConfigScope", string(c.Scope))
	for _, f := range c.informations() {
		info := *f.value
		if info == nil {
			continue
		}
		parent := e.CreateElement(f.element)
		for _, item := range AllItems {
			if slices.Contains(info.Items, item) {
				parent.CreateElement(requestedNames[item])
			}
		}
		parent.CreateElement("minimumIntervalLength").SetText(decimal(uint32(info.MinimumInterval / time.Second)))
	}
	marshalTriggers(e.CreateElement("TriggeringCriteria"), c.Triggers, s)
	if c.EmergencyTriggers != nil {
		marshalTriggers(e.CreateElement("anyExt").CreateElement("EmergencyTriggeringCriteria"), c.EmergencyTriggers, s)
	}
}

func parseConfiguration(e *etree.Element, s mc.Service) (*Configuration, error) {
	c := &Configuration{Scope: Full}
	if scope, ok := xmldoc.Attr(e, "ConfigScope"); ok {
		if c.Scope = Scope(scope); c.Scope != Full && c.Scope != Update {
			return nil, fmt.Errorf("ConfigScope is %q, not Full or Update", scope)
		}
	}
	for _, f := range c.informations() {
		parent := xmldoc.Child(e, f.element)
		if parent == nil {
			continue
		}
		seconds, err := number("minimumIntervalLength", xmldoc.Text(xmldoc.Child(parent, "minimumIntervalLength")), 1, math.MaxInt32)
		if err != nil {
			return nil, err
		}
		info := &Information{MinimumInterval: time.Duration(seconds) * time.Second}
		for _, item := range AllItems {
			if xmldoc.Child(parent, requestedNames[item]) != nil {
				info.Items = append(info.Items, item)
			}
		}
		*f.value = info
	}
	var err error
	if c.Triggers, err = parseTriggers(xmldoc.Child(e, "TriggeringCriteria"), s); err != nil {
		return nil, err
	}
	c.EmergencyTriggers, err = parseTriggers(xmldoc.Child(xmldoc.Child(e, "anyExt"), "EmergencyTriggeringCriteria"), s)
	return c, err
}
