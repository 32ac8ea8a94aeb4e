package ss

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/media"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// The session intervals of TS 36.579-1 5.5.2.5.2 and 5.5.2.17.1.2, in seconds. The client refreshes.
const (
	offeredInterval  = 1800
	answeredInterval = 3600
)

// callForwards is the Max-Forwards of the SS's requests in a call.
const callForwards = 68

// Kind is what sort of MCVideo group call it is.
type Kind struct {
	Chat, Broadcast, TemporaryGroup bool
	Priority                        mc.Priority
	// PreEstablished is a session that carries no call yet (TS 36.579-1 5.3.3).
	PreEstablished bool
}

// SessionType is the kind's session-type in an info body.
func (k Kind) SessionType() string {
	if k.Chat {
		return mcinfo.Chat
	}
	return mcinfo.Prearranged
}

// Call is an MCVideo group call with the client, or a pre-established session of either service.
// The SS plays the server and everybody else in it.
type Call struct {
	leg
	service mc.Service
	kind    Kind
	invite  *sipstack.Outgoing // the SS's latest
	// recordRoute is that of the SS's INVITEs.
	recordRoute []string
	refreshSeq  *uint32 // of the last re-INVITE that only refreshed the session, if any
	expiry      clock.Timer
	ended       bool

	media         *media.Session
	format        media.Format
	local, remote *sdp.Session
	control
	preEstablishment
}

// NewCall opens the media ports of a call that the SS will start with Invite, or take with Accept.
func (s *Server) NewCall(b Binding, kind Kind) (*Call, error) {
	s.state.Lock()
	defer s.state.Unlock()
	return s.newCall(b, mc.MCVideo, kind)
}

func (s *Server) newCall(b Binding, service mc.Service, kind Kind) (*Call, error) {
	c := &Call{leg: leg{server: s, user: b.User}, service: service, kind: kind, control: newControl(), format: media.Format{AudioType: 99, VideoType: 100}}
	var protection *media.Protection
	var err error
	if peers := s.settings.Identities.MCVideo; s.settings.MCX.ProtectMedia && !kind.PreEstablished {
		group := map[bool]settings.URI{false: peers.GroupA, true: peers.GroupT}[kind.TemporaryGroup]
		if protection, err = media.NewProtection(s.keyring(b.User)[mc.MCVideo].csk, s.gmk(group), string(peers.UserB), b.User.ServiceID(mc.MCVideo)); err != nil {
			return nil, err
		}
	}
	c.media, err = media.Open(media.Config{
		Protection: protection,
		Addr:       s.AddrFor(b.Source.Addr).Addr(), FirstPort: s.settings.Media.FirstPort, Clock: s.clock, OnPacket: c.receive, OnSent: c.trace,
	})
	if err != nil {
		return nil, err
	}
	c.host, s.calls = b.Source.Addr.Addr(), append(s.calls, c)
	return c, nil
}

// Kind is what the call is now.
func (c *Call) Kind() Kind {
	defer c.locked()()
	return c.kind
}

// Ports is the range that a dedicated bearer must carry.
func (c *Call) Ports() (first, last uint16) {
	return c.media.Addr(media.Audio).Port(), c.media.Addr(media.Control).Port()
}

// Offer is the SS's last SDP.
func (c *Call) Offer() *sdp.Session {
	defer c.locked()()
	return c.local
}

func (c *Call) contact() string {
	uri := c.server.SessionURI()
	if c.kind.PreEstablished {
		uri = c.server.preEstablishedURI()
	}
	c.state.Target = uri
	streams := "audio"
	if c.service == mc.MCVideo {
		streams += ";video"
	}
	return fmt.Sprintf("<%s>;%s;%s;%s;isfocus", uri, c.service.MediaTag(), sipmsg.FeatureTag(mc.ICSITag, c.service.ICSI()), streams)
}

// fromServer gives a request of the call the Via of the MC server.
func (c *Call) fromServer(m *sipmsg.Message) *sipmsg.Message {
	upstream(m, string(c.server.settings.MCX.Domain))
	return m
}

// pcscf is the SS's own entry in a Record-Route.
func (s *Server) pcscf(b Binding) string { return fmt.Sprintf("<sip:%s;lr>", s.PCSCF(b)) }

// Grant is how an answer treats an implicit transmission request (TS 36.579-1 5.3B.1, note 1).
type Grant int

// The options b.iii, b.ii and b.i.
const (
	NotAccepted Grant = iota
	Accepted
	Granted
)

// Accept sends the 200 of TS 36.579-1 table 5.5.2.17.1.2-1 to an INVITE or re-INVITE whose SDP can be read.
func (c *Call) Accept(a Arrival, priority mc.Priority, grant Grant) {
	defer c.locked()()
	c.kind.Priority = priority
	c.follow(a.Parts)
	offered := c.offeredControl()
	c.answered(offered.Has("mc_implicit_request"), grant == Granted || c.remote.Find("application") == nil)
	c.confirm(a, c.answer(offered, grant))
}

func (c *Call) offeredControl() sdp.Parameters {
	if m := c.remote.Find("application"); m != nil {
		return m.Parameters(c.service.Name())
	}
	return nil
}

