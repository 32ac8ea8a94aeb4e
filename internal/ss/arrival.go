package ss

import (
	"fmt"
	"time"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// Arrival is a message that has come. A case must judge it, unless it is part of a Served or a Progress.
type Arrival struct {
	At     time.Time
	Source sipstack.Peer
	// One of these is set, unless the message could not be read. A Response is to an INVITE, which is its Request.
	Request, Response *sipmsg.Message
	Control           *tc.Message
	// OnControl is set for all that came on a control port.
	OnControl bool
	// Sender is the registered identity that a request came from, or "".
	Sender string
	// Problem is why the SS could not read or accept it, or nil.
	Problem error

	Parts   sipmsg.Parts
	Service mc.Service // of a report, a subscription or a publication
	Report  *location.Report

	// Call or Subscription is the dialog that it belongs to, if any, and Before its state until then.
	Call         *Call
	Subscription *Subscription
	Before       DialogState

	// Binding is the sender's registration, and Protected whether the message came to a protected port.
	Binding   Binding
	Protected bool
	// Documents is set for a subscription to documents.
	Documents *DocumentRequest
	// Prior is set for a REGISTER.
	Prior Prior

	user    settings.User
	keys    keyring
	uploads []Upload
	pck     *mikey.Key // of its offer, once OpenPCK has run
	// referredOffer is that in the entry of a REFER, or nil.
	referredOffer *sdp.Session
	incoming      *sipstack.Incoming
	firstLine     string
}

// Method is that of a request, and empty for anything else.
func (a Arrival) Method() string {
	if a.Request == nil || a.Response != nil {
		return ""
	}
	return a.Request.Method
}

// Decline refuses a request that has not been answered.
func (a Arrival) Decline() {
	switch in := a.incoming; {
	case in == nil || in.Answered() || in.Request.Method == "ACK":
	case in.Request.Method == "BYE":
		_ = in.Reply(200, "OK")
	default:
		_ = in.Reply(480, "Temporarily Unavailable")
	}
}

func (a Arrival) String() string {
	if a.Problem != nil {
		return fmt.Sprintf("%s (%.400s)", a.Name(), a.Problem)
	}
	return a.Name()
}

// Name says which message it is.
func (a Arrival) Name() string {
	text := fmt.Sprintf("unreadable SIP message %.60q", a.firstLine)
	switch {
	case a.Report != nil:
		text = a.Service.Name() + " " + a.Report.String()
	case a.Control != nil:
		text = a.Control.String()
	case a.OnControl:
		text = "unreadable control packet"
	case a.Response != nil:
		text = fmt.Sprintf("%.60q to the INVITE", a.Response)
	case a.Request != nil && a.Request.Get("Event") != "":
		text = fmt.Sprintf("%.100s with Event %.40q", a.Request, a.Request.Value("Event").Main)
	case a.Request != nil:
		text = fmt.Sprintf("%.100s", a.Request)
	case a.Call != nil:
		text = "end of the session"
	}
	return text
}
