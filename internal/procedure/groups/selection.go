package groups

import (
	"context"

	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/mcinfo"
)

// expectSelection takes a MESSAGE of TS 36.579-1 table 5.5.2.7.1-1 that is for another user.
func expectSelection(ctx context.Context, s *procedure.Session, kind template.Name) error {
	a, err := s.ExpectInfoMessage(ctx)
	if err != nil {
		return err
	}
	return s.Judge(s.SIPMessage(a, defaults.Message(s.Service), defaults.ResourceLists, kind))
}

func sendSelection(ctx context.Context, s *procedure.Session, from string, info mcinfo.Info) error {
	info.SelectedGroup, info.CallingGroupID = string(s.Peers().GroupA), string(s.Peers().GroupA)
	return s.SendInfo(ctx, ss.InfoMessage{From: from, Info: info})
}

// coSelection is procedure 5.3.30.
type coSelection struct {
	procedure.LeavesNothing
	procedure.Expects
}

func (p *coSelection) Describe() string {
	return "The client changes user C's selected group, and is told of the success (5.3.30)"
}

func (p *coSelection) Run(ctx context.Context, s *procedure.Session) error {
	userC := string(s.Peers().UserC)
	if err := expectSelection(ctx, s, defaults.SelectionRequest); err != nil {
		return err
	}
	if err := sendSelection(ctx, s, userC, mcinfo.Info{ResponseType: mcinfo.SelectionResponse, Outcome: "success"}); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}

// ctSelection is steps 1 to 3 of procedure 5.3.33.
type ctSelection struct {
	procedure.Expects
	AffiliationRequired bool `key:"affiliation_required"`
}

func (p *ctSelection) Describe() string {
	if p.AffiliationRequired {
		return "User B changes the client's selected group, and demands affiliation (5.3.33)"
	}
	return "User B changes the client's selected group (5.3.33)"
}

func (p *ctSelection) Leaves(c *procedure.Postconditions) {
	c.Lasting = "a changed selection of groups"
}

func (p *ctSelection) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	info := mcinfo.Info{CallingUserID: string(s.Peers().UserB), RequestType: mcinfo.SelectionRequest}
	if p.AffiliationRequired {
		info.AffiliationRequired = mcinfo.True
	}
	return sendSelection(ctx, s, info.CallingUserID, info)
}

// selectionResponse is procedure 5.3.32.
type selectionResponse struct {
	procedure.LeavesNothing
	procedure.Expects
}

func (p *selectionResponse) Describe() string {
	return "The client tells user B that its selected group has changed (5.3.32)"
}

func (p *selectionResponse) Run(ctx context.Context, s *procedure.Session) error {
	if err := expectSelection(ctx, s, defaults.SelectionResponse); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}
