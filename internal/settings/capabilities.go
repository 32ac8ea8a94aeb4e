package settings

import (
	"fmt"

	"mcxbench/internal/driver"
)

// CellCapabilities are those of the driver, less what the bench file says that the instrument lacks.
func (s *Settings) CellCapabilities() (can driver.CellCapabilities) {
	switch kind := s.CellsKind(); {
	case s.Cells.Commands != nil:
		can = s.Cells.Commands.Capabilities()
	case kind == CMW500:
		can = driver.CMW500
		can.SecondCell = s.Cells.CMW500.Instances > 1
	case kind == Amarisoft:
		can = driver.Amarisoft
	case kind == Manual:
		can = driver.ManualCells
	}
	can.SecondCell = can.SecondCell && s.Cells.SecondCell
	return can
}

// GNSSCapabilities are those of the driver, less what the bench file says that the instrument lacks.
func (s *Settings) GNSSCapabilities() (can driver.GNSSCapabilities) {
	switch kind := s.GNSSKind(); {
	case s.GNSS.Commands != nil:
		can = s.GNSS.Commands.Capabilities()
	case kind == Manual:
		can = driver.ManualGNSS
	case kind != None:
		can = driver.SMBV
	}
	can.Move = can.Move && s.GNSS.Move
	return can
}

// CellIdentitiesKnown reports whether the cells have the identities of the bench file.
func (s *Settings) CellIdentitiesKnown() bool {
	can := s.CellCapabilities()
	return can.Identity || can.ReadsIdentity || s.Cells.Preset
}

// CellsSetByHand reports whether the cells have the identities of the bench file on a person's word.
func (s *Settings) CellsSetByHand() bool {
	return s.CellsKind() == Manual || s.Cells.Preset && !s.CellCapabilities().Identity
}

// DriverDeviations lists what the drivers leave unchecked.
func (s *Settings) DriverDeviations() []string {
	cells, gnss := s.CellCapabilities(), s.GNSSCapabilities()
	var list []string
	add := func(section, name string, holds bool, text string) {
		if holds && name != None {
			list = append(list, fmt.Sprintf("%s.driver=%s: %s", section, name, text))
		}
	}
	const byHand = "the identities of the cells were set by hand, and are taken on trust"
	if s.Cells.Preset && s.CellsSetByHand() {
		list = append(list, "cells.preset=true: "+byHand)
	}
	add("cells", s.Cells.Driver, !s.Cells.Preset && s.CellsSetByHand(), byHand)
	add("cells", s.Cells.Driver, !s.CellIdentitiesKnown(), "the identities of the cells are as on the instrument")
	add("cells", s.Cells.Driver, !cells.Level, "the level of the cell is as on the instrument")
	add("cells", s.Cells.Driver, !cells.Watch, "a cell that drops out is not noticed")
	add("gnss", s.GNSS.Driver, s.GNSSKind() == Manual, "the position was set by hand, and is taken on trust")
	add("gnss", s.GNSS.Driver, !gnss.Level, "the level of the satellites is as on the instrument")
	add("gnss", s.GNSS.Driver, !gnss.Watch, "a simulation that stops is not noticed")
	return list
}
