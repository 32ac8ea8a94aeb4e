package location

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/beevik/etree"

	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

// Kind is a trigger's element in TriggeringCriteria.
type Kind string

// Every trigger of the schema.
const (
	AnyCellChange                 Kind = "AnyCellChange"
	EnterSpecificCell             Kind = "EnterSpecificCell"
	ExitSpecificCell              Kind = "ExitSpecificCell"
	AnyTrackingAreaChange         Kind = "AnyTrackingAreaChange"
	EnterSpecificTrackingArea     Kind = "EnterSpecificTrackingArea"
	ExitSpecificTrackingArea      Kind = "ExitSpecificTrackingArea"
	AnyPlmnChange                 Kind = "AnyPlmnChange"
	EnterSpecificPlmn             Kind = "EnterSpecificPlmn"
	ExitSpecificPlmn              Kind = "ExitSpecificPlmn"
	AnyMbmsSaChange               Kind = "AnyMbmsSaChange"
	EnterSpecificMbmsSa           Kind = "EnterSpecificMbmsSa"
	ExitSpecificMbmsSa            Kind = "ExitSpecificMbmsSa"
	EnterSpecificMbsfnArea        Kind = "EnterSpecificMbsfnArea"
	ExitSpecificMbsfnArea         Kind = "ExitSpecificMbsfnArea"
	PeriodicReport                Kind = "PeriodicReport"
	TravelledDistance             Kind = "TravelledDistance"
	InitialLogOn                  Kind = "InitialLogOn"
	GroupCallNonEmergency         Kind = "GroupCallNonEmergency"
	PrivateCallNonEmergency       Kind = "PrivateCallNonEmergency"
	LocationConfigurationReceived Kind = "LocationConfigurationReceived"
	AnyAreaChange                 Kind = "AnyAreaChange"
	EnterSpecificArea             Kind = "EnterSpecificAreaType"
	ExitSpecificArea              Kind = "ExitSpecificAreaType"
)

// Content is what a trigger's element holds.
type Content uint8

// The contents. Identities go in Trigger.Identity, numbers in Trigger.Number, an area in Trigger.Area.
const (
	NoContent Content = iota
	CellContent
	TrackingAreaContent
	PlmnContent
	MbmsSaContent
	MbsfnAreaContent
	SecondsContent
	MetresContent
	AreaContent
)

// Trigger is one criterion for sending a report.
type Trigger struct {
	Kind     Kind
	ID       string
	Identity string // an ECGI, TAI or PLMN
	Number   uint32
	Area     Area
}

// Area is a GeographicalArea: a polygon, an arc, or both.
type Area struct {
	Polygon gad.Polygon
	Arc     *gad.Arc
}

// Contains reports whether either shape holds p.
func (a Area) Contains(p gad.Point) bool {
	return a.Polygon.Contains(p) || a.Arc != nil && a.Arc.Contains(p)
}

const (
	signallingGroup = "SignallingEvent"
	areaGroup       = "GeographicalAreaChange"
)

type schemaRow struct {
	kind    Kind
	group   string
	content Content
}

// schema is TriggeringCriteriaType, in its order.
var schema = []schemaRow{
	{AnyCellChange, "CellChange", NoContent},
	{EnterSpecificCell, "CellChange", CellContent},
	{ExitSpecificCell, "CellChange", CellContent},
	{AnyTrackingAreaChange, "TrackingAreaChange", NoContent},
	{EnterSpecificTrackingArea, "TrackingAreaChange", TrackingAreaContent},
	{ExitSpecificTrackingArea, "TrackingAreaChange", TrackingAreaContent},
	{AnyPlmnChange, "PlmnChange", NoContent},
	{EnterSpecificPlmn, "PlmnChange", PlmnContent},
	{ExitSpecificPlmn, "PlmnChange", PlmnContent},
	{AnyMbmsSaChange, "MbmsSaChange", NoContent},
	{EnterSpecificMbmsSa, "MbmsSaChange", MbmsSaContent},
	{ExitSpecificMbmsSa, "MbmsSaChange", MbmsSaContent},
	{EnterSpecificMbsfnArea, "MbsfnAreaChange", MbsfnAreaContent},
	{ExitSpecificMbsfnArea, "MbsfnAreaChange", MbsfnAreaContent},
	{PeriodicReport, "", SecondsContent},
	{TravelledDistance, "", MetresContent},
	{InitialLogOn, signallingGroup, NoContent},
	{GroupCallNonEmergency, signallingGroup, NoContent},
	{PrivateCallNonEmergency, signallingGroup, NoContent},
	{LocationConfigurationReceived, signallingGroup, NoContent},
	{AnyAreaChange, areaGroup, NoContent},
	{EnterSpecificArea, areaGroup, AreaContent},
	{ExitSpecificArea, areaGroup, AreaContent},
}

var (
	identityFormats = map[Content]*regexp.Regexp{CellContent: ecgiFormat, TrackingAreaContent: taiFormat, PlmnContent: plmnFormat}
	numberLimits    = map[Content]uint32{MbmsSaContent: 65535, MbsfnAreaContent: 255, SecondsContent: math.MaxInt32, MetresContent: math.MaxInt32}
)

