package csc

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"mcxbench/internal/wire/groupdoc"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xcapdiff"
	"mcxbench/internal/wire/xmldoc"
)

// The steps of procedures 5.3.26 to 5.3.28 of TS 36.579-1, and the fetch of a document that they have made.
const (
	GroupCreation          Step = "group_creation"
	TemporaryGroupCreation Step = "temporary_group_creation"
	TemporaryGroupTearDown Step = "temporary_group_tear_down"
	CreatedGroupDocument   Step = "created_group_document"
)

// ErrGroupID is the Problem of a request for a group whose ID the GMS does not take. The client may ask again
// with the ID that the response offers (TS 24.481 6.3.2.2.2 and 6.3.14.2).
var ErrGroupID = errors.New("the GMS offers another ID")

// createdGroup is one that the client has made. The policy of the GMS allows only groups B and T of each service.
type createdGroup struct {
	groupdoc.Group
	name    string // of its document, in the folder of the group creation XUI
	content []byte
}

func (g createdGroup) isTemporary() bool { return len(g.Constituents) > 0 }

// ForgetGroups drops the groups that the client has created.
func (c *Core) ForgetGroups() { c.dropGroups(func(createdGroup) bool { return true }) }

func (c *Core) dropGroups(match func(createdGroup) bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.created = slices.DeleteFunc(c.created, match)
}

func (c *Core) findGroup(match func(createdGroup) bool) (createdGroup, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.created, match); i >= 0 {
		return c.created[i], true
	}
	return createdGroup{}, false
}

// keepGroup reports whether the group takes the place of another.
func (c *Core) keepGroup(g createdGroup) (replaces bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	before := len(c.created)
	c.created = slices.DeleteFunc(c.created, func(old createdGroup) bool { return old.ID == g.ID || old.name == g.name })
	c.created = append(c.created, g)
	return len(c.created) <= before
}

// hasRegrouped reports whether it is the client that has made a service's temporary group.
func (c *Core) hasRegrouped(service mc.Service) bool {
	_, found := c.findGroup(func(g createdGroup) bool { return g.Service == service && g.isTemporary() })
	return found
}

// creationXUI is that of the initial configuration.
func (c *Core) creationXUI() string {
	initial, _ := xmldoc.Parse(c.InitialConfiguration()) // it is ours, or readOwn has parsed it
	return xmldoc.Text(initial.FindElement("//group-creation-XUI"))
}

// GroupFolders gives the two folders that a group's document is in, as paths under each root that a client may know.
func (c *Core) GroupFolders() (creation, byID []string) {
	for _, root := range c.roots.gms {
		parsed, err := url.Parse(root)
		if err != nil {
			continue
		}
		base := strings.TrimSuffix(parsed.Path, "/") + "/"
		creation = append(creation, base+groupdoc.AUID+"/users/"+c.creationXUI()+"/")
		byID = append(byID, base+xcapdiff.GroupPrefix)
	}
	return slices.Compact(creation), slices.Compact(byID)
}

// nameInCreationFolder gives the name of the document that a selector has under the group creation XUI.
func (c *Core) nameInCreationFolder(s xcapdiff.Selector) (string, bool) {
	isDocument := s.AUID == groupdoc.AUID && len(s.Path) > 0 && !s.Folder && s.Node == nil
	return strings.Join(s.Path, "/"), isDocument && isXUIOf(s.XUI, c.creationXUI())
}

// createdAt finds a group by its place in the users tree, or by its ID (TS 24.481 7.2.10.2).
func (c *Core) createdAt(s xcapdiff.Selector) (createdGroup, bool) {
	if name, found := c.nameInCreationFolder(s); found {
		return c.findGroup(func(g createdGroup) bool { return g.name == name })
	}
	id, found := s.Group(xcapdiff.GroupPrefix)
	return c.findGroup(func(g createdGroup) bool { return found && s.Node == nil && mc.SameID(g.ID, id) })
}

