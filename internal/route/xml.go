package route

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// element is an XML element whose end has been read.
type element struct {
	xml.StartElement
	parent         string
	text           []byte
	line, textLine int
}

func (e *element) attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e *element) blame(err error) error {
	if err == nil {
		return nil
	}
	return lineError{e.line, fmt.Errorf("%s: %w", e.Name.Local, err)}
}

// readXML goes by local names, so that every version of GPX and KML is read.
func readXML(text string, found *candidates) error {
	d := xml.NewDecoder(strings.NewReader(text))
	d.CharsetReader = func(_ string, converted io.Reader) (io.Reader, error) { return converted, nil }
	formats := map[string]func(*element) error{"gpx": (&gpx{found: found}).take, "kml": (&kml{found: found}).take}
	var open []*element
	for {
		line, _ := d.InputPos()
		token, err := d.Token()
		var syntax *xml.SyntaxError
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.As(err, &syntax):
			return lineError{syntax.Line, fmt.Errorf("the XML is not well-formed: %.100s", syntax.Msg)}
		case err != nil:
			return lineError{line, err}
		}
		switch t := token.(type) {
		case xml.StartElement:
			e := &element{StartElement: t, line: line}
			e.textLine, _ = d.InputPos()
			switch {
			case len(open) == MaxDepth:
				return lineError{line, fmt.Errorf("elements nest deeper than %d", MaxDepth)}
			case len(open) > 0:
				e.parent = open[len(open)-1].Name.Local
			case formats[t.Name.Local] == nil:
				return lineError{line, fmt.Errorf("the root element is %.40q, not gpx or kml", t.Name.Local)}
			}
			open = append(open, e)
		case xml.CharData:
			if n := len(open); n > 0 {
				open[n-1].text = append(open[n-1].text, t...)
			}
		case xml.EndElement:
			if err := formats[open[0].Name.Local](open[len(open)-1]); err != nil {
				return err
			}
			open = open[:len(open)-1]
		}
	}
}

// gpxPoints are the points of tracks, of routes, and waypoints, best first.
var gpxPoints = []string{"trkpt", "rtept", "wpt"}

type gpx struct {
	found *candidates
	// Of the point that is open:
	heights Point
	noFix   bool
}

func (g *gpx) take(e *element) error {
	switch name, inPoint := e.Name.Local, slices.Contains(gpxPoints, e.parent); {
	case inPoint && name == "ele":
		return e.blame(g.heights.setAltitude(string(e.text)))
	case inPoint && name == "geoidheight":
		return e.blame(g.heights.raise("height", string(e.text)))
	case inPoint && name == "fix":
		g.noFix = strings.TrimSpace(string(e.text)) == "none"
	case slices.Contains(gpxPoints, name) && g.noFix:
		*g = gpx{found: g.found}
	case slices.Contains(gpxPoints, name):
		p, err := position(e.attribute("lat"), e.attribute("lon"))
		if g.heights.HasAltitude {
			p.Altitude, p.HasAltitude = g.heights.Altitude, true
		}
		g.heights = Point{}
		g.found.add(slices.Index(gpxPoints, name), e.line, p)
		return e.blame(err)
	}
	return nil
}

// kmlShapes are the geometries that make a path, best first. The rings of polygons do not.
var kmlShapes = []string{"Track", "LineString", "Point"}

// kmlTuple allows spaces around the commas, which KML forbids and Google Earth takes.
var kmlTuple = regexp.MustCompile(`[^\s,]*(?:\s*,\s*[^\s,]*)+|[^\s,]+`)

type kml struct {
	found *candidates
	// Of the shape that is open:
	points   []Point
	lines    []int
	absolute bool
}

func (k *kml) take(e *element) error {
	switch name, text := e.Name.Local, string(e.text); {
	case slices.Contains(kmlShapes, name):
		for i, p := range k.points {
			if !k.absolute { // the other modes count from the ground, whose height is unknown
				p.Altitude, p.HasAltitude = 0, false
			}
			k.found.add(slices.Index(kmlShapes, name), k.lines[i], p)
		}
		*k = kml{found: k.found}
	case !slices.Contains(kmlShapes, e.parent):
	case name == "altitudeMode":
		k.absolute = strings.TrimSpace(text) == "absolute"
	case name == "coord" && strings.TrimSpace(text) != "":
		return k.tuple(e.line, strings.Fields(text))
	case name == "coordinates":
		for line := e.textLine; ; {
			at := kmlTuple.FindStringIndex(text)
			if at == nil {
				break
			}
			line += strings.Count(text[:at[0]], "\n")
			tuple := text[at[0]:at[1]]
			if err := k.tuple(line, strings.SplitN(tuple, ",", 4)); err != nil {
				return err
			}
			text, line = text[at[1]:], line+strings.Count(tuple, "\n")
		}
	}
	return nil
}

func (k *kml) tuple(line int, values []string) error {
	if len(values) != 2 && len(values) != 3 {
		return lineError{line, fmt.Errorf("%.60q is not a longitude, a latitude and perhaps an altitude, with decimal points", strings.Join(values, ","))}
	}
	p, err := position(values[1], values[0])
	if err = cmp.Or(err, p.setAltitude(strings.Join(values[2:], ""))); err != nil {
		return lineError{line, fmt.Errorf("%w; in KML the longitude comes first", err)}
	}
	k.points, k.lines = append(k.points, p), append(k.lines, line)
	return nil
}
