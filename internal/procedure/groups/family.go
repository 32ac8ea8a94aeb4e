// Package groups holds the procedures of affiliation, conference events and the remote change of a selected group.
package groups

import (
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
)

// Procedures are those of this package.
var Procedures = procedure.Family{
	"conference_subscription":   procedure.Load[conferenceSubscription],
	"conference_notification":   procedure.Load[conferenceNotification],
	"conference_unsubscription": procedure.Load[conferenceUnsubscription],
	"affiliation_subscription":  procedure.Load[affiliationSubscription],
	"affiliation_change":        procedure.Load[affiliationChange],
	"co_group_selection":        procedure.Load[coSelection],
	"ct_group_selection":        procedure.Load[ctSelection],
	"group_selection_response":  procedure.Load[selectionResponse],
}

// Habits are the actions of this package that a client may do by itself.
var Habits = map[mmi.Name]procedure.Habit{
	mmi.SubscribeAffiliation: {
		Topic: ss.Affiliations, MayLackMMI: true,
		Done: func(s *procedure.Session) bool { return s.Subscription(ss.Affiliations) != nil },
	},
	mmi.SubscribeConference: {
		Topic: ss.Conference, MayLackMMI: true,
		Done: func(s *procedure.Session) bool { return s.Subscription(ss.Conference) != nil },
	},
	mmi.UnsubscribeConference: {
		Topic: ss.Conference, Done: func(s *procedure.Session) bool { return unsubscription(s) != nil },
	},
	mmi.Affiliate: {
		Topic: ss.Affiliations, Done: func(s *procedure.Session) bool { return lastChange(s, true) != nil },
	},
	mmi.Deaffiliate: {
		Topic: ss.Affiliations, Done: func(s *procedure.Session) bool { return lastChange(s, false) != nil },
	},
}
