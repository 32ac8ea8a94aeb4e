package procedure

import (
	"slices"

	"mcxbench/internal/wire/mc"
)

// Postconditions are what a case that passes leaves in the client. When in doubt, a procedure says that
// something lasts: an attach costs a minute, and a wrong verdict far more.
type Postconditions struct {
	// SendsAlerts is given: the client sends an emergency alert with an emergency call.
	SendsAlerts bool
	// Lasting names what only switching off undoes. It is empty if there is nothing.
	Lasting string

	priority mc.Priority // of the present call
	raised   []mc.Priority
}

// ChangePriority follows a call that is set up or modified. TS 24.281 6.2.8.1.4 sets the emergency and
// imminent peril states for the group, so they outlast a call unless they are cancelled.
func (p *Postconditions) ChangePriority(to mc.Priority, byClient bool) {
	if to == mc.Normal {
		p.raised = slices.DeleteFunc(p.raised, func(raised mc.Priority) bool { return raised == p.priority })
	} else {
		p.raised = append(p.raised, to)
	}
	p.priority = to
	if to == mc.Emergency && byClient && p.SendsAlerts {
		p.Lasting = "an emergency alert"
	}
}

// EndCall follows the release of a call.
func (p *Postconditions) EndCall() { p.priority = mc.Normal }

// EndCase adds what is still open after the last step.
func (p *Postconditions) EndCase(o Outline) {
	switch {
	case len(p.raised) > 0:
		p.Lasting = "an emergency or imminent peril state that was not cancelled"
	case o.InCall:
		p.Lasting = "a call"
	case o.FollowsConference || o.FollowsAffiliations || o.FollowsUserB || o.FollowsSettings:
		p.Lasting = "a subscription"
	}
}

// LeavesNothing is embedded by a procedure that leaves nothing behind, or only what the Outline follows
// or the next preamble undoes.
type LeavesNothing struct{}

// Leaves implements Procedure.
func (LeavesNothing) Leaves(*Postconditions) {}
