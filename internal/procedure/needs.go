package procedure

import (
	"mcxbench/internal/engine"
	"mcxbench/internal/settings"
)

// Need is met or not by the settings alone, so it can be asked of a rig that has nothing open.
func Need(what string, met func(*settings.Settings) bool) engine.Need {
	return engine.Need{What: what, Met: func(r *engine.Rig) bool { return met(r.Settings) }}
}

// NeedOfCells asks nothing of a bench that has no cell simulator; needCells does that.
func NeedOfCells(what string, met func(*settings.Settings) bool) engine.Need {
	return Need(what, func(s *settings.Settings) bool { return s.Cells.Driver == settings.None || met(s) })
}

// What procedures need of a bench.
var (
	NeedCells = Need("a cell simulator (cells.driver)", func(s *settings.Settings) bool { return s.Cells.Driver != settings.None })
	NeedGNSS  = Need("a GNSS generator (gnss.driver) that can move the receiver (gnss.move)", func(s *settings.Settings) bool { return s.GNSSCapabilities().Move })

	NeedTwoCells = NeedOfCells("a second cell (cells.driver, cells.second_cell, cells.cmw500.instances)", func(s *settings.Settings) bool {
		return s.CellCapabilities().SecondCell
	})
	NeedCellIdentities = NeedOfCells("known cell identities (a driver that sets them, or cells.preset once they are set on the instrument)", func(s *settings.Settings) bool {
		return s.CellIdentitiesKnown()
	})
	NeedRRCRelease = NeedOfCells("a way to release the RRC connection (cells.driver)", func(s *settings.Settings) bool {
		return s.CellCapabilities().ReleaseRRC
	})

	NeedCellInHandset = Need("virtual cells, the only ones that the virtual handset hears", func(s *settings.Settings) bool {
		return s.UE.AT.Port != settings.Virtual || s.Cells.Driver == settings.Virtual
	})
	NeedFixInHandset = Need("a virtual GNSS generator, the only one that the virtual handset hears", func(s *settings.Settings) bool {
		return s.UE.AT.Port != settings.Virtual || s.GNSS.Driver == settings.Virtual
	})
)
