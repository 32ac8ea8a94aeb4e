package doctor

import (
	"mcxbench/atcmd"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/station"
)

// Foresee tells from the settings alone which cases would be skipped. It opens no device and takes no lock.
func Foresee(s *settings.Settings, cases []*engine.Case) (prospects []Prospect) {
	c := station.NewClock(s.WhollyVirtual())
	st := station.New(station.Config{
		Settings: s,
		Clock:    c,
		Record:   record.New(c),
		Person:   func() mmi.Driver { return absentPerson{} },
	})
	rig := asDeclared(st)
	for _, one := range cases {
		prospects = append(prospects, obstacles(one, rig))
	}
	return prospects
}

// asDeclared is the rig as the bench file has it, whether or not its devices are open.
func asDeclared(st *station.Station) *engine.Rig {
	rig := *st.Rig
	if rig.Modem == nil && rig.Settings.UE.AT.Port != settings.None {
		rig.Modem = &atcmd.Modem{}
	}
	ue := rig.Settings.UE
	onVirtualPhone := ue.MMI.Driver == settings.Android && ue.AT.Port == settings.Virtual
	if (ue.MMI.Driver == settings.Virtual || onVirtualPhone) && !st.HasVirtualHandset() {
		rig.MMI = virtualUser{}
	}
	return &rig
}

// virtualUser stands for a virtual handset that has not started. That follows names, and no other words.
type virtualUser struct{ mmi.Nobody }

func (virtualUser) Can(r mmi.Request) bool { return r.Name != "" }

func obstacles(c *engine.Case, rig *engine.Rig) Prospect {
	if denial := rig.Settings.PICS.Denies(c.OnlyIf); denial != nil {
		return Prospect{NotApplicable: denial.String()}
	}
	return Prospect{Lacks: c.Lacks(rig)}
}