// routeGroups takes a request that creates or deletes a group. It reports whether the request is one.
func (c *Core) routeGroups(x *Exchange) (reply, bool) {
	r := x.Request
	for _, l := range readings(c.roots.gms, r.URL.EscapedPath()) {
		switch {
		case l.AUID != groupdoc.AUID:
			continue
		case r.Method == http.MethodPut:
			x.Step = GroupCreation
		case r.Method == http.MethodPost && l.XUI != "":
			x.Step = TemporaryGroupCreation
		case r.Method == http.MethodDelete:
			x.Step = TemporaryGroupTearDown
		default:
			continue
		}
		if err := c.Verify(bearer(r), GroupScope, ""); err != nil {
			return refuseBearer(err), true
		}
		if x.Step == TemporaryGroupTearDown {
			return c.deleteGroup(r, l.Selector), true
		}
		return c.createGroup(x, l.Selector), true
	}
	return reply{}, false
}

// createGroup is TS 24.481 6.3.2.3 for a PUT, and 6.3.14.3.1 for a POST.
func (c *Core) createGroup(x *Exchange, at xcapdiff.Selector) reply {
	r, temporary := x.Request, x.Step == TemporaryGroupCreation
	mediaType, parse := groupdoc.Type, groupdoc.Parse
	if temporary {
		mediaType, parse = groupdoc.GMOPType, groupdoc.ParseRegrouping
	}
	name, inFolder := c.nameInCreationFolder(at)
	if !inFolder {
		return refuse(http.StatusForbidden, "a group is created as a document of the XUI %.100q", c.creationXUI())
	}
	if !r.hasType(mediaType) {
		return refuse(http.StatusUnsupportedMediaType, "its Content-Type is not %s", mediaType)
	}
	g, err := parse(r.Body)
	if err == nil && g.Service == "" {
		err = errors.New("its supported-services has neither MCPTT nor MCVideo")
	}
	if err != nil {
		return conflict(groupdoc.InvalidDocument(fmt.Sprintf("%.200s", err)), err)
	}
	if err := c.Verify(bearer(r), GroupScope, g.Service); err != nil {
		return refuseBearer(err)
	}

	peers := c.settings.Identities.Peers(g.Service)
	allowed := string(peers.GroupB)
	if temporary {
		allowed = string(peers.GroupT)
	}
	if !mc.SameID(g.ID, allowed) {
		return conflict(groupdoc.OfferID(allowed), fmt.Errorf("%w than %.100q, which is %s", ErrGroupID, g.ID, allowed))
	}
	g.ID = allowed
	if temporary {
		return c.regroup(createdGroup{Group: g, name: name, content: g.Marshal()})
	}

	created := reply{header: http.Header{"Etag": {`"` + c.etag(r.Body) + `"`}}}
	if replaced := c.keepGroup(createdGroup{Group: g, name: name, content: r.Body}); !replaced {
		created.status = http.StatusCreated // TS 36.579-1 table 5.5.4.7-1
		created.header.Set("Location", c.GMSRoot()+"/"+xcapdiff.GroupPrefix+url.PathEscape(g.ID))
	}
	return created
}

// regroup combines groups A and B, which are all that the GMS has of a service.
func (c *Core) regroup(g createdGroup) reply {
	peers := c.settings.Identities.Peers(g.Service)
	isUnknown := func(id string) bool {
		return !mc.SameID(id, string(peers.GroupA)) && !mc.SameID(id, string(peers.GroupB))
	}
	if !g.isTemporary() || slices.ContainsFunc(g.Constituents, isUnknown) {
		return refuse(http.StatusForbidden, "it combines %.300q, and the GMS has groups A and B", g.Constituents)
	}
	c.keepGroup(g)
	tag := c.etag(g.content)
	header := http.Header{"Etag": {`"` + tag + `"`}}
	return reply{header: header, mediaType: groupdoc.GMOPType, body: groupdoc.RegroupingResponse(tag)}
}

// deleteGroup is TS 24.481 6.3.15.3.1 for a temporary group, and 6.3.5.3 for another.
func (c *Core) deleteGroup(r *Request, at xcapdiff.Selector) reply {
	g, found := c.createdAt(at)
	if !found {
		return refuse(http.StatusNotFound, "the client has created no group there")
	}
	if err := c.Verify(bearer(r), GroupScope, g.Service); err != nil {
		return refuseBearer(err)
	}
	c.dropGroups(func(other createdGroup) bool { return other.ID == g.ID })
	return reply{}
}

// conflict is the 409 of RFC 4825 11.
func conflict(body []byte, problem error) reply {
	return reply{status: http.StatusConflict, mediaType: groupdoc.ErrorType, body: body, problem: problem}
}
