package location

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/xmldoc"
)

// ReportType says whether the client is in an emergency state.
type ReportType string

// The values of the ReportType attribute.
const (
	Emergency    ReportType = "Emergency"
	NonEmergency ReportType = "NonEmergency"
)

// Report is where a client says that it is.
type Report struct {
	ID         *string // the RequestId that it answers
	Type       ReportType
	TriggerIDs []string

	// Items lists the elements of CurrentLocation. The values below count only for those.
	// The schema lets an element be empty; its value is then zero.
	Items      []Item
	Serving    ECGI
	Neighbours []ECGI
	MbmsSaID   uint32
	MbsfnArea  uint32
	Coordinate gad.Point

	// InClear is set by Parse: the elements whose content was not encrypted.
	InClear []string
}

// Has reports whether the item's element is there.
func (r *Report) Has(item Item) bool { return slices.Contains(r.Items, item) }

// String gives the decrypted report on one line.
func (r *Report) String() string {
	parts := []string{string(r.Type) + " report"}
	if r.ID != nil {
		parts = append(parts, fmt.Sprintf("ReportID %q", *r.ID))
	}
	for _, id := range r.TriggerIDs {
		parts = append(parts, fmt.Sprintf("TriggerId %q", id))
	}
	if r.Has(ServingEcgi) {
		parts = append(parts, "serving "+r.Serving.Readable())
	}
	for _, n := range r.Neighbours {
		parts = append(parts, "neighbour "+n.Readable())
	}
	if r.Has(MbmsSaID) {
		parts = append(parts, "MBMS SA "+decimal(r.MbmsSaID))
	}
	if r.Has(MbsfnArea) {
		parts = append(parts, "MBSFN area "+decimal(r.MbsfnArea))
	}
	if r.Has(Coordinate) {
		parts = append(parts, "at "+r.Coordinate.String())
	}
	return strings.Join(parts, ", ")
}

var innerNames = [...]string{ServingEcgi: "Ecgi", NeighbouringEcgi: "Ecgi", MbmsSaID: "SaId", MbsfnArea: "MbsfnAreaId"}

func (r *Report) marshal(e *etree.Element, key *xmlenc.Key) {
	if r.ID != nil {
		e.CreateAttr("ReportID", *r.ID)
	}
	e.CreateAttr("ReportType", string(r.Type))
	for _, id := range r.TriggerIDs {
		e.CreateElement("TriggerId").SetText(id)
	}
	current := e.CreateElement("CurrentLocation")
	add := func(item Item, text string) {
		if r.Has(item) {
			key.AddValue(current, item.String(), innerNames[item], text)
		}
	}
	add(ServingEcgi, string(r.Serving))
	for _, n := range r.Neighbours {
		add(NeighbouringEcgi, string(n))
	}
	add(MbmsSaID, decimal(r.MbmsSaID))
	add(MbsfnArea, decimal(r.MbsfnArea))
	if r.Has(Coordinate) {
		marshalPoint(current.CreateElement(Coordinate.String()), r.Coordinate, key)
	}
}

func parseReport(e *etree.Element, key *xmlenc.Key) (*Report, error) {
	kind, _ := xmldoc.Attr(e, "ReportType")
	r := &Report{Type: ReportType(kind)}
	if r.Type != Emergency && r.Type != NonEmergency {
		return nil, fmt.Errorf("ReportType is %q, not Emergency or NonEmergency", kind)
	}
	if id, ok := xmldoc.Attr(e, "ReportID"); ok {
		r.ID = &id
	}
	for _, id := range xmldoc.Children(e, "TriggerId") {
		r.TriggerIDs = append(r.TriggerIDs, xmldoc.Text(id))
	}
	current := xmldoc.Children(e, "CurrentLocation")
	if len(current) != 1 {
		return nil, errors.New("the Report must hold one CurrentLocation")
	}
	for _, item := range AllItems {
		elements := xmldoc.Children(current[0], item.String())
		if len(elements) > 1 && item != NeighbouringEcgi {
			return nil, fmt.Errorf("%s appears %d times", item, len(elements))
		}
		if len(elements) > 0 {
			r.Items = append(r.Items, item)
		}
		for _, element := range elements {
			if err := r.parseItem(item, element, key); err != nil {
				return nil, err
			}
		}
	}
	return r, nil
}

func (r *Report) parseItem(item Item, e *etree.Element, key *xmlenc.Key) error {
	if item == Coordinate {
		point, inClear, err := parsePoint(e, key)
		r.Coordinate, r.InClear = point, append(r.InClear, inClear...)
		return err
	}
	text, encrypted, err := key.Value(e, innerNames[item])
	if err != nil {
		return err
	}
	if !encrypted && !slices.Contains(r.InClear, e.Tag) {
		r.InClear = append(r.InClear, e.Tag)
	}
	switch {
	case text == "":
	case item == MbmsSaID:
		r.MbmsSaID, err = number(e.Tag, text, 0, numberLimits[MbmsSaContent])
	case item == MbsfnArea:
		r.MbsfnArea, err = number(e.Tag, text, 0, numberLimits[MbsfnAreaContent])
	case !ecgiFormat.MatchString(text):
		err = fmt.Errorf("%s is %q, not 6 digits and 28 bits", e.Tag, text)
	case item == ServingEcgi:
		r.Serving = ECGI(text)
	default:
		r.Neighbours = append(r.Neighbours, ECGI(text))
	}
	return err
}
