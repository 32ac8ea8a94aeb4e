// Package smbv is a virtual R&S SMBV100B with its GNSS option.
package smbv

import (
	"strconv"
	"strings"
	"time"

	"mcxbench/internal/virtual/air"
	scpi "mcxbench/internal/virtual/scpiserver"
	"mcxbench/internal/wire/gad"
)

// Instrument is the virtual generator.
type Instrument struct {
	scpi.Server
	setup   air.SkySetup
	hasK109 bool

	gnssSettings
	files           map[string]string
	running, output bool
	started         time.Time // when the signals begin, which is some time after the command
	steered         *hilPosition
}

type gnssSettings struct {
	mode, trigger, receiver, location    string
	frame, format, timeBasis, endOfRoute string
	hilInterface                         string
	gps, smooth                          bool
	coordinates, date, time              [3]float64
	level                                float64
	file                                 string
	waypoints                            []gad.Point
	resolution                           time.Duration
}

var presetValues = gnssSettings{
	mode: "TRAC", trigger: "AUTO", receiver: "STAT", location: "User Defined", frame: "WGS84", format: "DEC",
	hilInterface: "UDP", timeBasis: "UTC", endOfRoute: "CYCL", gps: true, date: [3]float64{2014, 2, 19}, level: -120,
}

// coordinateRanges are those of longitude, latitude and altitude.
var coordinateRanges = [][2]float64{{-180, 180}, {-90, 90}, {-10e3, 50e6}}

// Start serves a generator in its preset state. Option K109 is the real-time interface.
func Start(setup air.SkySetup, hasK109 bool) (*Instrument, error) {
	g := &Instrument{setup: setup, hasK109: hasK109, gnssSettings: presetValues, files: map[string]string{}}
	const gnss = "SOURce1:BB:GNSS:"
	const place = gnss + "RECeiver:V1:LOCation:"
	flag := func(header string, v *bool) scpi.Command { return scpi.Bool(header, v, "1", "0") }
	// The documentation does not say which of these a running simulation survives, so it survives none.
	commands := []scpi.Command{
		scpi.Event(gnss+"PRESet", func() { g.gnssSettings = presetValues }),
		scpi.Enum(gnss+"TMODe", &g.mode, "NAVigation", "TRACking", "SINGle"),
		flag(gnss+"SYSTem:GPS:STATe", &g.gps),
		scpi.Enum(gnss+"TRIGger:SEQuence", &g.trigger, "AUTO", "RETRigger", "AAUTo", "ARETrigger", "SINGle"),
		scpi.Value(gnss+"RECeiver:V1:POSition", &g.receiver, g.parseReceiver, func(s string) string { return s }),
		scpi.Enum(gnss+"RECeiver:V1:HIL:ITYPe", &g.hilInterface, "SCPI", "UDP").If(g.needK109),
		scpi.String(place+"SELect", &g.location),
		scpi.Enum(place+"COORdinates:RFRame", &g.frame, "WGS84", "PZ90"),
		scpi.Enum(place+"COORdinates:FORMat", &g.format, "DECimal", "DMS"),
		scpi.Numbers(place+"COORdinates:DECimal:WGS", g.coordinates[:], coordinateRanges...),
		scpi.Value(place+"WAYPoints:FILE", &g.file, g.loadWaypoints, scpi.Quoted),
		scpi.Enum(place+"WAYPoints:ROMode", &g.endOfRoute, "CYCLic", "RTRip", "OWAY"),
		flag(place+"SMOVement", &g.smooth),
		scpi.Enum(gnss+"TIME:STARt:TBASis", &g.timeBasis, "UTC", "GPS", "GST", "GLO", "BDT", "NAV"),
		scpi.Numbers(gnss+"TIME:STARt:DATE", g.date[:], [2]float64{1980, 9999}, [2]float64{1, 12}, [2]float64{1, 31}),
		scpi.Numbers(gnss+"TIME:STARt:TIME", g.time[:], [2]float64{0, 23}, [2]float64{0, 59}, [2]float64{0, 59.999}),
		flag(gnss+"STATe", &g.running),
	}
	for i, c := range commands {
		commands[i] = c.Then(g.restart)
	}
	return g, g.Start("Rohde&Schwarz,SMBV100B,virtual,mcxbench", append(commands,
		scpi.Number(gnss+"POWer:REFerence", &g.level, -145, 20),
		flag("OUTPut1[:STATe]", &g.output),
		scpi.Command{Header: gnss + "TRIGger:RMODe", Query: g.runningMode},
		scpi.Command{Header: gnss + "RT:HWTime", Query: g.hardwareTime},
		scpi.Command{Header: gnss + "RT:RECeiver:V1:HILPosition:MODE:A", Set: g.steer},
		scpi.Command{Header: "MMEMory:DATA", Set: g.store},
	))
}

