package csc

import (
	"bytes"
	"embed"
	"fmt"
	"html"
	"strings"
	"text/template"

	"mcxbench/internal/settings"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/groupdoc"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

//go:embed documents
var embedded embed.FS

var templates = template.Must(template.ParseFS(embedded, "documents/*.xml"))

// document is named by the step that fetches it.
type document struct {
	step    Step
	service mc.Service
}

// name is that of the document's template, and the middle of its AUID and its media type.
func (d document) name() string {
	return map[Step]string{UEConfig: "ue-config", UserProfile: "user-profile", ServiceConfig: "service-config", GroupDocument: "group"}[d.step]
}

func (d document) mediaType() string {
	switch d.step {
	case InitialConfig:
		return "application/vnd.3gpp.mcptt-ue-init-config+xml"
	case GroupDocument:
		return groupdoc.Type
	default:
		return fmt.Sprintf("application/vnd.3gpp.%s-%s+xml", d.service, d.name())
	}
}

func (d document) scope() Scope {
	if d.step == GroupDocument {
		return GroupScope
	}
	return ConfigScope
}

func readOwn(files settings.Documents) (map[document][]byte, error) {
	names := map[document]string{{step: InitialConfig}: files.InitialConfig}
	for service, f := range map[mc.Service]settings.ServiceDocuments{mc.MCPTT: files.MCPTT, mc.MCVideo: files.MCVideo} {
		for step, name := range map[Step]string{UEConfig: f.UEConfig, UserProfile: f.UserProfile, ServiceConfig: f.ServiceConfig, GroupDocument: f.Group} {
			names[document{step, service}] = name
		}
	}
	own := map[document][]byte{}
	for d, name := range names {
		if name == "" {
			continue
		}
		data, err := userfile.ReadWithin(name, xmldoc.MaxSize)
		if err == nil {
			data, err = userfile.XMLInUTF8(data) // RFC 4825 has every XCAP document in UTF-8
		}
		if err == nil {
			_, err = xmldoc.Parse(data)
		}
		if err != nil {
			return nil, fmt.Errorf("mcx.documents: %s: %w", name, err)
		}
		own[d] = data
	}
	return own, nil
}

// GroupState is what a case may change of a service's group A. Only MCPTT has MultiTalker.
type GroupState struct{ Chat, Regrouped, MultiTalker bool }

// SetGroup changes the group document.
func (c *Core) SetGroup(service mc.Service, g GroupState) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.groupA == nil {
		c.groupA = map[mc.Service]GroupState{}
	}
	c.groupA[service] = g
}

// Group is what SetGroup set.
func (c *Core) Group(service mc.Service) GroupState {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.groupA[service]
}

// text is a setting in a document.
type text string

func (t text) String() string { return html.EscapeString(string(t)) }

type priority struct{ Namespace, Priority text }

// values fill the templates.
type values struct {
	GroupState
	Domain, APN, HomePLMN, VisitedPLMN                       text
	AuthEndpoint, TokenEndpoint, HTTPProxy                   text
	GMS, CMS, KMS, GMSURI, GMSRoot, CMSRoot                  text
	MCPTTServer, MCVideoServer                               text
	UserA, UserB, UserC, GroupA, GroupB, GroupT              text
	Requestor                                                text // of the temporary group
	SignXML, EncryptXML, ProtectMedia, AllowAutomatic        bool
	EmergencyPriority, ImminentPerilPriority, NormalPriority priority
}

func (c *Core) values(service mc.Service) values {
	s, mcx := c.settings, c.settings.MCX
	plmn := func(cell settings.Cell) text { return text(cell.MCC) + text(cell.MNC) }
	v := values{
		Domain: text(mcx.Domain), APN: text(mcx.APN), HomePLMN: plmn(s.Cells.Cell1), VisitedPLMN: plmn(s.Cells.Cell4),
		AuthEndpoint: text(c.authEndpoint()), TokenEndpoint: text(c.tokenEndpoint()), HTTPProxy: text("https://" + c.Addresses.Proxy.String()),
		GMS: text(c.GMSHost()), CMS: text(c.host("cms")), KMS: text(c.KMS.URI), GMSURI: text(c.GMS()), GMSRoot: text(c.GMSRoot()), CMSRoot: text(c.CMSRoot()),
		MCPTTServer: text(s.PSI(mc.MCPTT)), MCVideoServer: text(s.PSI(mc.MCVideo)),
		SignXML: mcx.SignXML, EncryptXML: mcx.EncryptXML, ProtectMedia: mcx.ProtectMedia,
	}
	if service == "" { // the initial configuration is for both
		return v
	}
	peers := s.Identities.Peers(service)
	v.AllowAutomatic = !c.answersManually(service)
	v.UserA, v.UserB, v.UserC = text(s.Identities.ServiceID(service)), text(peers.UserB), text(peers.UserC)
	v.GroupA, v.GroupB, v.GroupT = text(peers.GroupA), text(peers.GroupB), text(peers.GroupT)
	v.Requestor = v.UserB // TS 36.579-1 table 5.3.22.4-5
	if c.hasRegrouped(service) {
		v.Requestor = v.UserA
	}
	v.GroupState = c.Group(service)
	priorities := mcx.ResourcePriorities(service)
	split := func(p mc.Priority) priority {
		namespace, level, _ := strings.Cut(priorities.For(p), ".")
		return priority{text(namespace), text(level)}
	}
	v.EmergencyPriority, v.ImminentPerilPriority, v.NormalPriority = split(mc.Emergency), split(mc.ImminentPeril), split(mc.Normal)
	return v
}

func (c *Core) content(d document) []byte {
	if own, replaced := c.own[d]; replaced {
		return own
	}
	name := fmt.Sprintf("%s-%s.xml", d.service, d.name())
	if d.step == InitialConfig {
		name = "initial-ue-config.xml"
	}
	var out bytes.Buffer
	if err := templates.ExecuteTemplate(&out, name, c.values(d.service)); err != nil {
		panic(err) // the templates are our own
	}
	return out.Bytes()
}

// InitialConfiguration is the document that InitialConfigURL serves.
func (c *Core) InitialConfiguration() []byte { return c.content(document{step: InitialConfig}) }

// ProfileIndex is the user-profile-index of a service's user profile.
func (c *Core) ProfileIndex(service mc.Service) string {
	index, _ := c.profileIndexes.Get(service, func() (string, error) {
		root, _ := xmldoc.Parse(c.content(document{UserProfile, service}))
		return root.SelectAttrValue("user-profile-index", ""), nil
	})
	return index
}
