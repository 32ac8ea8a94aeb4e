package reporting

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"mcxbench/internal/procedure/gnss"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/settings"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/location"
)

// trigger is a location.Trigger that names cells and places by the bench's procedure.Numbers.
type trigger struct {
	Type location.Kind `key:"type,required"`
	ID   string        `key:"id,required"`

	Cell      int           `key:"cell"`
	Every     time.Duration `key:"every" min:"1s"`
	Metres    uint32        `key:"metres" min:"1" max:"2147483647"`
	MbmsSaID  *uint16       `key:"mbms_sa_id"`
	MbsfnArea *uint8        `key:"mbsfn_area"`
	Area      *area         `key:"area"`
}

func (trigger) Schema() *userfile.Schema {
	s := userfile.FieldsSchema[trigger]()
	s.Properties["type"] = userfile.Words(location.Kinds()...)
	return s
}

// contentKeys names the argument that fills each kind of content.
var contentKeys = map[location.Content]string{
	location.CellContent: "cell", location.TrackingAreaContent: "cell", location.PlmnContent: "cell",
	location.MbmsSaContent: "mbms_sa_id", location.MbsfnAreaContent: "mbsfn_area",
	location.SecondsContent: "every", location.MetresContent: "metres", location.AreaContent: "area",
}

func (t *trigger) Validate() (err error) {
	if t.Type, err = userfile.Choose("trigger type", string(t.Type), location.Kinds()); err != nil {
		return err
	}
	want := contentKeys[t.Type.Content()]
	for _, argument := range []struct {
		key   string
		given bool
	}{
		{"cell", t.Cell != 0}, {"every", t.Every != 0}, {"metres", t.Metres != 0},
		{"mbms_sa_id", t.MbmsSaID != nil}, {"mbsfn_area", t.MbsfnArea != nil}, {"area", t.Area != nil},
	} {
		switch {
		case argument.given && argument.key != want:
			return fmt.Errorf("%s takes no %s", t.Type, argument.key)
		case !argument.given && argument.key == want:
			return fmt.Errorf("%s needs %s", t.Type, want)
		}
	}
	if t.Cell != 0 {
		return radio.CheckCell(t.Cell)
	}
	return wholeSeconds("every", t.Every)
}

func checkTriggers(triggers []trigger) error {
	for i, t := range triggers {
		if slices.ContainsFunc(triggers[:i], func(o trigger) bool { return o.ID == t.ID }) {
			return fmt.Errorf("trigger id %q is used twice", t.ID)
		}
		if !t.Type.Repeats() && slices.ContainsFunc(triggers[:i], func(o trigger) bool { return o.Type == t.Type }) {
			return fmt.Errorf("the schema allows one %s", t.Type)
		}
	}
	return nil
}

func resolveTriggers(triggers []trigger, bench *settings.Settings) []location.Trigger {
	resolved := make([]location.Trigger, len(triggers))
	for i, t := range triggers {
		r, cell := location.Trigger{Kind: t.Type, ID: t.ID}, bench.Cells.Cell(t.Cell)
		switch t.Type.Content() {
		case location.CellContent:
			r.Identity = string(radio.PLMNOf(cell).ECGI(cell.ECI))
		case location.TrackingAreaContent:
			r.Identity = string(radio.PLMNOf(cell).TAI(cell.TAC))
		case location.PlmnContent:
			r.Identity = string(radio.PLMNOf(cell))
		case location.MbmsSaContent:
			r.Number = uint32(*t.MbmsSaID)
		case location.MbsfnAreaContent:
			r.Number = uint32(*t.MbsfnArea)
		case location.SecondsContent:
			r.Number = uint32(t.Every / time.Second)
		case location.MetresContent:
			r.Number = t.Metres
		case location.AreaContent:
			r.Area = t.Area.resolve(bench.GNSS)
		case location.NoContent:
		}
		resolved[i] = r
	}
	return resolved
}

// area is a polygon, or a sector round one of the bench's locations.
type area struct {
	Polygon []settings.Location `key:"polygon"`
	Corners []gnss.Spot         `key:"corners"`

	Around        int `key:"around"`
	Radius        int `key:"radius" min:"5" max:"327675"`
	OffsetAngle   int `key:"offset_angle" min:"0" max:"358"`
	IncludedAngle int `key:"included_angle" min:"2" max:"360"`
}

func (a *area) Validate() error {
	switch sector := a.Around != 0 || a.Radius != 0 || a.OffsetAngle != 0 || a.IncludedAngle != 0; {
	case sector == (a.Polygon != nil || a.Corners != nil), a.Polygon != nil && a.Corners != nil, sector && (a.Around == 0 || a.Radius == 0):
		return errors.New("give polygon, or corners, or around and radius")
	case sector:
		return gnss.CheckLocation(a.Around)
	case len(a.Polygon)+len(a.Corners) < 3 || len(a.Polygon)+len(a.Corners) > 15:
		return errors.New("a polygon has 3 to 15 corners")
	}
	return nil
}

func (a *area) resolve(g settings.GNSS) location.Area {
	var resolved location.Area
	for _, corner := range a.Polygon {
		resolved.Polygon = append(resolved.Polygon, gnss.PointOf(corner))
	}
	for _, corner := range a.Corners {
		resolved.Polygon = append(resolved.Polygon, corner.Resolve(g))
	}
	if a.Around != 0 {
		resolved.Arc = &gad.Arc{
			Center: gnss.PointOf(g.Location(a.Around)), Radius: uint32(math.Round(float64(a.Radius) / 5)),
			OffsetAngle: uint8(a.OffsetAngle / 2), IncludedAngle: uint8((a.IncludedAngle + 359) % 360 / 2),
		}
	}
	return resolved
}
