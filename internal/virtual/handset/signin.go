package handset

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/beevik/etree"

	"mcxbench/internal/wire/kms"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

// Bootstrap is all that a handset is given when it must learn the rest from the network.
type Bootstrap struct {
	InitialConfigURL      string
	CA                    []byte // PEM
	User, Password        string
	ClientID, RedirectURI string
	KMSUser               string
	TrK, InK              kms.SharedKey
	NoKMSSecurity         bool // the client lacks the security extension of TS 33.180 D.1
}

type signInState struct {
	signingIn, signedIn bool
	web                 *http.Client
	initial             *etree.Element
	tokens              struct {
		Access  string `json:"access_token"`
		Refresh string `json:"refresh_token"`
		Seconds int    `json:"expires_in"`
	}
	tokenExpiry time.Time
	keyState
}

// find returns the text of the first element at that path, anywhere in the document of root.
func find(root *etree.Element, path string) string {
	if strings.ContainsAny(path, "/[:*") {
		return xmldoc.Text(root.FindElement("//" + path))
	}
	// A bare name is sought in etree's order, level by level, but without first listing the whole document.
	for root.Parent() != nil {
		root = root.Parent()
	}
	for queue := []*etree.Element{root}; len(queue) > 0; queue = queue[1:] {
		for _, child := range queue[0].Child {
			e, isElement := child.(*etree.Element)
			if isElement && e.Tag == path {
				return xmldoc.Text(e)
			}
			if isElement {
				queue = append(queue, e)
			}
		}
	}
	return ""
}

// signIn is table 5.3.2.3-1 of TS 36.579-1. It stops at whatever goes wrong.
func (h *Handset) signIn() {
	s := h.session
	s.signingIn, s.web = true, h.newWebClient()
	var next func(steps ...func() error)
	next = func(steps ...func() error) {
		if len(steps) == 0 {
			s.signedIn = true
			h.configure()
			return
		}
		h.after(h.config.Latency, func() {
			if steps[0]() == nil {
				next(steps[1:]...)
			}
		})
	}
	next(h.getInitialConfiguration, h.authenticate, h.getKeys)
}

// getInitialConfiguration is TS 24.484 7.2.
func (h *Handset) getInitialConfiguration() error {
	s, c := h.session, &h.config
	address, err := url.Parse(c.Bootstrap.InitialConfigURL)
	if err != nil {
		return err
	}
	if h.varies(XCAPSelectors) { // TS 24.484 7.2.1.1
		address.Path = fmt.Sprintf("/org.3gpp.mcptt.ue-init-config/users/sip:%s/%[1]s", h.clientID)
	}
	body, err := h.fetch(http.MethodGet, address.String(), nil, "")
	if err != nil {
		return err
	}
	s.initial, err = xmldoc.Parse(body)
	if err == nil {
		c.SignXML = find(s.initial, "integrity-protection-enabled") == "true"
		c.EncryptXML = find(s.initial, "confidentiality-protection-enabled") == "true"
	}
	return err
}

func (h *Handset) server(service mc.Service) string {
	if h.config.Bootstrap == nil { // TS 36.579-5 names the two alike
		return strings.Replace(h.config.Server, string(mc.MCVideo), string(service), 1)
	}
	return find(h.session.initial, service.Name()+"-Service-Details/Server-URI")
}

var formAction = regexp.MustCompile(`<form[^>]*\saction="([^"]*)"`)

// authenticate is TS 24.482 6.2.1.
func (h *Handset) authenticate() error {
	b, scope := h.config.Bootstrap, "openid"
	for _, c := range h.session.clients {
		for _, suffix := range []string{"", "_key_management", "_config_management", "_group_management"} {
			scope += " 3gpp:mc:" + string(c.service)[2:] + suffix + "_service"
		}
	}
	verifier := rand.Text() + rand.Text()
	query := url.Values{
		"response_type": {"code"}, "client_id": {b.ClientID}, "scope": {scope}, "redirect_uri": {b.RedirectURI},
		"state": {rand.Text()}, "acr_values": {"3gpp:acr:password"},
		"code_challenge": {codeChallenge(verifier)}, "code_challenge_method": {"S256"},
	}
	endpoint, err := url.Parse(find(h.session.initial, "idms-auth-endpoint"))
	if err != nil {
		return err
	}
	method, address, form := http.MethodGet, endpoint.String()+"?"+query.Encode(), url.Values{} // a GET names the form's type too
	if h.varies(OtherStartUp) {
		method, address, form = http.MethodPost, endpoint.String(), query
	}
	page, err := h.fetch(method, address, form, "")
	action := formAction.FindSubmatch(page)
	if action == nil {
		return errors.Join(err, errors.New("no form"))
	}
	login := url.Values{"user": {b.User}, "password": {b.Password}}
	target := endpoint.ResolveReference(&url.URL{Path: string(action[1])})
	location, err := h.fetch(http.MethodPost, target.String(), login, "")
	redirect, urlErr := url.Parse(string(location))
	if err != nil || urlErr != nil || redirect.Query().Get("state") != query.Get("state") {
		return errors.Join(err, errors.New("no code"))
	}
	return h.askForTokens(url.Values{
		"grant_type": {"authorization_code"}, "code": {redirect.Query().Get("code")},
		"redirect_uri": {b.RedirectURI}, "code_verifier": {verifier},
	})
}

// codeChallenge is the method S256 of RFC 7636 4.2.
func codeChallenge(verifier string) string {
	hash := sha256.Sum256([]byte(verifier))
	return base64.RawURLEncoding.EncodeToString(hash[:])
}

func (h *Handset) askForTokens(form url.Values) error {
	s := h.session
	form.Set("client_id", h.config.Bootstrap.ClientID)
	body, err := h.fetch(http.MethodPost, find(s.initial, "idms-token-endpoint"), form, "")
	if err == nil {
		err = json.Unmarshal(body, &s.tokens)
		s.tokenExpiry = h.now().Add(time.Duration(s.tokens.Seconds) * time.Second)
	}
	return err
}