func (g *Instrument) restart() {
	g.started, g.steered = g.setup.Clock.Now().Add(g.setup.Pace.GeneratorStart), nil
}

func (g *Instrument) elapsed() time.Duration { return g.setup.Clock.Now().Sub(g.started) }

func (g *Instrument) simulating() bool {
	stopped := g.setup.StopAfter > 0 && g.elapsed() >= g.setup.StopAfter
	return g.running && g.trigger == "AUTO" && g.elapsed() >= 0 && !stopped
}

func (g *Instrument) runningMode() string {
	if g.simulating() {
		return "RUN"
	}
	return "STOP"
}

func (g *Instrument) hardwareTime() string {
	return strconv.FormatFloat(max(g.elapsed(), 0).Seconds(), 'f', 3, 64)
}

func (g *Instrument) store(args []string) error {
	if err := scpi.Count(args, 2); err != nil {
		return err
	}
	name, err := scpi.ParseString(args[0])
	if err == nil {
		g.files[name] = args[1]
	}
	return err
}

// loadWaypoints reads "RESOLUTION: <ms>" and then rows of longitude, latitude and altitude.
func (g *Instrument) loadWaypoints(arg string) (string, error) {
	name, err := scpi.ParseString(arg)
	content, found := g.files[name]
	if err != nil || !found {
		return "", scpi.ErrNoFile
	}
	first, rows, _ := strings.Cut(content, "\n")
	ms, err := scpi.ParseNumber(strings.TrimSpace(strings.TrimPrefix(first, "RESOLUTION:")), 1, 1e6)
	if err != nil {
		return "", err
	}
	var waypoints []gad.Point
	for row := range strings.FieldsSeq(rows) {
		var p [3]float64
		if err := scpi.Numbers("", p[:], coordinateRanges...).Set(strings.Split(row, ",")); err != nil {
			return "", err
		}
		waypoints = append(waypoints, gad.Point{Longitude: p[0], Latitude: p[1]})
	}
	g.waypoints, g.resolution = waypoints, time.Duration(ms)*time.Millisecond
	return name, nil
}

// OnAirSince implements air.Sky.
func (g *Instrument) OnAirSince() time.Time {
	g.Lock()
	defer g.Unlock()
	return g.started
}

// Fix implements air.Sky.
func (g *Instrument) Fix() (gad.Point, bool) {
	g.Lock()
	defer g.Unlock()
	if !g.simulating() || !g.output || !g.gps || g.mode != "NAV" || g.level < air.Sensitivity {
		return gad.Point{}, false
	}
	if g.steered != nil {
		return g.steered.at(g.elapsed()), true
	}
	if g.receiver != "MOV" {
		return gad.Point{Longitude: g.coordinates[0], Latitude: g.coordinates[1]}, true
	}
	last := len(g.waypoints) - 1
	if last < 1 {
		return gad.Point{}, false
	}
	t, length := g.elapsed(), time.Duration(last)*g.resolution
	switch g.endOfRoute {
	case "CYCL":
		t %= length
	case "RTR":
		t = length - (t%(2*length) - length).Abs()
	}
	i := int(t / g.resolution)
	if i >= last {
		return g.waypoints[last], true
	}
	return g.waypoints[i].Towards(g.waypoints[i+1], float64(t%g.resolution)/float64(g.resolution)), true
}
