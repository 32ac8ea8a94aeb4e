package ss

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/icholy/digest"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

const (
	userA, idA = "sip:user-a@ims.example.org", "sip:mcvideo-user-a@example.org"
	userB, idB = "sip:user-b@ims.example.org", "sip:mcvideo-user-b@example.org"
)

// network is an SS on the skipping clock, so its fields are safe to read after an exchange.
type network struct {
	*Server
	t             *testing.T
	registrations int
	arrivals      []Arrival
	served        []*Served
}

func (n *network) Registered(*Server, Binding) { n.registrations++ }
func (n *network) Arrived(a Arrival)           { n.arrivals = append(n.arrivals, a) }

func (n *network) Served(v *Served) { n.served = append(n.served, v) }
func (n *network) Changed()         {}

func start(t *testing.T, sets ...string) *network {
	t.Helper()
	s, _, err := settings.Load(settings.Sources{Sets: append([]string{"mcx.bootstrap=preshared", "ims.ipsec=false", "mcx.sign_xml=false", "ims.auth=none"}, sets...)})
	testenv.Check(t, err)
	s.Identities.Others = []settings.User{{IMPU: userB, MCVideoID: idB}}
	n, c := &network{t: t}, clock.NewSkipping(time.Now())
	n.Server, err = Start(Config{Settings: s, Clock: c, Record: record.New(c), Listener: n})
	testenv.Check(t, err)
	t.Cleanup(n.Close)
	return n
}

func (n *network) key(id string) *xmlenc.Key {
	return xmlenc.NewKey(xmlenc.CSK{ID: n.settings.MCX.CSK.ID, Key: n.settings.MCX.CSK.Key}, id)
}

type client struct {
	*sipstack.Endpoint
	network  *network
	impu     string
	requests []*sipstack.Incoming
}

func (n *network) client(impu string) *client {
	c := &client{network: n, impu: impu}
	var err error
	c.Endpoint, err = sipstack.Listen(sipstack.Config{Listen: netip.AddrPortFrom(n.Addr().Addr(), 0), Clock: n.clock, OnRequest: func(in *sipstack.Incoming) {
		c.requests = append(c.requests, in)
		_ = in.Reply(202, "Accepted")
	}})
	testenv.Check(n.t, err)
	n.t.Cleanup(c.Close)
	return c
}

// settle lets all that is on its way arrive.
func (c *client) settle() {
	n := c.network
	testenv.Check(n.t, n.clock.Sleep(n.t.Context(), time.Millisecond))
}

func (c *client) request(m *sipmsg.Message, onResponse func(sipstack.Response)) *sipstack.Outgoing {
	return c.requestAt(c.network.Addr(), m, onResponse)
}

func (c *client) requestAt(to netip.AddrPort, m *sipmsg.Message, onResponse func(sipstack.Response)) *sipstack.Outgoing {
	out, err := c.Send(sipstack.Peer{Transport: sipstack.UDP, Addr: to}, m, onResponse)
	testenv.Check(c.network.t, err)
	c.settle()
	return out
}

func (c *client) exchange(m *sipmsg.Message, want int) *sipmsg.Message {
	c.network.t.Helper()
	return c.exchangeAt(c.network.Addr(), m, want)
}

func (c *client) exchangeAt(to netip.AddrPort, m *sipmsg.Message, want int) (response *sipmsg.Message) {
	t := c.network.t
	t.Helper()
	c.requestAt(to, m, func(r sipstack.Response) { response = r.Message })
	if response == nil || response.Status != want {
		t.Fatalf("%s: got %v, want %d; the SS has said: %v", m, response, want, c.network.served)
	}
	return response
}

func (c *client) register(expires int, headers ...sipmsg.Header) *sipmsg.Message {
	m := sipmsg.NewRequest("REGISTER", "sip:ims.example.org", c.impu, c.impu, 70)
	m.Remove("Call-ID")
	m.Add("Call-ID", "registration")
	m.Add("Contact", fmt.Sprintf("<sip:%s>;+g.3gpp.mcvideo;expires=%d", c.Addr(), expires))
	m.Headers = append(m.Headers, headers...)
	return m
}

