package defaults

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
)

// The facts of a location report. A case gives them in place of the table's defaults.
var (
	ReportRequestID = Fact{Words: "the RequestId that it answers"}
	ReportType      = Fact{Words: "the type for the client's state"}
	ReportTriggers  = Fact{Words: "the triggers that have fired"}
	// ReportItems must be there, and OptionalReportItems may. Both are names of elements.
	ReportItems         = Fact{Words: "the items that are configured"}
	OptionalReportItems = Fact{Words: "the items that may be there"}
	// Each value of these holds every readable form of one cell's ECGI. They count only under BenchSetsCells.
	ServingCellECGI    = Fact{Words: "the serving cell"}
	NeighbourCellECGIs = Fact{Words: "the neighbour cells"}
	BenchCellECGIs     = Fact{Words: "the cells of the bench file"}
	// Each of these is a gad.Point in words. They count only under BenchSetsPosition.
	SimulatedPosition = Fact{Words: "the simulated position"}
	PositionTolerance = Fact{Words: "the tolerance in degrees"}
)

// The table takes any content. Under these conditions a report is compared with what the bench radiates.
const (
	BenchSetsCells    Name = "the bench sets the cells"
	BenchSetsPosition Name = "the bench sets the position"
)

// WithDefaultReport gives the facts of a report the values that the table itself has.
func WithDefaultReport(f Facts) Facts {
	var all []string
	for _, item := range location.AllItems {
		all = append(all, item.String())
	}
	return f.Set(ReportRequestID).Set(ReportType, string(location.Emergency)).Set(ReportTriggers).
		Set(ReportItems).Set(OptionalReportItems, all...)
}

// locationPart leads from a SIP message to the tables of that part. The message's own table says whether it must be there.
func locationPart(service mc.Service) Rows {
	return Join(Body(Content(service.LocationType()), Report(service)))
}

const currentLocation = "Report/CurrentLocation"

