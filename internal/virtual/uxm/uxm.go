// Package uxm is a virtual Keysight UXM. It knows only the commands that are documented for it.
package uxm

import (
	"fmt"
	"strconv"

	"mcxbench/internal/virtual/air"
	scpi "mcxbench/internal/virtual/scpiserver"
)

// Instrument is the virtual UXM.
type Instrument struct {
	scpi.Server
	*air.Site
}

// Start serves a UXM whose CELL1, CELL2 and so on have the identities of the setup.
func Start(setup air.Setup) (*Instrument, error) {
	box := &Instrument{}
	box.Site = air.NewSite(setup, &box.Mutex)
	levels := make([]float64, len(box.Stations)) // they take effect at APPLY
	commands := []scpi.Command{scpi.Event("BSE:CONFig:LTE:APPLY", func() {
		for i, station := range box.Stations {
			station.Level = levels[i]
		}
	})}
	for i, station := range box.Stations {
		station.Level, levels[i] = -140, -140
		commands = append(commands, cellCommands(fmt.Sprintf("LTE:CELL%d", i+1), station, &levels[i])...)
	}
	return box, box.Start("Keysight Technologies,UXM,virtual,mcxbench", commands)
}

// cellCommands hold the radio settings to TS 36.101, since the instrument's own ranges are not known.
func cellCommands(cell string, station *air.Station, level *float64) []scpi.Command {
	conf := "BSE:CONFig:" + cell
	duplex, bandwidth, band, active := "FDD", "BW10", 1, false
	off := func() error {
		if station.On() {
			return scpi.ErrConflict
		}
		return nil
	}
	return []scpi.Command{
		scpi.Enum(conf+":DUPLEX:MODe", &duplex, "FDD", "TDD").If(off),
		scpi.Integer(conf+":BAND", &band, 1, 256).If(off),
		scpi.Integer(conf+":DL:CHANnel", &station.EARFCN, 0, 262143).If(off),
		scpi.Enum(conf+":DL:BW", &bandwidth, "BW1.4", "BW3", "BW5", "BW10", "BW15", "BW20").If(off),
		scpi.Value(conf+":DL:POWer:EPRE", level, func(arg string) (float64, error) { return scpi.ParseNumber(arg, -200, 0) },
			func(dBm float64) string { return strconv.FormatFloat(dBm, 'f', 2, 64) }),
		scpi.Bool(conf+":ACTive[:STATe]", &active, "1", "0").Then(func() { station.Switch(active) }),
		scpi.Event("BSE:FUNCtion:"+cell+":RELease:SEND", station.Release),
		{Header: "BSE:STATus:" + cell, Query: func() string {
			switch {
			case station.HasConnection():
				return "CONN"
			case station.On():
				return "IDLE"
			}
			return "OFF"
		}},
	}
}
