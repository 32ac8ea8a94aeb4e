// Package engine runs one case on an open bench and decides who is to blame when a step does not hold.
package engine

import (
	"context"
	"slices"

	"mcxbench/atcmd"
	"mcxbench/cells"
	"mcxbench/gnsssim"
	"mcxbench/instruments"
	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
)

// The steps that frame every case.
const (
	Preamble  = "preamble"
	Postamble = "postamble"
)

// Rig is the open devices of one bench. Modem, Cells and GNSS are nil where the bench has none.
type Rig struct {
	Settings *settings.Settings
	Clock    clock.Clock
	Record   *record.Recorder
	SS       *ss.Server
	Inbox    *Inbox
	Modem    *atcmd.Modem
	Cells    cells.Simulator
	GNSS     gnsssim.Generator
	MMI      mmi.Driver
	Air      *Air
	// SCPI holds the sessions of Cells and GNSS by their roles, for the raw commands of a case.
	SCPI map[string]*instruments.Session
}

// Cell is a cell of the bench file, as its simulator takes it.
func (r *Rig) Cell(number int, level float64) cells.Cell {
	all, c := r.Settings.Cells, r.Settings.Cells.Cell(number)
	return cells.Cell{
		Number: number, MCC: string(c.MCC), MNC: string(c.MNC), TAC: c.TAC, ECI: c.ECI, PCI: c.PCI,
		Band: all.Band, EARFCN: all.EARFCN, Bandwidth: all.Bandwidth, Level: level,
	}
}

// Case is a case that is ready to run.
type Case struct {
	ID, Title string
	Source    record.Source
	Purposes  []int
	// PurposeTexts are the Purposes in words.
	PurposeTexts map[int]string
	// OnlyIf are the PICS items without which the case does not apply.
	OnlyIf []settings.PICSItem
	Needs  []Need
	// Files holds the path of each file that the case names, by that name.
	Files map[string]string
	// Steps returns the steps of one attempt, the Preamble first.
	Steps func(*Attempt) []Step
}

// Start names the case as the record does.
func (c *Case) Start() record.CaseStart {
	return record.CaseStart{ID: c.ID, Title: c.Title, Source: c.Source, PurposeTexts: c.PurposeTexts}
}

// Lacks lists the needs that the rig does not meet, each once. A case that does not apply needs nothing.
func (c *Case) Lacks(rig *Rig) (lacks []string) {
	if rig.Settings.PICS.Denies(c.OnlyIf) != nil {
		return nil
	}
	for _, need := range c.Needs {
		if !need.Met(rig) && !slices.Contains(lacks, need.What) {
			lacks = append(lacks, need.What)
		}
	}
	return lacks
}

// Need is something that a bench must have for a case.
type Need struct {
	What string
	Met  func(*Rig) bool
}

// Step is a row of a case's table. It is checked if it has purposes.
type Step struct {
	Label, Text string
	Clause      string // that the case cites for it; may be empty
	Purposes    []int
	// Run returns nil, one of this package's outcomes, or an error of the bench.
	Run func(context.Context) error
}
