package csc

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xcapdiff"
	"mcxbench/internal/wire/xmldoc"
)

const initialConfigAUID = "org.3gpp.mcptt.ue-init-config" // TS 24.484 7.2.2.2

// xcapRoots are those that a client may know: the bench's, and those of a lab's own initial configuration.
type xcapRoots struct{ cms, gms []string }

func (c *Core) findRoots() xcapRoots {
	roots := xcapRoots{cms: []string{c.CMSRoot()}, gms: []string{c.GMSRoot()}}
	if own, replaced := c.own[document{step: InitialConfig}]; replaced {
		initial, _ := xmldoc.Parse(own) // readOwn has parsed it
		roots.cms = append(roots.cms, xmldoc.Text(initial.FindElement("//CMS-XCAP-root-URI")))
		roots.gms = append(roots.gms, xmldoc.Text(initial.FindElement("//GMS-XCAP-root-URI")))
	}
	return roots
}

// location is a document as a client has named it.
type location struct {
	document
	// text is the selector in the client's spelling.
	text string
	xcapdiff.Selector
	// created is the content of a group document that the client has made, or nil.
	created []byte
}

func (c *Core) contentAt(l location) []byte {
	if l.created != nil {
		return l.created
	}
	return c.content(l.document)
}

// readings gives what a reference may select under the roots.
func readings(roots []string, reference string) (all []location) {
	for _, root := range roots {
		text, under := xcapdiff.Relative(root, reference)
		if selector, err := xcapdiff.ParseSelector(text); under && err == nil {
			all = append(all, location{text: text, Selector: selector})
		}
	}
	return all
}

// locate finds the document that a reference names, or whose folder it names. Parts of documents are not served.
func (c *Core) locate(reference string) (location, bool) {
	for _, l := range readings(c.roots.cms, reference) {
		if d, found := c.configurationAt(l.Selector); found && l.Node == nil {
			l.document = d
			return l, true
		}
	}
	for _, l := range readings(c.roots.gms, reference) {
		if service, found := c.groupAt(l.Selector, xcapdiff.GroupPrefix); found && l.Node == nil && !l.Folder {
			l.document = document{GroupDocument, service}
			return l, true
		}
		if g, found := c.createdAt(l.Selector); found {
			l.document, l.created = document{GroupDocument, g.Service}, g.content
			return l, true
		}
	}
	return location{}, false
}

func (c *Core) configurationAt(s xcapdiff.Selector) (document, bool) {
	if s.AUID == initialConfigAUID {
		return document{step: InitialConfig}, s.XUI != "" // the user is the UE, and one document serves any
	}
	for _, service := range c.services() {
		user := c.settings.Identities.ServiceID(service)
		for _, step := range []Step{UEConfig, UserProfile, ServiceConfig} {
			d := document{step, service}
			if s.AUID != fmt.Sprintf("org.3gpp.%s.%s", service, d.name()) {
				continue
			}
			if step == ServiceConfig {
				return d, s.XUI == ""
			}
			return d, isXUIOf(s.XUI, user)
		}
	}
	return document{}, false
}

// isXUIOf takes the ID itself, and "sip:" before it whatever it is (TS 36.579-1 table 5.5.3.3.1A-2).
func isXUIOf(xui, id string) bool {
	scheme, rest, _ := strings.Cut(xui, ":")
	return mc.SameID(xui, id) || strings.EqualFold(scheme, "sip") && mc.SameID(rest, id)
}

// groupAt gives the service whose group A the selector addresses.
func (c *Core) groupAt(s xcapdiff.Selector, prefix string) (mc.Service, bool) {
	group, found := s.Group(prefix)
	for _, service := range c.services() {
		if found && mc.SameID(group, string(c.settings.Identities.Peers(service).GroupA)) {
			return service, true
		}
	}
	return "", false
}

// fileName is the name of a configuration document in TS 36.579-1 5.5.3.12, or else in TS 24.484 7.2.1.1.
func (c *Core) fileName(l location) string {
	switch l.step {
	case InitialConfig:
		return strings.TrimPrefix(l.XUI, "sip:")
	case UEConfig:
		return string(l.service) + "-ue-configuration.xml"
	case UserProfile:
		return string(l.service) + "-user-profile-" + c.ProfileIndex(l.service) + ".xml"
	default:
		return "service-config.xml"
	}
}

// rightName is empty if TS 36.579-1 or TS 24.484 allow the path, and else the document's name. A document is served
// under a wrong name too, so that the slip fails only the case that checks it.
func (c *Core) rightName(l location) string {
	if l.step == InitialConfig || l.step == GroupDocument {
		return "" // the path of the first is a PIXIT, and the second is found by its name
	}
	name := c.fileName(l)
	if l.Folder {
		return name
	}
	folders, file := len(l.Path)-1, l.Path[len(l.Path)-1]
	var right bool
	switch l.step {
	case UEConfig: // the UE's ID is its folder in the tables, and its name in TS 24.484 8.2.1A
		right = folders <= 1 && file == name || folders == 0 && !strings.HasSuffix(file, ".xml")
	case UserProfile:
		right = folders == 0 && file == name
	case ServiceConfig: // TS 24.484 9.4.2.8 has another name, and 9.4.2.9 a folder for the organisation
		right = folders <= 1 && (file == name || l.service == mc.MCVideo && file == "mcvideo-"+name)
	}
	if right {
		return ""
	}
	return name
}

// Resource is a document that a client has subscribed to.
type Resource struct {
	Step    Step
	Service mc.Service // empty for the initial configuration, which is for all
	xcapdiff.Document
	// RightName is empty unless the entry calls the document by a name that it does not have.
	RightName string
	// Created is set for the document of a group that the client has made.
	Created bool
}

// Resolve returns what an entry of a subscription stands for. Its selector keeps the client's spelling, by which the
// client may look it up. A folder's gets the file name of TS 36.579-1 5.5.3.12.
func (c *Core) Resolve(entry string) (Resource, bool) {
	l, found := c.locate(entry)
	if found && l.Folder {
		folder, _, _ := strings.Cut(l.text, "?")
		l, found = c.locate(strings.TrimSuffix(folder, "/") + "/" + url.PathEscape(c.fileName(l)))
	}
	if !found {
		return Resource{}, false
	}
	tag := c.etag(c.contentAt(l))
	notified := xcapdiff.Document{Selector: l.text, ETag: tag, PreviousETag: tag}
	r := Resource{Step: l.step, Service: l.service, Document: notified, RightName: c.rightName(l), Created: l.created != nil}
	return r, true
}

// ResolveKeys reports whether an entry names the keys of a service's group A: their GKTPs element, with any prefix
// (TS 24.481 6.3.13.2.1), or the document that holds it.
func (c *Core) ResolveKeys(entry string) (mc.Service, bool) {
	for _, l := range readings(c.roots.gms, entry) {
		if service, found := c.groupAt(l.Selector, xcapdiff.KeysPrefix); found && selectsGKTPs(l.Node) {
			return service, true
		}
	}
	return "", false
}

func selectsGKTPs(node []string) bool {
	names := make([]string, len(node))
	for i, step := range node {
		name, _, _ := strings.Cut(step, "[")
		names[i] = name[strings.Index(name, ":")+1:]
	}
	selects := func(step, element string) bool { return step == element || step == "*" }
	return len(node) == 0 || slices.EqualFunc(names, []string{"group", "list-service", "GKTPs"}, selects)
}