func (c *client) message(uri string, parts ...sipmsg.Part) *sipmsg.Message {
	m := sipmsg.NewRequest("MESSAGE", uri, c.impu, uri, 70)
	m.Add("Accept-Contact", "*;+g.3gpp.mcvideo;require;explicit")
	m.SetParts(parts...)
	return m
}

func locationPart(b location.Body, key *xmlenc.Key) sipmsg.Part {
	return sipmsg.Part{Type: mc.MCVideo.LocationType(), Content: b.Marshal(mc.MCVideo, key)}
}

func infoPart(i mcinfo.Info, key *xmlenc.Key) sipmsg.Part {
	return sipmsg.Part{Type: mc.MCVideo.InfoType(), Content: i.Marshal(mc.MCVideo, key)}
}

var report = location.Body{Report: &location.Report{Type: location.NonEmergency, Items: []location.Item{location.Coordinate}}}

func TestRegistrationRefreshExpiryAndLeaving(t *testing.T) {
	n := start(t)
	a := n.client(userA)
	ok := a.exchange(a.register(60), 200)
	testenv.Contains(t, string(ok.Marshal()), ";+g.3gpp.mcvideo;expires=60\r\n", "P-Associated-URI: <"+userA, "Service-Route: <sip:scscf.3gpp.org;lr>")
	a.exchange(a.register(60), 200)
	a.exchange(sipmsg.NewRequest("OPTIONS", "sip:ims.example.org", userA, userA, 70), 200)
	if b, found := n.Binding(userA); !found || n.registrations != 1 || len(n.arrivals) != 0 || fmt.Sprint(b.Services()) != "[mcvideo]" {
		t.Errorf("after a refresh: %+v, %d registrations, arrivals %v", b, n.registrations, n.arrivals)
	}
	testenv.Check(t, n.clock.Sleep(t.Context(), time.Minute))
	a.exchange(a.message(n.PSI(mc.MCVideo), locationPart(report, nil)), 403)
	a.exchange(a.register(60), 200)
	a.exchange(a.register(0), 200)
	if _, found := n.Binding(userA); found || !strings.Contains(n.arrivals[0].String(), "de-registers") {
		t.Errorf("after leaving: bound %v, arrivals %v", found, n.arrivals)
	}
}

func TestDigest(t *testing.T) {
	n := start(t, "ims.auth=digest", "identities.password=right")
	a := n.client(userA)
	challenge, err := digest.ParseChallenge(a.exchange(a.register(60), 401).Get("WWW-Authenticate"))
	testenv.Check(t, err)
	answer := func(user, password string, count int) *sipmsg.Message {
		credentials, err := digest.Digest(challenge, digest.Options{Method: "REGISTER", URI: "sip:ims.example.org", Username: user, Password: password, Count: count})
		testenv.Check(t, err)
		return a.register(60, sipmsg.Header{Name: "Authorization", Value: credentials.String()})
	}
	a.exchange(answer("user-a@ims.example.org", "wrong", 1), 403)
	testenv.Contains(t, n.LastRefusal(), "identities.password")
	a.exchange(answer("user-b", "right", 1), 403)
	a.exchange(answer("user-a@ims.example.org", "right", 1), 200)
	a.exchange(answer("user-a@ims.example.org", "right", 1), 401) // a replay
	a.exchange(answer("user-a@ims.example.org", "right", 2), 200)
	stranger := n.client("sip:stranger@ims.example.org")
	stranger.exchange(stranger.register(60), 403)
}

func TestReportsAreAuthorisedByServiceID(t *testing.T) {
	n := start(t)
	a, stranger, psi := n.client(userA), n.client("sip:stranger@ims.example.org"), n.ParticipatingPSI(mc.MCVideo)
	a.exchange(a.register(60), 200)
	stranger.exchange(stranger.register(60), 200)
	a.exchange(a.message(psi, locationPart(report, n.key(idA))), 200)
	a.exchange(a.message(psi, infoPart(mcinfo.Info{CallingUserID: idA}, nil), locationPart(report, nil)), 200)
	a.exchange(a.message(psi, infoPart(mcinfo.Info{CallingUserID: idB}, nil), locationPart(report, nil)), 403)
	testenv.Contains(t, a.exchange(a.message(psi, locationPart(report, n.key(idB))), 403).Get("Warning"), "140 ")
	testenv.Contains(t, stranger.exchange(stranger.message(psi, locationPart(report, nil)), 403).Get("Warning"), "141 ")
	for i, arrival := range n.arrivals {
		if accepted := arrival.Report != nil && arrival.Problem == nil; accepted != (i < 2) {
			t.Errorf("arrival %d: %s", i, arrival)
		}
	}
}

