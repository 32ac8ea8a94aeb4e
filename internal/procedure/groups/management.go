package groups

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"

	"mcxbench/internal/csc"
	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/startup"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
)

// atGMS marks the procedures that change what the group management server holds.
type atGMS struct{}

func (atGMS) Needs() []engine.Need { return []engine.Need{startup.NeedServers} }

func (atGMS) Leaves(c *procedure.Postconditions) { c.Lasting = "a change of the groups" }

// groupCreation is procedure 5.3.26 of TS 36.579-1.
type groupCreation struct {
	procedure.Expects
	atGMS
}

func (p *groupCreation) Describe() string { return "The client creates group B by HTTP PUT (5.3.26)" }

func (p *groupCreation) Run(ctx context.Context, s *procedure.Session) error {
	return expectAtGMS(ctx, s, csc.GroupCreation, "HTTP PUT", defaults.HTTPPut(s.Service))
}

// temporaryGroupCreation is procedure 5.3.27.
type temporaryGroupCreation struct {
	procedure.Expects
	atGMS
}

func (p *temporaryGroupCreation) Describe() string {
	return "The client combines groups A and B into group T by HTTP POST (5.3.27)"
}

func (p *temporaryGroupCreation) Run(ctx context.Context, s *procedure.Session) error {
	return expectAtGMS(ctx, s, csc.TemporaryGroupCreation, "HTTP POST", defaults.HTTPPost(s.Service))
}

// temporaryGroupTearDown is procedure 5.3.28.
type temporaryGroupTearDown struct {
	procedure.Expects
	atGMS
}

func (p *temporaryGroupTearDown) Describe() string {
	return "The client tears down group T by HTTP DELETE (5.3.28)"
}

func (p *temporaryGroupTearDown) Run(ctx context.Context, s *procedure.Session) error {
	return expectAtGMS(ctx, s, csc.TemporaryGroupTearDown, "HTTP DELETE", defaults.HTTPDelete)
}

// temporaryGroupNotification is procedure 5.3.22, which has no verdict.
type temporaryGroupNotification struct {
	atGMS
	TornDown bool `key:"torn_down"`
}

func (p *temporaryGroupNotification) Describe() string {
	if p.TornDown {
		return "The SS announces that group A has left group T; the client takes its document and keys (5.3.22)"
	}
	return "The SS announces that group A is in group T; the client takes its document and keys (5.3.22)"
}

func (p *temporaryGroupNotification) Run(ctx context.Context, s *procedure.Session) error {
	return startup.AnnounceRegrouping(ctx, s, !p.TornDown)
}

// expectAtGMS judges a request that the GMS has answered by itself.
func expectAtGMS(ctx context.Context, s *procedure.Session, step csc.Step, what string, table *template.Table) error {
	first := func(fits func(ss.Progress) bool) *ss.Progress {
		requests := startup.HTTPSince(s, s.Stimulus())
		if i := slices.IndexFunc(requests, fits); i >= 0 {
			return &requests[i]
		}
		return nil
	}
	// A client may ask again with a new token, or with the ID that the GMS has offered.
	isProposal := func(p ss.Progress) bool { return p.Step == step && errors.Is(p.Problem, csc.ErrGroupID) }
	isLastWord := func(p ss.Progress) bool {
		return p.Step == step && !isProposal(p) && !errors.Is(p.Problem, csc.ErrExpired)
	}
	due := s.Due()
	if _, err := due.Await(ctx, what, func() bool { return first(isLastWord) != nil }); err != nil {
		return err
	}
	proposal := first(isProposal)
	request := cmp.Or(first(isLastWord), proposal, first(mayBeForGroups))
	if request == nil {
		return due.Missed(what)
	}
	due.Came(cmp.Or(proposal, request).At)
	s.NextMark = request.At
	if step == csc.TemporaryGroupCreation {
		procedure.State[state](s).groupTPaths = []string{request.HTTP.URL.Path}
	}

	judge := func(r *csc.Request, name string, refusal error) error {
		m := startup.GMSMessage(s, r, table)
		m.Name, m.Refusal, m.Facts = name, refusal, withGroups(s, m.Facts)
		return s.Judge(m)
	}
	if proposal != nil && proposal != request {
		if err := judge(proposal.HTTP, "the first "+what, nil); err != nil {
			return err
		}
	}
	return judge(request.HTTP, "the "+what, request.Problem)
}

// mayBeForGroups is true of a request that a step judges when nothing better has come.
func mayBeForGroups(p ss.Progress) bool {
	ofGroups := []csc.Step{csc.GroupCreation, csc.TemporaryGroupCreation, csc.TemporaryGroupTearDown}
	isStray := p.Step == "" && p.Problem != nil && p.HTTP.Method != http.MethodGet
	return isStray || slices.Contains(ofGroups, p.Step)
}

func withGroups(s *procedure.Session, f template.Facts) template.Facts {
	peers := s.Peers()
	groupTIn := func(folders []string) (paths []string) {
		for _, folder := range folders {
			paths = append(paths, folder+string(peers.GroupT))
		}
		return paths
	}
	creation, byID := s.SS.Core.GroupFolders()
	return f.With(defaults.TempGroup).
		Set(defaults.UserD, string(peers.UserD)).
		Set(defaults.GroupB, string(peers.GroupB)).
		Set(defaults.CreationFolder, creation...).
		Set(defaults.TemporaryGroupPath, groupTIn(creation)...).
		Set(defaults.TemporaryGroupURIs, append(groupTIn(byID), procedure.State[state](s).groupTPaths...)...)
}
