package scenarios

import (
	"mcxbench/internal/engine"
	"mcxbench/internal/settings"
)

func virtualHandset(r *engine.Rig) bool { return r.Settings.UE.AT.Port == settings.Virtual }

// What procedures need of a bench.
var (
	needCells    = engine.Need{What: "a cell simulator (cells.driver)", Met: func(r *engine.Rig) bool { return r.Cells != nil }}
	needGNSS     = engine.Need{What: "a GNSS generator (gnss.driver)", Met: func(r *engine.Rig) bool { return r.GNSS != nil }}
	needTwoCells = engine.Need{What: "a second cell (cells.cmw500.instances)", Met: func(r *engine.Rig) bool {
		return r.Cells == nil || r.Settings.Cells.CMW500.Instances > 1
	}}
	needCellInHandset = engine.Need{What: "virtual cells, the only ones that the virtual handset hears", Met: func(r *engine.Rig) bool {
		return !virtualHandset(r) || r.Settings.Cells.Driver == settings.Virtual
	}}
	needFixInHandset = engine.Need{What: "a virtual GNSS generator, the only one that the virtual handset hears", Met: func(r *engine.Rig) bool {
		return !virtualHandset(r) || r.Settings.GNSS.Driver == settings.Virtual
	}}
)
