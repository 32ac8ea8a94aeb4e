package handset

import (
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/beevik/etree"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/wire/groupdoc"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/xcapdiff"
	"mcxbench/internal/wire/xmldoc"
)

// storedDocument is one that the handset has fetched, with the entity tag that it was told of.
type storedDocument struct {
	etag string
	root *etree.Element
}

// configure goes on once the handset is both registered and signed in.
func (h *Handset) configure() {
	if s := h.session; s.registered && (s.signedIn || h.config.Bootstrap == nil) {
		h.resume()
	}
}

// startServices runs tables 5.3.2.3-2 to -2C of TS 36.579-1, or with a preshared key does without them.
func (h *Handset) startServices() {
	s := h.session
	if h.config.Bootstrap == nil {
		s.groups[mc.MCVideo] = h.groupOf(mc.MCVideo)
		for _, c := range s.clients {
			h.onAuthorised(c.service)
		}
		return
	}
	if h.varies(OutlivesRadio) && h.now().Add(time.Minute).After(s.tokenExpiry) {
		_ = h.refreshToken() // the servers refuse one that is too old
	}
	h.config.CSK, s.gmks = mikey.NewCSK(), map[string]mikey.Key{}
	for _, c := range s.clients {
		h.client(c.service).csk = nil
		user, started := h.inSelector(h.config.ServiceIDs[c.service]), false
		auid := "org.3gpp." + string(c.service)
		entries := []string{
			auid + ".ue-config/users/" + user + "/",
			auid + ".user-profile/users/" + user + "/",
			auid + ".service-config/global/service-config.xml",
		}
		h.followDocuments("sip:"+find(s.initial, "cms"), c.service, entries, func(root *etree.Element) {
			h.takeDocument(c.service, root)
			if strings.HasSuffix(root.Tag, "user-profile") && !started {
				started = true
				s.groups[c.service] = find(root, groupInProfile[c.service])
				h.authorise(c.service, root.SelectAttrValue("user-profile-index", ""))
				h.followGroup(c.service, s.groups[c.service])
			}
		})
	}
}

// groupInProfile is where a user profile names the user's group.
var groupInProfile = map[mc.Service]string{
	mc.MCPTT:   "MCPTTGroupInfo/entry/uri-entry",
	mc.MCVideo: "MCVideo-Group-ID/uri-entry",
}

// inSelector writes an ID as a segment of a path (RFC 4825 6).
func (h *Handset) inSelector(id string) string {
	if h.varies(XCAPSelectors) {
		return url.QueryEscape(id)
	}
	return id
}

// authorise is TS 24.281 7.2.2, or 7.2.1 and then 7.2.3.
func (h *Handset) authorise(service mc.Service, profileIndex string) {
	token := &mcinfo.Info{AccessToken: h.session.tokens.Access, ClientID: h.clientID}
	publish := func(b body) {
		mode := h.callSettings(service).private.answerMode()
		b.settings = &pocsettings.Settings{Entity: h.clientID, AnswerMode: mode, ProfileIndex: profileIndex}
		h.publish(publication{service: service, event: pocsettings.Event}, forEver, &b, func(held bool) {
			if held {
				h.onAuthorised(service)
			}
		})
	}
	if !h.varies(OtherStartUp) {
		publish(body{service: service, info: token, cskTo: h.server(service)})
		return
	}
	m := h.newRegister()
	h.setBody(m, body{service: service, info: token, cskTo: m.URI})
	h.sendRegister(m, "", func() {
		user := &mcinfo.Info{RequestURI: h.config.ServiceIDs[service], ClientID: h.clientID}
		publish(body{service: service, info: user})
	})
}

func (h *Handset) followGroup(service mc.Service, group string) {
	gms, id := find(h.session.initial, "GMS-URI"), h.inSelector(group)
	document, keys := xcapdiff.GroupPrefix+id, xcapdiff.KeysSelector(id)
	take := func(root *etree.Element) { h.takeDocument(service, root) }
	if !h.varies(OtherStartUp) {
		h.followDocuments(gms, service, []string{document, keys}, take)
		return
	}
	h.followDocuments(gms, service, []string{document}, take)
	h.after(2*h.config.Latency, func() { h.followDocuments(gms, service, []string{keys}, take) })
}

// followDocuments subscribes under a CSK of its own, and fetches what it is told of
// (TS 24.484 6.3.13, TS 24.481 6.3.13).
func (h *Handset) followDocuments(server string, service mc.Service, entries []string, take func(*etree.Element)) {
	m, csk := h.newRequest("SUBSCRIBE", server), mikey.NewCSK()
	key := h.encryption(csk, service)
	m.Add("Contact", h.contact()+";"+sipmsg.FeatureTag(mc.ICSITag, mc.MCPTT.ICSI()))
	m.Add("Event", xcapdiff.Event)
	m.Add("Accept", xcapdiff.Type)
	m.Add("Expires", forEver)
	m.Add("P-Preferred-Service", mc.MCPTT.ICSI())
	infoService := mc.MCPTT
	if h.varies(OtherBodies) {
		infoService = service
	}
	h.setBodyUnder(csk, m, body{
		service: service, info: &mcinfo.Info{AccessToken: h.session.tokens.Access}, infoService: infoService,
		resources: entries, cskTo: server,
	})
	h.subscribe(m, func(parts sipmsg.Parts) {
		part, _ := parts.Find(xcapdiff.Type)
		diff, _ := xcapdiff.Parse(part.Content, key)
		for _, d := range diff.Documents {
			stored := h.session.documents[d.Selector]
			if stored.etag != d.ETag || !h.varies(OutlivesRadio) {
				root, err := h.getDocument(diff.Root + "/" + d.Selector)
				if err != nil {
					continue
				}
				stored = storedDocument{d.ETag, root}
				h.session.documents[d.Selector] = stored
			}
			take(stored.root)
		}
		for _, k := range diff.Keys {
			group, _, _ := strings.Cut(strings.TrimPrefix(k.Selector, xcapdiff.KeysPrefix), "/~~/")
			h.takeKey(service, group, k.GMK.Message)
			h.takeKey(service, k.TemporaryGroup, k.TemporaryGMK.Message)
		}
	}).csk = &csk
}

func (h *Handset) getDocument(address string) (*etree.Element, error) {
	method, request := http.MethodGet, webBody{}
	if h.varies(WithoutMembers) && strings.Contains(address, groupdoc.AUID) { // TS 24.481 6.3.16.2
		method, request = http.MethodPost, webBody{xml: groupdoc.RequestWithoutMembers(), mediaType: groupdoc.GMOPType}
	}
	body, err := h.fetchAsUser(method, address, request)
	if err != nil {
		return nil, err
	}
	return xmldoc.Parse(body)
}
