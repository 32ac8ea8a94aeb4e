package call

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"mcxbench/internal/media"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// This file is the participating function of TS 24.380 9.3.

// usesICE holds for a pre-established session, with or without a call in it.
func (c *Call) usesICE() bool { return c.kind.PreEstablished || c.kind.InSession }

// Carry puts a group call into a pre-established session. protection is nil for none.
func (c *Call) Carry(kind Kind, group string, protection *media.Protection) {
	kind.InSession = true
	c.kind, c.config.Group = kind, group
	c.control.history = newHistory(protection != nil)
	c.streams.past, c.streams.source = nil, nil
	c.media.Protect(protection)
}

// TakeRefer takes the offer of the REFER that makes the call, which is nil if it has none. That offer is for this
// call alone; first is the one that set up the session. It reports whether the REFER is an implicit floor request
// (TS 24.379 6.4).
func (c *Call) TakeRefer(offer, first *sdp.Session) (implicit bool) {
	c.format = c.media.Follow(cmp.Or(offer, c.remote), c.config.Client)
	implicit = c.controlParameters(cmp.Or(offer, first)).Has("mc_implicit_request")
	if implicit {
		c.control.history.implicitRequest(c.kind.Indicator(), Accepted, c.now())
	}
	return implicit
}

// Free ends the call in a pre-established session, and keeps the session.
func (c *Call) Free() {
	c.endTransmission()
	c.stopPlaying()
	clear(c.control.awaited)
	c.kind, c.config.Group = Kind{PreEstablished: true}, ""
	c.format = c.media.Follow(c.remote, c.config.Client)
}

// sessionDefault returns a message with the contents of TS 36.579-1 5.5.6.12 or 5.5.6.13, or nil.
func (c *Call) sessionDefault(kind tc.Type) *tc.Message {
	if kind != tc.Connect && kind != tc.Disconnect {
		return nil
	}
	m := &tc.Message{Type: kind, Session: &tc.Session{Type: tc.PrearrangedSession, URI: c.config.SessionURI}}
	if c.kind.Chat {
		m.Session.Type = tc.ChatSession
	}
	if kind == tc.Connect {
		m.GroupID, m.InvitingUser, m.AnswerState = c.config.Group, c.userB(), new(uint16(tc.Confirmed))
		m.Streams = &tc.Streams{Audio: c.lineOf("audio"), Control: c.lineOf("application")}
	}
	return m
}

// lineOf is the number of an m= line of the session, from 1. It is 0 if there is none.
func (c *Call) lineOf(kind string) uint8 {
	return uint8(1 + slices.IndexFunc(c.local.Media, func(m sdp.Media) bool { return m.Kind == kind && m.Port != 0 }))
}

// Modify sends the re-INVITE of TS 24.379 8.3.2.2, which offers a lower floor priority. Its responses go to the Server.
func (c *Call) Modify() (sentAt time.Time, err error) {
	m := c.fromServer(c.dialog.NewRequest("INVITE", maxForwards))
	m.Add("Record-Route", strings.Join(c.recordRoute, ", "))
	m.Add("Supported", "timer, tdialog, norefersub")
	m.Add("Session-Expires", strconv.Itoa(offeredInterval)+";refresher=uas")
	m.Add("P-Asserted-Identity", "<"+c.psi()+">")
	c.addContact(m)
	offer := c.answer(NotAccepted) // so that it has the streams of the session, in their order (RFC 3264 8)
	if control := offer.Find("application"); control != nil && control.Port != 0 {
		*control = c.controlSection(sdp.Parameters{"mc_queueing", fmt.Sprint("mc_priority=", userPriority-1)})
	}
	m.SetBody(sipmsg.Part{Type: sdp.Type, Content: offer.Marshal()})
	c.invite, err = c.server.Send(m, c.response)
	if err != nil {
		return time.Time{}, err
	}
	return c.invite.SentAt, nil
}