func TestCommandsAreRemovedFromWhatIsPassedOn(t *testing.T) {
	n := start(t)
	a, b := n.client(userA), n.client(userB)
	a.exchange(a.register(60), 200)
	toB := infoPart(mcinfo.Info{RequestURI: idB}, n.key(idA))
	a.exchange(a.message(n.PSI(mc.MCVideo), toB), 480)
	b.exchange(b.register(60), 200)
	text := sipmsg.Part{Type: "text/plain", Content: []byte("hello")}
	a.exchange(a.message(n.PSI(mc.MCVideo), toB, locationPart(location.Body{Configuration: DefaultConfiguration(mc.MCVideo)}, nil)), 202)
	a.exchange(a.message(userB, text, locationPart(location.Body{Request: &location.Request{ID: "1"}}, nil)), 202)
	a.exchange(a.message(userB, locationPart(report, n.key(idA))), 202)

	var got []sipmsg.Part
	for _, in := range b.requests {
		parts, err := in.Request.Parts()
		if testenv.Check(t, err); len(parts) != 1 || in.Request.Value("P-Asserted-Identity").URI() != userA {
			t.Fatalf("B got:\n%s", in.Packet.Data)
		}
		got = append(got, parts[0])
	}
	info, infoErr := mcinfo.Parse(mc.MCVideo, got[0].Content, n.key(idB))
	body, reportErr := location.Parse(mc.MCVideo, got[2].Content, n.key(idB))
	if infoErr != nil || reportErr != nil || info.RequestURI != idB || string(got[1].Content) != "hello" || len(body.Report.InClear) > 0 {
		t.Errorf("B got %s; %v, %v", got, infoErr, reportErr)
	}
}

func TestTransportOfTheServersRequests(t *testing.T) {
	for transport, want := range map[string]sipstack.Transport{"udp": sipstack.UDP, "tcp": sipstack.TCP, "auto": sipstack.TCP} {
		n := start(t, "ims.transport="+transport)
		a := n.client(userA)
		a.exchange(a.register(60), 200)
		b, _ := n.Binding(userA)
		_, err := n.SendLocation(b, LocationMessage{Service: mc.MCVideo, Body: location.Body{Configuration: DefaultConfiguration(mc.MCVideo)}}, func(sipstack.Response) {})
		testenv.Check(t, err)
		testenv.Check(t, n.clock.Sleep(t.Context(), time.Millisecond))
		if got := a.requests[0].Packet; got.Peer.Transport != want {
			t.Errorf("%s: %d bytes went over %s", transport, len(got.Data), got.Peer.Transport)
		}
		testenv.Contains(t, string(a.requests[0].Packet.Data), "MESSAGE "+userA+" SIP/2.0\r\nVia: SIP/2.0/"+string(want), "Max-Forwards: 67\r\n",
			`Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcvideo";require;explicit`,
			"P-Asserted-Identity: <sip:participating-mcvideo-function-A@example.org>", "P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcvideo")
	}
}

// panicking is a Listener with a bug.
type panicking struct{ *network }

func (panicking) Served(*Served) { panic("out of range") }

func TestAPanicOfTheSSIsItsFailureAndItGoesOn(t *testing.T) {
	n := start(t)
	a := n.client(userA)
	a.exchange(a.register(60), 200)
	n.listener = panicking{n}
	a.request(a.register(60), func(sipstack.Response) {}) // a refresh
	testenv.Fails(t, n.Failure(), "a bug in mcxbench", "out of range")
	n.listener = n
	a.exchange(a.register(60), 200)
}
