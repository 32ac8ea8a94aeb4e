package scenarios

import (
	"mcxbench/internal/engine"
	"mcxbench/internal/settings"
)

// need is met or not by the settings alone, so it can be asked of a rig that has nothing open.
func need(what string, met func(*settings.Settings) bool) engine.Need {
	return engine.Need{What: what, Met: func(r *engine.Rig) bool { return met(r.Settings) }}
}

// needOfCells asks nothing of a bench that has no cell simulator; needCells does that.
func needOfCells(what string, met func(*settings.Settings) bool) engine.Need {
	return need(what, func(s *settings.Settings) bool { return s.Cells.Driver == settings.None || met(s) })
}

// What procedures need of a bench.
var (
	needCells = need("a cell simulator (cells.driver)", func(s *settings.Settings) bool { return s.Cells.Driver != settings.None })
	needGNSS  = need("a GNSS generator (gnss.driver) that can move the receiver (gnss.move)", func(s *settings.Settings) bool { return s.GNSSCapabilities().Move })

	needTwoCells = needOfCells("a second cell (cells.driver, cells.second_cell, cells.cmw500.instances)", func(s *settings.Settings) bool {
		return s.CellCapabilities().SecondCell
	})
	needCellIdentities = needOfCells("known cell identities (a driver that sets them, or cells.preset once they are set on the instrument)", func(s *settings.Settings) bool {
		return s.CellCapabilities().Identity || s.Cells.Preset
	})
	needRRCRelease = needOfCells("a way to release the RRC connection (cells.driver)", func(s *settings.Settings) bool {
		return s.CellCapabilities().ReleaseRRC
	})

	needCellInHandset = need("virtual cells, the only ones that the virtual handset hears", func(s *settings.Settings) bool {
		return s.UE.AT.Port != settings.Virtual || s.Cells.Driver == settings.Virtual
	})
	needFixInHandset = need("a virtual GNSS generator, the only one that the virtual handset hears", func(s *settings.Settings) bool {
		return s.UE.AT.Port != settings.Virtual || s.GNSS.Driver == settings.Virtual
	})
)
