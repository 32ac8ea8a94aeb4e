package scenarios

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
)

var uuidURN = regexp.MustCompile(`(?i)^urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// anyClientID stands for the client's own ID in a wanted info body.
const anyClientID = "a urn:uuid: name"

// anyToken stands for an access token, which the SS has verified.
const anyToken = "a token"

func (s *session) userA() string { return s.Settings.Identities.ServiceID(s.service) }

func (s *session) peers() settings.Peers { return s.Settings.Identities.Peers(s.service) }

// clientID is the first ID that the client gave. Every later one must equal it.
func (s *session) clientID(got string) string {
	if s.firstClientID == "" && uuidURN.MatchString(got) {
		s.firstClientID = got
	}
	return cmp.Or(s.firstClientID, anyClientID)
}

func (s *session) learnClientID(a ss.Arrival) {
	part, _ := a.Parts.Find(s.service.InfoType())
	info, _ := mcinfo.Parse(s.service, part.Content, s.SS.Key(a, s.service)) // the SS has read it
	s.clientID(info.ClientID)
}

func sameID(got, want string) bool {
	return got == want || mc.SameID(got, want) || uuidURN.MatchString(got) && strings.EqualFold(got, want)
}

// checkInfo is TS 36.579-1 table 5.5.3.2.1-2. An element that neither want nor may has must be absent.
func (s *session) checkInfo(a ss.Arrival, t table, service mc.Service, want, may mcinfo.Info) {
	t = t.and("5.5.3.2.1")
	part, found := a.Parts.Find(service.InfoType())
	if !found {
		return // the message's own table says so
	}
	got, err := mcinfo.Parse(service, part.Content, s.SS.Key(a, service))
	if err != nil {
		t.unreadable(string(service)+"-info", err)
		return
	}
	s.checkInfoValues(t, service, got, want, may)
}

func (s *session) checkInfoValues(t table, service mc.Service, got, want, may mcinfo.Info) {
	if got.AccessToken != "" {
		got.AccessToken = anyToken
	}
	if want.SelectedGroup != "" && got.SelectedGroup == "" { // TS 24.281 has the element outside anyExt
		got.SelectedGroup, got.RequestURI = got.RequestURI, ""
	}
	if want.ClientID == anyClientID {
		want.ClientID = s.clientID(got.ClientID)
	}
	if want.AccessToken == "" {
		may.CallingUserID = s.userA()
	}
	may.Emergency, may.Alert, may.ImminentPeril, may.Broadcast = mcinfo.False, mcinfo.False, mcinfo.False, cmp.Or(may.Broadcast, mcinfo.False)
	wanted, allowed := want.Fields(service), may.Fields(service)
	for i, f := range got.Fields(service) {
		choices := []string{*wanted[i].Value}
		if choices[0] == "" && *allowed[i].Value != "" {
			choices = append(choices, *allowed[i].Value)
		}
		t.demand(slices.ContainsFunc(choices, func(c string) bool { return sameID(*f.Value, c) }), f.Element, quote(*f.Value), orNone(choices))
	}
	t.demand(len(got.Others) == 0, strings.Join(got.Others, ", "), "the element", "none")
	s.checkEncrypted(t, len(got.InClear) > 0, strings.Join(got.InClear, ", "))
}

func (s *session) checkEncrypted(t table, inClear bool, field string) {
	t.demand(!inClear || !s.Settings.MCX.EncryptXML, field, "clear text", "it encrypted")
}
