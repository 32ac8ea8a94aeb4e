package handset

import (
	"slices"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/affiliation"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/sipmsg"
)

// This file is TS 24.281 8.2.1, and TS 24.379 9.2.1.

// affiliationsOf is the topic of a subscription.
func affiliationsOf(service mc.Service, user string) string {
	return string(service) + " affiliations of " + user
}

// followAffiliations is 8.2.1.3.
func (h *Handset) followAffiliations(service mc.Service, user string) {
	if h.subscriptionTo(affiliationsOf(service, user)) != nil {
		return
	}
	m := h.newSubscribe(service, presence.Event, presence.Type, mcinfo.Info{RequestURI: user})
	h.subscribe(m, func(parts sipmsg.Parts) {
		part, _ := parts.Find(presence.Type)
		d, err := presence.Parse(service, part.Content, h.key(service))
		if err != nil {
			return
		}
		c := h.client(service)
		c.affiliations[user] = d
		if c.selection != nil && d.PID == c.pid && slices.Contains(groupsIn(d), c.selection.CallingGroupID) {
			h.confirmSelection(service)
		}
	}).topic = affiliationsOf(service, user)
}

// groupsIn lists those that a user is affiliated to.
func groupsIn(d presence.Document) (groups []string) {
	for _, a := range d.Affiliations {
		if a.Status == presence.Affiliated {
			groups = append(groups, a.Group)
		}
	}
	return groups
}

// knowsAffiliation reports whether the server has said that a user is affiliated to a group, or that it is not.
func (c *clientState) knowsAffiliation(user, group string, affiliated bool) bool {
	d, notified := c.affiliations[user]
	return notified && slices.Contains(groupsIn(d), group) == affiliated
}

// chooseGroups affiliates to exactly these groups.
func (h *Handset) chooseGroups(service mc.Service, groups ...string) {
	c := h.client(service)
	c.hasChosenGroups, c.pid = true, h.publishOwnAffiliations(service, groups...)
}

func (h *Handset) publishOwnAffiliations(service mc.Service, groups ...string) (pid string) {
	p := publication{service: service, event: presence.Event}
	return h.publishAffiliations(p, h.config.ServiceIDs[service], h.clientID, groups)
}

// changeOther is the mandatory mode. It reports whether the handset knows the ID of that user's client.
func (h *Handset) changeOther(service mc.Service, user string, groups ...string) bool {
	d, notified := h.client(service).affiliations[user]
	if notified {
		h.publishAffiliations(publication{service: service, event: presence.Event, other: user}, user, d.ClientID, groups)
	}
	return notified
}

// publishAffiliations is 8.2.1.2.
func (h *Handset) publishAffiliations(p publication, user, clientID string, groups []string) (pid string) {
	d := presence.Document{User: user, ClientID: clientID, PID: sipmsg.Token()}
	for _, group := range groups {
		d.Affiliations = append(d.Affiliations, presence.Affiliation{Group: group})
	}
	expires := forEver
	if len(groups) == 0 {
		expires = "0"
	}
	h.publish(p, expires, presenceBody(p.service, &d), nil)
	return d.PID
}

func presenceBody(service mc.Service, d *presence.Document) *body {
	return &body{service: service, info: &mcinfo.Info{RequestURI: d.User}, presence: d}
}

// askToAffiliate is the negotiated mode of 8.2.1.4.
func (h *Handset) askToAffiliate(service mc.Service, user, group string) {
	command := &affiliation.Command{Affiliate: []string{group}}
	h.sendMessage(body{service: service, info: &mcinfo.Info{RequestURI: user}, command: command}, func(accepted bool) {
		if accepted {
			h.show(mmi.ShowsRequestDelivered)
		}
	})
}

// takeCommand and acceptCommand are 8.2.1.5.
func (h *Handset) takeCommand(service mc.Service, content []byte) error {
	command, err := affiliation.Parse(content)
	if err == nil {
		h.client(service).command = &command
	}
	return err
}

func (h *Handset) acceptCommand(service mc.Service) bool {
	c := h.client(service)
	if c.command == nil {
		return false
	}
	groups := slices.Concat(groupsIn(c.affiliations[h.config.ServiceIDs[service]]), c.command.Affiliate)
	groups = slices.DeleteFunc(groups, func(group string) bool { return slices.Contains(c.command.Deaffiliate, group) })
	slices.Sort(groups)
	c.command = nil
	h.chooseGroups(service, slices.Compact(groups)...)
	return true
}