// Report is table 5.5.3.4.1-1 for MCPTT and -2 for MCVideo.
var Report = perService(func(service mc.Service) *Table {
	var v XMLView
	number, schema, semantics := "5.5.3.4.1-2", service.Spec()+" F.3.2", service.Spec()+" F.3.3"
	if service == mc.MCPTT {
		number = "5.5.3.4.1-1"
	}
	path := func(item location.Item) string { return currentLocation + "/" + item.String() }
	value := func(item location.Item, inner string) Selector {
		return v.Wrapped(path(item), inner).Named(item.String() + " " + inner)
	}
	presence := func(item location.Item) Row {
		return Check(v.Occurrences(path(item)), asConfigured(item)).Per(service.LocationClause("3.1"))
	}
	coordinate := path(location.Coordinate)
	longitude, latitude := v.Wrapped(coordinate+"/longitude", "threebytes"), v.Wrapped(coordinate+"/latitude", "threebytes")
	hasCoordinate := If(v.Occurrences(coordinate), Present)
	reportType := v.Attribute("Report", "ReportType").Like(string(location.Emergency), string(location.NonEmergency))

	return &Table{Clause: part1(number), Title: "Location-info (Report from the UE)", Rows: Join(
		xmlRoot(location.Namespace(service), "location-info"),
		Check(v.Occurrences("Configuration"), Absent).Per(schema),
		Check(v.Occurrences("Request"), Absent).Per(schema),
		Check(v.Occurrences("Report"), occursOnce),
		Check(v.Attribute("Report", "ReportID").Named("ReportID"), Sequence(ReportRequestID)),
		Check(reportType.Named("ReportType"), Is(ReportType)),
		schemaOrder(v.Order("Report"), "TriggerId*", "CurrentLocation", "anyExt").Per(schema),
		Check(v.Element("Report/TriggerId"), firedTriggers),
		Check(v.Occurrences(currentLocation), occursOnce),
		schemaOrder(v.Order(currentLocation),
			"CurrentServingEcgi", "NeighbouringEcgi*", "MbmsSaId", "MbsfnArea", "CurrentCoordinate", "anyExt").Per(schema),

		presence(location.ServingEcgi),
		Check(readableECGI(value(location.ServingEcgi, "Ecgi")), cellsOf(ServingCellECGI)).Explain(whichCell).Per(semantics),
		sentEncrypted(v.Encryption(path(location.ServingEcgi))).Per(part1(number+"B")),
		presence(location.NeighbouringEcgi),
		Check(readableECGI(value(location.NeighbouringEcgi, "Ecgi")), cellsOf(NeighbourCellECGIs)).Explain(whichCell).Per(semantics),
		sentEncrypted(v.Encryption(path(location.NeighbouringEcgi))).Per(part1(number+"B")),
		presence(location.MbmsSaID),
		Check(value(location.MbmsSaID, "SaId"), Each(Or(Number(0, 65535), Is("")))).Per(schema),
		sentEncrypted(v.Encryption(path(location.MbmsSaID))).Per(part1(number+"B")),
		presence(location.MbsfnArea),
		Check(value(location.MbsfnArea, "MbsfnAreaId"), Each(Or(Number(0, 255), Is("")))).Per(schema),
		sentEncrypted(v.Encryption(path(location.MbsfnArea))).Per(part1(number+"B")),
		presence(location.Coordinate),
		Rows{
			schemaOrder(v.Order(coordinate), "longitude", "latitude", "anyExt").Per(schema),
			Check(longitude, Number(0, gad.MaxCode)),
			sentEncrypted(v.Encryption(coordinate + "/longitude")).Per(part1(number + "A")),
			Check(latitude, Number(0, gad.MaxCode)),
			sentEncrypted(v.Encryption(coordinate + "/latitude")).Per(part1(number + "A")),
			Check(reportedPosition(latitude, longitude), Each(nearSimulated)).Explain(howFarOff).When(BenchSetsPosition).Per("TS 23.032 6.1"),
		}.When(hasCoordinate),
		encryptedElements(),
	)}
})

var firedTriggers = ListRule(
	func(f *Facts) string {
		if f == nil {
			return ReportTriggers.Words + ", in any order"
		}
		if len(f.List(ReportTriggers)) == 0 {
			return "none"
		}
		return f.Get(ReportTriggers)
	},
	func(got []string, c Context) bool {
		return slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(c.List(ReportTriggers))))
	})

// asConfigured says how often an item may be there. Only a neighbour may be repeated.
func asConfigured(item location.Item) Matcher {
	listed := func(f Facts, items Fact) bool { return slices.Contains(f.List(items), item.String()) }
	often, most := "one", 1
	if item == location.NeighbouringEcgi {
		often, most = "one or more", math.MaxInt
	}
	words := func(f *Facts) string {
		switch {
		case f == nil:
			return often + " if it is configured, or else none"
		case listed(*f, ReportItems):
			return often + ", as configured"
		case listed(*f, OptionalReportItems):
			return often + ", or none"
		}
		return "none"
	}
	return ListRule(words, func(got []string, c Context) bool {
		if len(got) == 0 {
			return !listed(c.Facts, ReportItems)
		}
		return len(got) <= most && (listed(c.Facts, ReportItems) || listed(c.Facts, OptionalReportItems))
	})
}

// readableECGI gives each ECGI as engineers write it, and other text in quotes. Set takes both, and an ECGI as it is sent.
func readableECGI(asSent Selector) Selector {
	field := asSent.Like(string(location.NewPLMN("999", "999").ECGI(1)), "x")
	field.Get = func(s *Subject) ([]string, error) {
		values, err := asSent.Get(s)
		for i, text := range values {
			values[i] = location.ECGI(text).Readable()
		}
		return values, err
	}
	field.Set = func(s *Subject, values []string) error {
		values = slices.Clone(values)
		for i, text := range values {
			if ecgi, isECGI := location.ParseReadable(text); isECGI {
				values[i] = string(ecgi)
			}
		}
		return asSent.Set(s, values)
	}
	return field
}

