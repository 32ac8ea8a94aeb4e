package runner

import (
	"mcxbench/internal/engine"
	"mcxbench/internal/record"
)

// draftSuffix marks the case that keeps an earlier text, once the plain ID has moved on to a later one.
const draftSuffix = "-draft"

func editionsOf(cases []*engine.Case) map[string]string {
	editions := map[string]string{}
	for _, c := range cases {
		editions[c.ID] = c.Source.Edition
	}
	return editions
}

// keepEditions gives a resumed run the texts that it began with, so that the attempts at one ID stay comparable.
// A plan names a built-in case by its ID alone, and that may follow a later edition by now. The plans of the first
// release name no editions; their texts are the drafts. The workers of a queue choose by the ID, so it is left alone.
func (p *storedPlan) keepEditions(cases []*engine.Case, choose Choose) {
	if p.Queue != nil {
		return
	}
	for i, c := range cases {
		began, named := p.Editions[c.ID]
		if c.Source.Origin != record.From3GPP || named && began == c.Source.Edition {
			continue
		}
		drafts, err := choose(c.ID + draftSuffix)
		if err == nil && (!named || drafts[0].Source.Edition == began) {
			draft := *drafts[0]
			draft.ID = c.ID
			cases[i] = &draft
		}
	}
	p.Editions = editionsOf(cases)
}