func (c *Call) confirm(a Arrival, answer *sdp.Session) {
	m := a.Request
	response := m.Response(200, "OK")
	if c.dialog == nil {
		hops := []string{"<sip:pcscf.other.example;lr>", "<sip:scscf.other.example;lr>", "<sip:orig@" + SCSCF + ";lr>", c.server.pcscf(c.binding())}
		response.Add("Record-Route", strings.Join(hops, ", "))
		slices.Reverse(hops)
		c.dialog, c.recordRoute, c.state.Route = sipstack.CalleeDialog(m, response), hops, response.Values("Record-Route")
		slices.Reverse(c.state.Route)
		c.noteSeq(m)
	} else { // some stacks take their route from every 2xx
		hops := slices.Clone(c.state.Route)
		slices.Reverse(hops)
		response.Add("Record-Route", sipmsg.Join(hops))
	}
	interval := answeredInterval
	if asked, err := strconv.Atoi(m.Value("Session-Expires").Main); err == nil && asked > 0 {
		interval = min(interval, asked) // RFC 4028 9 forbids raising it
	}
	response.Add("Contact", c.contact())
	if c.kind.PreEstablished { // TS 24.379 8.2.2
		response.Add("P-Asserted-Identity", "<"+c.server.PSI(c.service)+">")
	}
	response.Add("Require", "timer")
	response.Add("Session-Expires", fmt.Sprintf("%d;refresher=uac", interval))
	response.Add("Supported", "tdialog, norefersub, explicitsub, nosub")
	if answer != nil {
		response.SetBody(sipmsg.Part{Type: sdp.Type, Content: answer.Marshal()})
	}
	c.restartExpiry(interval)
	c.server.respond(a.incoming, response)
}

func (c *Call) restartExpiry(seconds int) {
	if c.expiry != nil {
		c.expiry.Stop()
	}
	c.expiry = c.server.after(time.Duration(seconds)*time.Second, func() {
		if c.ended {
			return
		}
		a := Arrival{At: c.server.clock.Now(), Source: c.binding().Source, Call: c}
		a.Problem = fmt.Errorf("the client did not refresh it within %d s, RFC 4028", seconds)
		if c.kind.PreEstablished {
			c.server.note(Unasked, a, "the SS ends a pre-established %s session", c.service.Name())
		} else {
			c.server.arrived(a)
		}
		c.abort()
	})
}

// request takes a request of the client in the call's dialog.
func (c *Call) request(a *Arrival) *refusal {
	a.Call = c
	c.take(a)
	seq, _, _ := a.Request.CSeq()
	switch a.Request.Method {
	case "ACK":
		if c.refreshSeq != nil && seq == *c.refreshSeq {
			return errDone
		}
	case "BYE":
	case "INVITE", "UPDATE":
		if !c.isRefresh(a) {
			if c.kind.PreEstablished {
				break
			}
			if a.Request.Method == "UPDATE" {
				return refuse(488, "Not Acceptable Here", "it changes the session")
			}
			c.server.answer(a.incoming, 100, "Trying")
			return nil
		}
		var answer *sdp.Session
		if _, offered := a.Parts.Find(sdp.Type); offered || a.Request.Method == "INVITE" {
			c.follow(a.Parts)
			answer = c.local
		}
		if a.Request.Method == "INVITE" {
			c.refreshSeq = new(seq)
		}
		c.confirm(*a, answer)
		c.server.refreshed(*a, "a session")
		return errDone
	default:
		return refuse(405, "Method Not Allowed", "the SS has no use for %.20q in a call", a.Request.Method).with("Allow", allowed)
	}
	if c.kind.PreEstablished {
		return c.preEstablishedRequest(a)
	}
	return nil
}

// isRefresh is true of a request that asks for nothing new: it has no info body, or one that leaves
// the priority as it is and comes with the same SDP as before.
func (c *Call) isRefresh(a *Arrival) bool {
	offer, hasOffer := a.Parts.Find(sdp.Type)
	d, sdpErr := sdp.Parse(offer.Content)
	sameOffer := sdpErr == nil && c.remote != nil && bytes.Equal(d.Marshal(), c.remote.Marshal())
	if c.kind.PreEstablished {
		return !hasOffer || sameOffer
	}
	part, hasInfo := a.Parts.Find(mc.MCVideo.InfoType())
	if !hasInfo {
		return true
	}
	info, err := mcinfo.Parse(mc.MCVideo, part.Content, c.server.Key(*a, mc.MCVideo))
	return err == nil && sameOffer &&
		(info.Emergency == mcinfo.True) == (c.kind.Priority == mc.Emergency) && (info.ImminentPeril == mcinfo.True) == (c.kind.Priority == mc.ImminentPeril)
}

// Bye sends the BYE of TS 36.579-1 table 5.5.2.2.2-1 and ends the call.
func (c *Call) Bye(onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	defer c.locked()()
	return c.bye(onResponse)
}

func (c *Call) bye(onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	defer c.end()
	return c.send(c.fromServer(c.dialog.NewRequest("BYE", callForwards)), onResponse)
}

// AcceptBye answers the client's BYE and ends the call.
func (c *Call) AcceptBye(a Arrival) {
	defer c.locked()()
	c.server.released = c.dialog.CallID
	c.server.answer(a.incoming, 200, "OK")
	c.end()
}

// abort ends the call however it stands. Nothing is repeated, since the handset is about to be switched off.
func (c *Call) abort() {
	if c.invite != nil {
		c.invite.Cancel()
	}
	if c.dialog != nil && c.remote != nil {
		if out, err := c.bye(func(sipstack.Response) {}); err == nil {
			out.Abandon()
		}
	}
	c.end()
}

func (c *Call) end() {
	if c.ended {
		return
	}
	c.ended = true
	if c.expiry != nil {
		c.expiry.Stop()
	}
	c.endTransmission()
	c.media.Close()
	if !c.kind.PreEstablished {
		c.endConference()
	}
	c.server.calls = slices.DeleteFunc(c.server.calls, func(other *Call) bool { return other == c })
}
