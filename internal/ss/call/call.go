// Package call holds each dialog and call of the system simulator: its SIP, SDP, control messages and media.
// The SS plays the server and everybody else in a call. It answers, refuses and reports, and gives no verdict.
package call

import (
	"errors"
	"fmt"
	"net/netip"
	"sync"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/media"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// maxForwards is that of the SS's requests in a call.
const maxForwards = 68

// ErrNoDialog means that a request cannot be sent, since the call was never set up.
var ErrNoDialog = errors.New("the call has no dialog")

// Server is what one call needs of the SS. Its methods are called with Config.Lock held, and must not block.
type Server interface {
	// Registration is the client's, as it is now.
	Registration() Registration
	// Send delivers a request to the client.
	Send(m *sipmsg.Message, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error)
	// SetBody gives an INVITE its offer and its info body, encrypted and signed.
	SetBody(m *sipmsg.Message, offer sipmsg.Part, info mcinfo.Info)

	// OnResponse gets each response to the SS's INVITE but the 100, with the dialog's state until then.
	OnResponse(r sipstack.Response, before DialogState)
	// OnControl gets each control message that is no repeat, or else why a packet cannot be read.
	OnControl(p media.Packet, m *tc.Message, problem error)
	// OnExpiry is called when the session timer runs out, before the call is ended.
	OnExpiry(problem error)
	// OnEnd is called once, however the call ends.
	OnEnd()
}

// Registration is how the client is reached.
type Registration struct {
	Contact           string // the client's URI
	PCSCF             string // the SS's own entry in a Record-Route
	SecurityAgreement bool
}

// Config makes a Call.
type Config struct {
	Service mc.Service
	Kind    Kind
	User    settings.User
	// SessionURI is the session identity, which is the SS's Contact. Group is empty if the call has none.
	SessionURI, Group string
	// Local and Client are the hosts between which the media flows.
	Local, Client netip.Addr
	Protection    *media.Protection // nil for none
	Private       PrivateKey

	Settings *settings.Settings
	Clock    clock.Clock
	Record   *record.Recorder
	Server   Server
	// Lock guards the call. The caller of every method holds it; the call takes it for its timers and sockets.
	Lock sync.Locker
}

// Call is a call with the client, or a pre-established session.
type Call struct {
	config  Config
	server  Server
	profile mc.Profile
	kind    Kind

	dialog      Dialog
	invite      *sipstack.Outgoing // the SS's, until its 2xx
	recordRoute []string           // of the SS's INVITEs
	// settledSeq is the CSeq of the last re-INVITE whose ACK no step waits for, if any.
	settledSeq         *uint32
	earlyTo            string // the To of the SS's 180, if it has sent one
	expiry             clock.Timer
	established, ended bool

	local, remote    *sdp.Session // the last SDP of each side; nil until there is one
	iceUser, icePass string

	media   *media.Session
	format  media.Format
	streams streams
	control control
	keying  keying

	cancelsAlert bool // in its next re-INVITE
}

// New opens the media ports of a call that the SS will start with Invite, or take with Accept.
func New(config Config) (*Call, error) {
	c := &Call{
		config:  config,
		server:  config.Server,
		profile: config.Service.Profile(),
		kind:    config.Kind,
		format:  media.Format{AudioType: 99, VideoType: 100},
		keying:  keying{pck: config.Private.PCK},
		control: newControl(config.Protection != nil),
	}
	var err error
	c.media, err = media.Open(media.Config{
		Addr:       config.Local,
		FirstPort:  config.Settings.Media.FirstPort,
		Clock:      config.Clock,
		Protection: config.Protection,
		OnPacket:   c.receive,
		OnSent:     c.trace,
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

// Kind is what the call is now.
func (c *Call) Kind() Kind { return c.kind }

// Dialog is the call's own, and not a copy.
func (c *Call) Dialog() *Dialog { return &c.dialog }

// Offer is the SS's last SDP.
func (c *Call) Offer() *sdp.Session { return c.local }

// Ports is the range that a dedicated bearer must carry.
func (c *Call) Ports() (first, last uint16) {
	return c.media.Addr(media.Audio).Port(), c.media.Addr(media.Control).Port()
}

func (c *Call) now() time.Time { return c.config.Clock.Now() }

// after runs f under the lock, unless the call has ended.
func (c *Call) after(d time.Duration, f func()) clock.Timer {
	return c.config.Clock.AfterFunc(d, func() {
		c.config.Lock.Lock()
		defer c.config.Lock.Unlock()
		if !c.ended {
			f()
		}
	})
}

func (c *Call) psi() string { return c.config.Settings.PSI(c.config.Service) }

func (c *Call) userB() string {
	return string(c.config.Settings.Identities.Peers(c.config.Service).UserB)
}

// addContact gives a message the session identity, which becomes the target of the client's requests.
func (c *Call) addContact(m *sipmsg.Message) {
	c.dialog.State.Target = c.config.SessionURI
	icsi := sipmsg.FeatureTag(mc.ICSITag, c.profile.ICSI)
	contact := fmt.Sprintf("<%s>;%s;%s", c.config.SessionURI, c.profile.MediaTag, icsi)
	for _, stream := range c.profile.Streams {
		contact += ";" + stream.Kind
	}
	m.Add("Contact", contact+";isfocus")
}

// fromServer gives a request of the call the Via of the MC server.
func (c *Call) fromServer(m *sipmsg.Message) *sipmsg.Message {
	Upstream(m, string(c.config.Settings.MCX.Domain))
	return m
}

// Bye sends the BYE of TS 36.579-1 table 5.5.2.2.2-1 and ends the call.
func (c *Call) Bye(onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	defer c.End()
	if c.dialog.Dialog == nil {
		return nil, ErrNoDialog
	}
	return c.server.Send(c.fromServer(c.dialog.NewRequest("BYE", maxForwards)), onResponse)
}

// Abort ends the call however it stands. Nothing is repeated, since the handset is about to be switched off.
func (c *Call) Abort() {
	if c.invite != nil {
		c.invite.Cancel()
	}
	if c.established {
		out, err := c.Bye(func(sipstack.Response) {})
		if err == nil {
			out.Abandon()
		}
	}
	c.End()
}

// End frees the call without telling the client.
func (c *Call) End() {
	if c.ended {
		return
	}
	c.ended = true
	if c.expiry != nil {
		c.expiry.Stop()
	}
	c.endTransmission()
	c.media.Close()
	c.server.OnEnd()
}
