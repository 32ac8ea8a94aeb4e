package ss

import (
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/media"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss/call"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// The types of package call that a case uses.
type (
	// Kind is what sort of call it is.
	Kind = call.Kind
	// Grant is how an answer treats an implicit transmission request.
	Grant = call.Grant
	// DialogState is what the client's next message in a dialog is held to.
	DialogState = call.DialogState
	// Transmission is the RTP that came during one permission to transmit.
	Transmission = call.Transmission
)

// The constants of package call that a case uses.
const (
	NotAccepted = call.NotAccepted
	Accepted    = call.Accepted
	Granted     = call.Granted
	SCSCF       = call.SCSCF
)

// The errors of package call. Both follow from what the client sent.
var (
	ErrNotAccepted = call.ErrNotAccepted
	ErrNoDialog    = call.ErrNoDialog
)

// Call is a case's hold on a call or a pre-established session. Its methods are those of call.Call, under the
// server's lock. They may still be called after the call has ended.
type Call struct {
	party
	// Opening is the INVITE that began a pre-established session, and nil for a call.
	Opening *Served

	session    *call.Call
	service    mc.Service
	uri, group string
	sessionRequests
}

// NewCall opens the media ports of a call that the SS will start with Invite, or take with Accept.
func (s *Server) NewCall(b Binding, service mc.Service, kind Kind) (*Call, error) {
	s.state.Lock()
	defer s.state.Unlock()
	return s.newCall(b, service, kind)
}

func (s *Server) newCall(b Binding, service mc.Service, kind Kind) (*Call, error) {
	c := &Call{party: party{server: s, user: b.User}, service: service, uri: s.preEstablishedURI()}
	var protection *media.Protection
	var private call.PrivateKey
	var err error
	switch {
	case kind.Private != mc.NotPrivate:
		c.uri = s.freeSessionURI(service)
		private, protection, err = s.privateKey(b.User, service)
	case !kind.PreEstablished:
		group := s.groupOf(service, kind)
		c.uri, c.group = s.freeSessionURI(service), string(group)
		protection, err = s.groupProtection(b.User, service, group)
	}
	if err != nil {
		return nil, err
	}
	c.session, err = call.New(call.Config{
		Service:    service,
		Kind:       kind,
		User:       b.User,
		SessionURI: c.uri,
		Group:      c.group,
		Local:      s.AddrFor(b.Source.Addr).Addr(),
		Client:     b.Source.Addr.Addr(),
		Protection: protection,
		Private:    private,
		Settings:   s.settings,
		Clock:      s.clock,
		Record:     s.record,
		Server:     callServer{c},
		Lock:       &s.state,
	})
	if err != nil {
		return nil, err
	}
	s.calls = append(s.calls, c)
	return c, nil
}

func (s *Server) groupOf(service mc.Service, kind Kind) settings.URI {
	peers := s.settings.Identities.Peers(service)
	if kind.TemporaryGroup {
		return peers.GroupT
	}
	return peers.GroupA
}

// groupProtection is nil unless the bench protects media.
func (s *Server) groupProtection(u settings.User, service mc.Service, group settings.URI) (*media.Protection, error) {
	if !s.settings.MCX.ProtectMedia {
		return nil, nil
	}
	return media.NewProtection(s.keyring(u)[service].csk, s.gmk(group), s.userB(service), u.ServiceID(service))
}

// SessionURI is the identity of a service's group session, and the SS's Contact in it (tsc_MCVideo_SessionId and
// its like). A call that begins while another has that identity gets one of its own.
func (s *Server) SessionURI(service mc.Service) string { return s.sessionURI(service, "A") }

func (s *Server) sessionURI(service mc.Service, name string) string {
	return fmt.Sprintf("sip:%s-session-%s@cf.%s", service, name, s.settings.MCX.Domain)
}

func (s *Server) freeSessionURI(service mc.Service) string {
	uri := s.SessionURI(service)
	for n := 2; s.callAt(uri) != nil; n++ {
		uri = s.sessionURI(service, fmt.Sprint("A", n))
	}
	return uri
}

// callAt returns the call that has a session identity, or nil.
func (s *Server) callAt(uri string) *Call {
	i := slices.IndexFunc(s.calls, func(c *Call) bool { return !c.isPreEstablished() && sipmsg.SameURI(uri, c.uri) })
	if i < 0 {
		return nil
	}
	return s.calls[i]
}

// UserActs must be called before the user is asked to do anything; see call.Call.UserActs.
func (s *Server) UserActs() {
	s.state.Lock()
	defer s.state.Unlock()
	for _, c := range s.calls {
		c.session.UserActs()
	}
}

func (c *Call) isPreEstablished() bool { return c.session.Kind().PreEstablished }

// Service is the one that the call belongs to.
func (c *Call) Service() mc.Service { return c.service }

// ControlProtocol is the one that the call's control stream carries.
func (c *Call) ControlProtocol() mc.ControlProtocol { return c.service.Profile().Control }

// SessionURI is the call's session identity.
func (c *Call) SessionURI() string { return c.uri }

// Ports is the range that a dedicated bearer must carry.
func (c *Call) Ports() (first, last uint16) { return c.session.Ports() }

// Kind is what the call is now.
func (c *Call) Kind() Kind {
	defer c.locked()()
	return c.session.Kind()
}

// Offer is the SS's last SDP.
func (c *Call) Offer() *sdp.Session {
	defer c.locked()()
	return c.session.Offer()
}

// Accept answers an INVITE or a re-INVITE with 200. If its SDP is missing or unreadable, the answer is 488.
// Every error is an ErrNotAccepted. After one, a call that was set up is as before, and any other has ended.
func (c *Call) Accept(a Arrival, priority mc.Priority, grant Grant) error {
	defer c.locked()()
	if err := c.session.TakePCK(a.pck); err != nil {
		return fmt.Errorf("%w: %w", ErrNotAccepted, err)
	}
	return c.session.Accept(a.incoming, a.Parts, priority, grant)
}

// Invite sends an INVITE, or a re-INVITE in a call that is set up. Its responses become arrivals.
func (c *Call) Invite(priority mc.Priority, manual bool) (sentAt time.Time, err error) {
	defer c.locked()()
	return c.session.Invite(priority, manual)
}

// CancelAlertNext has the next re-INVITE cancel the emergency alert.
func (c *Call) CancelAlertNext() {
	defer c.locked()()
	c.session.CancelAlertNext()
}

// Prack acknowledges a reliable provisional response.
func (c *Call) Prack(a Arrival, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	defer c.locked()()
	return c.session.Prack(a.Request, a.Response, onResponse)
}

// Bye sends a BYE and ends the call.
func (c *Call) Bye(onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	defer c.locked()()
	return c.session.Bye(onResponse)
}

// AcceptBye answers the client's BYE, unless the SS has refused it, and ends the call.
func (c *Call) AcceptBye(a Arrival) {
	defer c.locked()()
	if dialog := c.session.Dialog(); dialog.Dialog != nil {
		c.server.released = append(c.server.released, dialog.CallID)
	}
	if a.incoming != nil && !a.incoming.Answered() {
		c.server.answer(a.incoming, 200, "OK")
	}
	c.session.End()
}

// Default returns a control message of the SS with its default contents. It panics for a type that has none.
func (c *Call) Default(kind tc.Type) *tc.Message {
	defer c.locked()()
	return c.session.Default(kind)
}

// Send sends a control message, as the reply to a request unless that is nil.
func (c *Call) Send(m, request *tc.Message) error {
	defer c.locked()()
	return c.session.Send(m, request)
}

// Transmitter is the SSRC of the transmission that was announced last, or 0.
func (c *Call) Transmitter() uint32 {
	defer c.locked()()
	return c.session.Transmitter()
}

// Transmissions lists what came in each permission that the client has had. The last may still be under way.
func (c *Call) Transmissions() []Transmission {
	defer c.locked()()
	return c.session.Transmissions()
}

// request takes a request of the client in the call's dialog.
func (c *Call) request(a *Arrival) *refusal {
	s, m := c.server, a.Request
	a.Call, a.Before = c, c.session.Dialog().Take(m)
	switch m.Method {
	case "ACK":
		c.noteAck(a)
		if c.session.AbsorbAck(m, a.Parts) {
			return errDone
		}
	case "INVITE", "UPDATE":
		if c.session.IsRefresh(a.Parts, s.Key(*a, c.service)) {
			c.session.Refresh(a.incoming, a.Parts)
			c.noteNewVersion(a)
			s.refreshed(*a, "a session")
			return errDone
		}
	case "BYE":
	default:
		r := refuse(405, "Method Not Allowed", "the SS has no use for %.20q in a call", m.Method)
		return r.with("Allow", allowed)
	}
	switch {
	case c.isPreEstablished():
		return c.preEstablishedRequest(a)
	case m.Method == "UPDATE":
		return refuse(488, "Not Acceptable Here", "it changes the session")
	case m.Method == "INVITE":
		s.answer(a.incoming, 100, "Trying")
	}
	return nil
}
