// Package groups holds the procedures of groups and subscriptions: group management, affiliation, conference
// events, the remote change of a selected group, and the service settings.
package groups

import (
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
)

// Procedures are those of this package.
var Procedures = procedure.Family{
	"conference_tables":         procedure.Load[conferenceTables],
	"conference_subscription":   procedure.Load[conferenceSubscription],
	"conference_notification":   procedure.Load[conferenceNotification],
	"conference_unsubscription": procedure.Load[conferenceUnsubscription],
	"affiliation_subscription":  procedure.Load[affiliationSubscription],
	"affiliation_change":        procedure.Load[affiliationChange],
	"co_group_selection":        procedure.Load[coSelection],
	"ct_group_selection":        procedure.Load[ctSelection],
	"group_selection_response":  procedure.Load[selectionResponse],

	"affiliation_unsubscription": procedure.Load[affiliationUnsubscription],
	"co_affiliation_request":     procedure.Load[coAffiliationRequest],
	"ct_affiliation_request":     procedure.Load[ctAffiliationRequest],

	"settings_subscription":   procedure.Load[settingsSubscription],
	"settings_resubscription": procedure.Load[settingsResubscription],
	"settings_unsubscription": procedure.Load[settingsUnsubscription],

	"group_creation":               procedure.Load[groupCreation],
	"temporary_group_creation":     procedure.Load[temporaryGroupCreation],
	"temporary_group_tear_down":    procedure.Load[temporaryGroupTearDown],
	"temporary_group_notification": procedure.Load[temporaryGroupNotification],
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
	mmi.Affiliate:                changeOfAffiliation(userA, true),
	mmi.Deaffiliate:              changeOfAffiliation(userA, false),
	mmi.AcceptAffiliationRequest: changeOfAffiliation(userA, true),
	mmi.AffiliateUserB:           changeOfAffiliation(userB, true),
	mmi.DeaffiliateUserB:         changeOfAffiliation(userB, false),
	mmi.SubscribeUserB: {
		Topic: ss.Affiliations, Done: func(s *procedure.Session) bool { return userB.subscription(s) != nil },
	},
	mmi.UnsubscribeUserB: {
		Topic: ss.Affiliations,
		Done:  func(s *procedure.Session) bool { return ending(s, procedure.State[state](s).userB) != nil },
	},
	mmi.SubscribeSettings: {
		Topic: ss.Settings, MayLackMMI: true,
		Done: func(s *procedure.Session) bool { return s.Subscription(ss.Settings) != nil },
	},
	mmi.UnsubscribeSettings: {
		Topic: ss.Settings,
		Done:  func(s *procedure.Session) bool { return ending(s, procedure.State[state](s).settings) != nil },
	},
}

func changeOfAffiliation(of whose, joined bool) procedure.Habit {
	done := func(s *procedure.Session) bool { return of.lastChange(s, joined) != nil }
	return procedure.Habit{Topic: ss.Affiliations, Done: done}
}
