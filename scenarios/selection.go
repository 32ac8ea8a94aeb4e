package scenarios

import (
	"context"
	"strings"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/resourcelist"
)

// selection marks the procedures of a remote change of the selected group (TS 24.281 9.2.4).
type selection struct{}

func (selection) checks() {}

func (selection) follow(e *earlier) error { return e.mcvideo() }

// expectSelection takes a MESSAGE of TS 36.579-1 table 5.5.2.7.1-1 that is for another user.
func (s *session) expectSelection(ctx context.Context, target string, want mcinfo.Info) error {
	a, err := s.expectRequest(ctx, "MESSAGE")
	if err != nil {
		return err
	}
	t, r := defaultTable("5.5.2.7.1"), a.Request
	t.requestURI(r, s.SS.PSI(s.service))
	s.checkInitialRequest(a, t, s.SS.PSI(s.service))
	t.acceptContact(r, requiresICSI(r, s.service), "the ICSI")
	t.header(r, "P-Preferred-Service", s.service.ICSI())
	s.checkParts(t, r, a.Parts, []string{s.service.InfoType(), resourcelist.Type})
	want.SelectedGroup = string(s.peers().GroupA)
	s.checkInfo(a, t, s.service, want, mcinfo.Info{})
	if part, found := a.Parts.Find(resourcelist.Type); found {
		t = t.and("5.5.3.3.1")
		if list, err := resourcelist.Parse(part.Content, s.SS.Key(a, s.service)); err != nil {
			t.unreadable("resource-lists", err)
		} else {
			t.demand(len(list.URIs) == 1 && sameID(list.URIs[0], target), "resource-lists", quote(strings.Join(list.URIs, ", ")), target)
			s.checkEncrypted(t, list.InClear, "resource-lists")
		}
	}
	return t.Err()
}

func (s *session) sendSelection(ctx context.Context, from string, info mcinfo.Info) error {
	b, err := s.binding()
	if err != nil {
		return err
	}
	info.SelectedGroup, info.CallingGroupID = string(s.peers().GroupA), string(s.peers().GroupA)
	return s.transact(ctx, "sip_response", func(f func(sipstack.Response)) (*sipstack.Outgoing, error) {
		return s.SS.SendInfo(b, s.service, from, info, f)
	}, nil)
}

// coSelection is procedure 5.3.30.
type coSelection struct{ selection }

func (p *coSelection) describe() string {
	return "The client changes user C's selected group, and is told of the success (5.3.30)"
}

func (p *coSelection) run(ctx context.Context, s *session) error {
	userC := string(s.peers().UserC)
	if err := s.expectSelection(ctx, userC, mcinfo.Info{RequestType: mcinfo.SelectionRequest}); err != nil {
		return err
	}
	if err := s.sendSelection(ctx, userC, mcinfo.Info{ResponseType: mcinfo.SelectionResponse, Outcome: "success"}); err != nil {
		return err
	}
	return s.releaseRadio(ctx, releaseWait, false)
}

// ctSelection is steps 1 to 3 of procedure 5.3.33.
type ctSelection struct {
	selection
	AffiliationRequired bool `key:"affiliation_required"`
}

func (p *ctSelection) describe() string {
	return "User B changes the client's selected group" + map[bool]string{true: ", and demands affiliation"}[p.AffiliationRequired] + " (5.3.33)"
}

func (p *ctSelection) run(ctx context.Context, s *session) error {
	if err := s.Inbox.Quiet(); err != nil {
		return err
	}
	info := mcinfo.Info{CallingUserID: string(s.peers().UserB), RequestType: mcinfo.SelectionRequest}
	if p.AffiliationRequired {
		info.AffiliationRequired = mcinfo.True
	}
	return s.sendSelection(ctx, info.CallingUserID, info)
}

// selectionResponse is procedure 5.3.32.
type selectionResponse struct{ selection }

func (p *selectionResponse) describe() string {
	return "The client tells user B that its selected group has changed (5.3.32)"
}

func (p *selectionResponse) run(ctx context.Context, s *session) error {
	if err := s.expectSelection(ctx, string(s.peers().UserB), mcinfo.Info{ResponseType: mcinfo.SelectionResponse, Outcome: "success"}); err != nil {
		return err
	}
	return s.releaseRadio(ctx, releaseWait, false)
}
