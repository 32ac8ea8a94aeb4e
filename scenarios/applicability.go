package scenarios

import (
	"context"
	"slices"
	"strings"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/mc"
)

// picsItems must all be true for a case or a step to apply.
type picsItems []settings.PICSItem

func (items picsItems) String() string {
	var names []string
	for _, item := range items {
		names = append(names, string(item))
	}
	return strings.Join(names, " and ")
}

// onlyIf is the case's condition in TS 36.579-4 clause 4.
func (c *Case) onlyIf() picsItems {
	client := settings.ClientOf(c.file.Service)
	others := slices.DeleteFunc(slices.Clone(c.file.OnlyIf), func(item settings.PICSItem) bool { return item == client })
	return append(picsItems{client}, others...)
}

func (s step) describe() string {
	text := procedure.Describe(s.procedure)
	if len(s.OnlyIf) > 0 {
		text += ", if " + s.OnlyIf.String()
	}
	return text
}

// needs are met by any bench on which the step does not apply.
func (s step) needs() (needs []engine.Need) {
	p, demands := s.procedure.(procedure.Demanding)
	if !demands {
		return nil
	}
	for _, need := range p.Needs() {
		met := func(rig *engine.Rig) bool { return rig.Settings.PICS.Denies(s.OnlyIf) != nil || need.Met(rig) }
		needs = append(needs, engine.Need{What: need.What, Met: met})
	}
	return needs
}

// inService counts only what the user can do with the client of that service.
func inService(need engine.Need, service mc.Service) engine.Need {
	met := func(rig *engine.Rig) bool {
		narrowed := *rig
		narrowed.MMI = serviceUser{rig.MMI, service}
		return need.Met(&narrowed)
	}
	return engine.Need{What: need.What, Met: met}
}

type serviceUser struct {
	mmi.Driver
	service mc.Service
}

func (u serviceUser) Can(r mmi.Request) bool {
	r.Service = u.service
	return u.Driver.Can(r)
}

// run runs the step if it applies, and then, if it is not nil, what must follow it either way.
func (s step) run(ctx context.Context, session *procedure.Session, then func(*procedure.Session) error) error {
	var left error
	if denial := session.Settings.PICS.Denies(s.OnlyIf); denial != nil {
		left = engine.NotPerformed("%v", denial)
	} else if err := session.Run(ctx, s.procedure); err != nil {
		return err
	}
	if then != nil {
		if err := then(session); err != nil {
			return err
		}
	}
	return left
}
