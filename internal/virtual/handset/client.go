package handset

import (
	"cmp"
	"slices"

	"mcxbench/internal/mmi"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/affiliation"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/sipmsg"
)

// This file has what the client of each service does outside a call.

// Directory holds the IDs that the user would pick or type in one service.
type Directory struct{ UserB, UserC, UserD, GroupA, GroupB, GroupT string }

// clientState is what the client of one service holds outside a call.
type clientState struct {
	// csk is nil until the server has replaced the key that the client uploaded.
	csk *mikey.Key

	// affiliations holds what the server has last notified of each user.
	affiliations map[string]presence.Document
	// hasChosenGroups is set once the user or a remote user has changed the client's groups.
	hasChosenGroups bool
	// command waits for the user to accept it.
	command *affiliation.Command
	// selection is a remote change of the selected group that waits for its affiliation, and pid names that.
	selection *mcinfo.Info
	pid       string

	// created are the groups that the user has made.
	created []string
}

func (h *Handset) client(service mc.Service) *clientState {
	s := h.session
	if s.clientStates == nil {
		s.clientStates = map[mc.Service]*clientState{}
	}
	if s.clientStates[service] == nil {
		s.clientStates[service] = &clientState{affiliations: map[string]presence.Document{}}
	}
	return s.clientStates[service]
}

// groupOf is the group in the user's profile, or without one that of the directory.
func (h *Handset) groupOf(service mc.Service) string {
	return cmp.Or(h.session.groups[service], h.config.Directories[service].GroupA)
}

// actOutsideCall reports whether the action was possible, and whether it is one that needs no call.
func (h *Handset) actOutsideCall(name mmi.Name, service mc.Service) (done, known bool) {
	user, group, directory := h.config.ServiceIDs[service], h.groupOf(service), h.config.Directories[service]
	switch name {
	case mmi.SendAlert:
		h.raiseAlert(service)
	case mmi.CancelAlert:
		if h.session.alert != alertInitiated {
			return false, true
		}
		h.cancelAlert(service)

	case mmi.SubscribeAffiliation:
		h.followAffiliations(service, user)
	case mmi.Affiliate:
		h.chooseGroups(service, group)
	case mmi.Deaffiliate:
		h.chooseGroups(service)
	case mmi.AcceptAffiliationRequest:
		return h.acceptCommand(service), true
	case mmi.SubscribeUserB:
		h.followAffiliations(service, directory.UserB)
	case mmi.UnsubscribeUserB:
		return h.resubscribe(service, affiliationsOf(service, directory.UserB), directory.UserB, "0"), true
	case mmi.AffiliateUserB:
		return h.changeOther(service, directory.UserB, group), true
	case mmi.DeaffiliateUserB:
		return h.changeOther(service, directory.UserB), true
	case mmi.AskUserBToAffiliate:
		h.askToAffiliate(service, directory.UserB, group)
	case mmi.ChangeRemoteGroup:
		h.sendSelection(service, directory.UserC, group, mcinfo.Info{RequestType: mcinfo.SelectionRequest})

	case mmi.SubscribeSettings:
		h.followSettings(service)
	case mmi.ResubscribeSettings:
		return h.resubscribe(service, settingsOf(service), user, forEver), true
	case mmi.UnsubscribeSettings:
		return h.resubscribe(service, settingsOf(service), user, "0"), true

	case mmi.CreateGroup, mmi.CreateTemporaryGroup, mmi.TearDownTemporaryGroup:
		return h.manageGroups(name, service), true
	default:
		return false, false
	}
	return true, true
}

// lists reports whether the screen shows a state, and whether the check is one of a state and not of a notice.
func (h *Handset) lists(name mmi.Name, service mc.Service) (shown, known bool) {
	c, user, directory := h.client(service), h.config.ServiceIDs[service], h.config.Directories[service]
	switch name {
	case mmi.ShowsAffiliated, mmi.ShowsNotAffiliated:
		shown = c.knowsAffiliation(user, h.groupOf(service), name == mmi.ShowsAffiliated)
	case mmi.ShowsUserBAffiliated, mmi.ShowsUserBNotAffiliated:
		shown = c.knowsAffiliation(directory.UserB, h.groupOf(service), name == mmi.ShowsUserBAffiliated)
	case mmi.ShowsAffiliationRequest:
		shown = c.command != nil
	case mmi.ShowsGroupB:
		shown = slices.Contains(c.created, directory.GroupB)
	case mmi.ShowsTemporaryGroup:
		shown = slices.Contains(c.created, directory.GroupT)
	case mmi.ShowsNoTemporaryGroup:
		shown = !slices.Contains(c.created, directory.GroupT)
	default:
		return false, false
	}
	n := notice{name: name}
	toUser.apply(h, &n)
	return shown && !n.hidden, true
}

func settingsOf(service mc.Service) string { return string(service) + " settings" }

// followSettings is TS 24.281 7.2.4, and TS 24.379 7.2.4.
func (h *Handset) followSettings(service mc.Service) {
	if h.subscriptionTo(settingsOf(service)) != nil {
		return
	}
	about := mcinfo.Info{RequestURI: h.config.ServiceIDs[service]}
	m := h.newSubscribe(service, pocsettings.Event, pocsettings.Type, about)
	h.subscribe(m, func(sipmsg.Parts) {}).topic = settingsOf(service)
}

// resubscribe renews or ends a subscription about a user. It reports whether there is one.
func (h *Handset) resubscribe(service mc.Service, topic, user, expires string) bool {
	sub := h.subscriptionTo(topic)
	if sub == nil || sub.dialog == nil {
		return false
	}
	m, about := sub.dialog.NewRequest("SUBSCRIBE", 70), mcinfo.Info{RequestURI: user}
	h.send(h.asSubscribe(m, service, sub.request.Get("Event"), sub.request.Get("Accept"), about, expires), nil)
	return true
}

// takeMessage takes a MESSAGE that is more than a location body. It reports whether it is for that service's client.
func (h *Handset) takeMessage(service mc.Service, m *sipmsg.Message, parts sipmsg.Parts) (*sipmsg.Message, bool) {
	assertsService := m.Lists("P-Asserted-Service", service.ICSI())
	if key, found := parts.Find(mikey.Type); found && assertsService {
		return h.takeCSK(service, m, key.Content), true
	}
	part, found := parts.Find(service.InfoType())
	if !found {
		return nil, false
	}
	info, err := mcinfo.Parse(service, part.Content, h.key(service))
	command, hasCommand := parts.Find(service.Profile().AffiliationCommandType)
	_, hasLocation := parts.Find(service.LocationType())
	switch {
	case err == nil && info.Alert != "":
		h.takeAlert(info)
	case hasLocation:
		return nil, false
	case err != nil:
	case hasCommand && assertsService:
		err = h.takeCommand(service, command.Content)
	case info.RequestType == mcinfo.SelectionRequest:
		h.takeSelection(service, info)
	}
	if err != nil {
		return m.Response(400, "Bad Request"), true
	}
	return m.Response(200, "OK"), true
}

// sendMessage sends a MESSAGE to the server of the body's service. done, unless nil, learns whether that took it.
func (h *Handset) sendMessage(b body, done func(accepted bool)) {
	m := h.newRequest("MESSAGE", h.server(b.service))
	askFor(m, b.service)
	h.setBody(m, b)
	h.send(m, func(r *sipmsg.Message, _ *sipstack.Outgoing) {
		if done != nil {
			done(r != nil && r.Status/100 == 2)
		}
	})
}
