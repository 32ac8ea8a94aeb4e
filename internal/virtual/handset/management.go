package handset

import (
	"errors"
	"net/http"
	"net/url"
	"slices"

	"github.com/beevik/etree"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/groupdoc"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xcapdiff"
)

// This file is the group management client of TS 24.481 6.3.

// manageGroups reports whether the handset offers the action.
func (h *Handset) manageGroups(name mmi.Name, service mc.Service) bool {
	created, directory := h.client(service).created, h.config.Directories[service]
	var action func(mc.Service, Directory)
	switch {
	case !h.session.signedIn:
		return false
	case name == mmi.CreateGroup:
		action = h.createGroup
	case name == mmi.CreateTemporaryGroup && slices.Contains(created, directory.GroupB):
		action = h.regroup
	case name == mmi.TearDownTemporaryGroup && slices.Contains(created, directory.GroupT):
		action = h.tearDown
	default:
		return false
	}
	h.after(h.config.Latency, func() { action(service, directory) })
	return true
}

// creationAddress is that of a document of the group creation XUI.
func (h *Handset) creationAddress(name string) string {
	root, xui := find(h.session.initial, "GMS-XCAP-root-URI"), find(h.session.initial, "group-creation-XUI")
	return root + "/" + groupdoc.AUID + "/users/" + url.PathEscape(xui) + "/" + url.PathEscape(name)
}

// createGroup is 6.3.2.2. The group is listed once its document has come.
func (h *Handset) createGroup(service mc.Service, d Directory) {
	g := groupdoc.Group{ID: d.GroupB, Name: "Group B", Members: []string{d.UserC, d.UserD}, Service: service}
	err := h.propose(&g, func(g groupdoc.Group) ([]byte, error) {
		document := webBody{xml: g.Marshal(), mediaType: groupdoc.Type}
		return h.fetchAsUser(http.MethodPut, h.creationAddress("group-b.xml"), document)
	})
	if err != nil {
		return
	}
	entries := []string{xcapdiff.GroupPrefix + h.inSelector(g.ID)}
	h.followDocuments(find(h.session.initial, "GMS-URI"), service, entries, func(*etree.Element) {
		h.client(service).list(g.ID)
	})
}

// regroup is 6.3.14.2.
func (h *Handset) regroup(service mc.Service, d Directory) {
	g := groupdoc.Group{ID: d.GroupT, Constituents: []string{h.groupOf(service), d.GroupB}, Service: service}
	err := h.propose(&g, func(g groupdoc.Group) ([]byte, error) {
		request := webBody{xml: g.MarshalRegrouping(), mediaType: groupdoc.GMOPType}
		return h.fetchAsUser(http.MethodPost, h.creationAddress(d.GroupT), request)
	})
	if err == nil {
		h.client(service).list(g.ID)
	}
}

// tearDown is 6.3.15.2.
func (h *Handset) tearDown(service mc.Service, d Directory) {
	if _, err := h.fetchAsUser(http.MethodDelete, h.creationAddress(d.GroupT), webBody{}); err == nil {
		c := h.client(service)
		c.created = slices.DeleteFunc(c.created, func(id string) bool { return id == d.GroupT })
	}
}

// propose asks for a group, and asks again if the GMS offers another ID. It leaves in g the ID that it last sent.
func (h *Handset) propose(g *groupdoc.Group, send func(groupdoc.Group) ([]byte, error)) error {
	if h.varies(AsksForGroupID) {
		g.ID = ""
	}
	outgoingGroup.apply(h, g)
	answer, err := send(*g)
	if offered := groupdoc.OfferedID(answer); errors.Is(err, errConflict) && offered != "" {
		g.ID = offered
		_, err = send(*g)
	}
	return err
}

func (c *clientState) list(group string) {
	if !slices.Contains(c.created, group) {
		c.created = append(c.created, group)
	}
}
