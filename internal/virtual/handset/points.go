package handset

import (
	"net/http"
	"net/url"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/wire/groupdoc"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// point is a place at which the logic lets faults change a T. The logic makes the right T, applies the point, and
// goes on with the result. No two points have the same T.
type point[T any] struct{}

// The points. Those of outgoing messages come before the Editor.
var (
	outgoingSIP     point[sentMessage]
	outgoingBody    point[sentBody]
	outgoingSDP     point[sentSDP]
	outgoingPCK     point[sentPCK]
	outgoingControl point[tc.Message]
	outgoingHTTP    point[sentHTTP]
	outgoingGroup   point[groupdoc.Group]
	toUser          point[notice]

	incomingSIP      point[receivedRequest]
	incomingControl  point[receivedControl]
	incomingLocation point[receivedLocation]

	keysOfCall   point[callKeys]
	rulesInForce point[rules]
	triggerReset point[restart]
	ownBehaviour point[behaviour]
)

// edit is a change at one point.
type edit interface{ isEdit() }

type editOf[T any] func(*Handset, *T)

func (editOf[T]) isEdit() {}

// edit makes an edit for this point. Once the handset has started, change runs under its lock.
func (point[T]) edit(change func(*Handset, *T)) edit { return editOf[T](change) }

// apply runs the handset's edits for this point.
func (point[T]) apply(h *Handset, value *T) {
	for _, e := range h.edits {
		if change, here := e.(editOf[T]); here {
			change(h, value)
		}
	}
}

// sentMessage is a request or response with its body sealed. The transport has yet to add a request's Via.
type sentMessage struct {
	*sipmsg.Message
	answers  *sipmsg.Message // the request, if this is a response
	withheld bool            // heeded for a request that starts a transaction
}

// sentBody is a body with the keys that will protect it. Under a nil key it goes in clear, or unsigned.
type sentBody struct {
	body
	message            *sipmsg.Message // that will carry it
	csk                mikey.Key
	contentKey, uriKey *xmlenc.Key // for elements, and for the URIs in attributes
	signingKey         *xmlsig.Key
}

// sentSDP is a new offer or answer.
type sentSDP struct {
	*sdp.Session
	isAnswer bool
}

// sentPCK is the key of a private call, and the user that it will be sealed for.
type sentPCK struct {
	key mikey.Key
	to  string
}

// sentHTTP is a request with the form that will be its body. The form is nil if there is none.
type sentHTTP struct {
	*http.Request
	form url.Values
}

// notice is what the user is about to be told.
type notice struct {
	name   mmi.Name
	hidden bool
}

// receivedRequest is one that can be read and has not been acted on.
type receivedRequest struct {
	*sipmsg.Message
	parts   sipmsg.Parts
	refusal *sipmsg.Message // unless nil, the handset sends it and does no more
}

// receivedControl is a control message that has not been acted on.
type receivedControl struct {
	*tc.Message
	ignored bool // it gets its acknowledgement, if it wants one, and no more
}

// receivedLocation is either a request or a configuration.
type receivedLocation struct {
	client        *locationClient
	message       *sipmsg.Message
	request       *location.Request
	configuration *location.Configuration
	psi           string // where a configuration's reports will go
	refused       bool
}

// callKeys protect the packets of a new call.
type callKeys struct {
	control, media mikey.Key
	mediaInClear   bool // of what it sends
	asCaller       bool // picks the crypto sessions of a private call
}

// restart is a trigger before and after its reset.
type restart struct {
	client    *locationClient
	old, next trigger
	period    time.Duration // of the timer to start, or 0
}