// Kinds lists every Kind in schema order.
func Kinds() []Kind {
	kinds := make([]Kind, len(schema))
	for i, row := range schema {
		kinds[i] = row.kind
	}
	return kinds
}

// Content says what a trigger of this kind holds. k must be one of Kinds.
func (k Kind) Content() Content {
	return schema[slices.IndexFunc(schema, func(row schemaRow) bool { return row.kind == k })].content
}

// Repeats reports whether the schema allows more than one trigger of this kind.
func (k Kind) Repeats() bool { return identityFormats[k.Content()] != nil }

func (row schemaRow) groupName(s mc.Service) string {
	if row.group == signallingGroup {
		return "Mc" + string(s[2:]) + signallingGroup
	}
	return row.group
}

func marshalTriggers(criteria *etree.Element, triggers []Trigger, s mc.Service) {
	group := func(name string) *etree.Element {
		if name == "" {
			return criteria
		}
		if e := criteria.SelectElement(name); e != nil {
			return e
		}
		return criteria.CreateElement(name)
	}
	for _, row := range schema {
		for _, t := range triggers {
			if t.Kind != row.kind {
				continue
			}
			e := group(row.groupName(s)).CreateElement(string(t.Kind))
			e.CreateAttr("TriggerId", t.ID)
			switch {
			case identityFormats[row.content] != nil:
				e.SetText(t.Identity)
			case numberLimits[row.content] != 0:
				e.SetText(decimal(t.Number))
			case row.content == AreaContent:
				t.Area.marshal(e.CreateElement("GeographicalArea"))
			}
		}
	}
	group(areaGroup) // the schema demands it, even when empty
}

// parseTriggers returns nil only where there is no criteria element.
func parseTriggers(criteria *etree.Element, s mc.Service) ([]Trigger, error) {
	if criteria == nil {
		return nil, nil
	}
	triggers := []Trigger{}
	for _, row := range schema {
		parent := criteria
		if row.group != "" {
			parent = xmldoc.Child(criteria, row.groupName(s))
		}
		for _, e := range xmldoc.Children(parent, string(row.kind)) {
			t, err := row.parse(e)
			if err != nil {
				return nil, err
			}
			triggers = append(triggers, t)
		}
	}
	return triggers, nil
}

func (row schemaRow) parse(e *etree.Element) (t Trigger, err error) {
	id, ok := xmldoc.Attr(e, "TriggerId")
	t = Trigger{Kind: row.kind, ID: id}
	switch {
	case !ok:
		err = fmt.Errorf("%s has no TriggerId", e.Tag)
	case identityFormats[row.content] != nil:
		if t.Identity = xmldoc.Text(e); !identityFormats[row.content].MatchString(t.Identity) {
			err = fmt.Errorf("%s is %q, which does not match %s", e.Tag, t.Identity, identityFormats[row.content])
		}
	case numberLimits[row.content] != 0:
		t.Number, err = number(e.Tag, xmldoc.Text(e), 0, numberLimits[row.content])
	case row.content == AreaContent:
		t.Area, err = parseArea(xmldoc.Child(e, "GeographicalArea"))
	}
	return t, err
}

func (a Area) marshal(e *etree.Element) {
	if len(a.Polygon) > 0 {
		polygon := e.CreateElement("PolygonArea")
		for _, corner := range a.Polygon {
			marshalPoint(polygon.CreateElement("Corner"), corner, nil)
		}
	}
	if a.Arc != nil {
		arc := e.CreateElement("EllipsoidArcArea")
		marshalPoint(arc.CreateElement("Center"), a.Arc.Center, nil)
		arc.CreateElement("Radius").SetText(decimal(a.Arc.Radius))
		arc.CreateElement("OffsetAngle").SetText(decimal(uint32(a.Arc.OffsetAngle)))
		arc.CreateElement("IncludedAngle").SetText(decimal(uint32(a.Arc.IncludedAngle)))
	}
}

func parseArea(e *etree.Element) (Area, error) {
	var a Area
	for _, corner := range xmldoc.Children(xmldoc.Child(e, "PolygonArea"), "Corner") {
		p, _, err := parsePoint(corner, nil)
		if err != nil {
			return a, err
		}
		a.Polygon = append(a.Polygon, p)
	}
	arc := xmldoc.Child(e, "EllipsoidArcArea")
	if arc == nil {
		return a, nil
	}
	field := func(name string, limit uint32) (uint32, error) {
		return number(name, xmldoc.Text(xmldoc.Child(arc, name)), 0, limit)
	}
	center, _, centerErr := parsePoint(xmldoc.Child(arc, "Center"), nil)
	radius, radiusErr := field("Radius", math.MaxInt32)
	offset, offsetErr := field("OffsetAngle", math.MaxUint8)
	included, includedErr := field("IncludedAngle", math.MaxUint8)
	a.Arc = &gad.Arc{Center: center, Radius: radius, OffsetAngle: uint8(offset), IncludedAngle: uint8(included)}
	return a, errors.Join(centerErr, radiusErr, offsetErr, includedErr)
}