// cellsOf wants each of the cells and no other, in any order, if the element is there at all.
// The schema lets it be empty.
func cellsOf(cells Fact) Matcher {
	const anyECGI, empty = "6 digits and 28 bits", `""`
	words := func(f *Facts) string {
		switch {
		case f == nil:
			return anyECGI + ", which are those of " + cells.Words + " if " + string(BenchSetsCells)
		case !f.Has(BenchSetsCells):
			return anyECGI
		case len(f.List(cells)) == 0:
			return "none"
		}
		return f.Get(cells)
	}
	return ListRule(words, func(got []string, c Context) bool {
		named := slices.DeleteFunc(slices.Clone(got), func(text string) bool { return text == empty })
		for _, text := range named {
			if _, isECGI := location.ParseReadable(text); !isECGI {
				return false
			}
		}
		if len(got) == 0 || !c.Has(BenchSetsCells) {
			return true
		}
		for _, cell := range c.List(cells) {
			others := slices.DeleteFunc(slices.Clone(named), func(ecgi string) bool { return strings.Contains(cell, ecgi) })
			if len(others) == len(named) {
				return false
			}
			named = others
		}
		return len(named) == 0
	})
}

// reportedPosition selects the point in degrees. There is none unless the rows of both its codes hold.
func reportedPosition(latitude, longitude Selector) Selector {
	code := func(field Selector, s *Subject) (uint32, bool) {
		values, _ := field.Get(s)
		n, err := strconv.ParseUint(strings.Join(values, " "), 10, 24)
		return uint32(n), err == nil
	}
	return Selector{
		Field:   "CurrentCoordinate in degrees",
		Samples: []string{gad.Point{Latitude: -45, Longitude: -45}.String()},
		Get: func(s *Subject) ([]string, error) {
			north, hasNorth := code(latitude, s)
			east, hasEast := code(longitude, s)
			if !hasNorth || !hasEast {
				return nil, nil
			}
			return []string{gad.Decode(north, east).String()}, nil
		},
		Set: func(s *Subject, values []string) error {
			point, err := degreesOf(strings.Join(values, ""))
			if err != nil {
				return err
			}
			north, east := point.Encode()
			if err := latitude.Set(s, []string{fmt.Sprint(north)}); err != nil {
				return err
			}
			return longitude.Set(s, []string{fmt.Sprint(east)})
		},
	}
}

func degreesOf(text string) (p gad.Point, err error) {
	_, err = fmt.Sscanf(text, "%f, %f", &p.Latitude, &p.Longitude)
	return p, err
}

var nearSimulated = Rule(Words("%s within %s", SimulatedPosition, PositionTolerance), func(got string, c Context) bool {
	reported, err := degreesOf(got)
	simulated, _ := degreesOf(c.Get(SimulatedPosition))
	within, _ := degreesOf(c.Get(PositionTolerance))
	latitude, longitude := simulated.Delta(reported)
	return err == nil && math.Abs(latitude) <= within.Latitude && math.Abs(longitude) <= within.Longitude
})

func howFarOff(got string, f Facts) string {
	reported, _ := degreesOf(got)
	simulated, _ := degreesOf(f.Get(SimulatedPosition))
	return fmt.Sprintf("which is %.0f m off", simulated.Distance(reported))
}

func whichCell(got string, f Facts) string {
	if _, isECGI := location.ParseReadable(got); !isECGI || !f.Has(BenchSetsCells) {
		return ""
	}
	for _, cell := range f.List(BenchCellECGIs) {
		if strings.Contains(cell, got) {
			return "which is " + cell[strings.LastIndexByte(cell, '['):]
		}
	}
	return "which is no cell of the bench file"
}
