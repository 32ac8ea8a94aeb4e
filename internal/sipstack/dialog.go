package sipstack

import (
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/wire/sipmsg"
)

// Dialog is the state of RFC 3261 12. Its owner guards it.
type Dialog struct {
	CallID        string
	Local, Remote sipmsg.Value // From and To of the requests that this side sends
	Target        string
	Route         []sipmsg.Value
	LocalSeq      uint32
}

// CallerDialog is the dialog of the side that sent the request.
func CallerDialog(request, response *sipmsg.Message) *Dialog {
	seq, _, _ := request.CSeq()
	d := &Dialog{request.Get("Call-ID"), request.Value("From"), response.Value("To"), response.Value("Contact").URI(), response.Values("Record-Route"), seq}
	slices.Reverse(d.Route)
	return d
}

// CalleeDialog is the dialog of the side that sent the response.
func CalleeDialog(request, response *sipmsg.Message) *Dialog {
	return &Dialog{request.Get("Call-ID"), response.Value("To"), request.Value("From"), request.Value("Contact").URI(), request.Values("Record-Route"), 0}
}

// Has reports whether a request from the other side belongs to the dialog. A nil dialog has none.
func (d *Dialog) Has(request *sipmsg.Message) bool {
	return d != nil && request.Get("Call-ID") == d.CallID &&
		strings.EqualFold(request.Value("To").Param("tag"), d.Local.Param("tag")) && strings.EqualFold(request.Value("From").Param("tag"), d.Remote.Param("tag"))
}

// NearMiss says what is wrong with a request that has some of the dialog's identifiers, but not all.
// It is empty for any other request.
func (d *Dialog) NearMiss(request *sipmsg.Message) string {
	if d == nil {
		return ""
	}
	callID, toTag, fromTag := request.Get("Call-ID"), request.Value("To").Param("tag"), request.Value("From").Param("tag")
	sameToTag := strings.EqualFold(toTag, d.Local.Param("tag"))
	switch {
	case callID != d.CallID && sameToTag:
		return fmt.Sprintf("its Call-ID is %.80q, and that of the dialog is %.80q", callID, d.CallID)
	case callID != d.CallID:
		return ""
	case !sameToTag:
		return fmt.Sprintf("its To tag is %.80q, and that of the dialog is %.80q", toTag, d.Local.Param("tag"))
	case !strings.EqualFold(fromTag, d.Remote.Param("tag")):
		return fmt.Sprintf("its From tag is %.80q, and that of the dialog is %.80q", fromTag, d.Remote.Param("tag"))
	}
	return ""
}

// NewRequest starts the next request.
func (d *Dialog) NewRequest(method string, maxForwards int) *sipmsg.Message {
	d.LocalSeq++
	return d.request(method, d.LocalSeq, maxForwards)
}

// NewAck starts the ACK of a 2xx to an INVITE.
func (d *Dialog) NewAck(invite *sipmsg.Message, maxForwards int) *sipmsg.Message {
	seq, _, _ := invite.CSeq()
	return d.request("ACK", seq, maxForwards)
}

func (d *Dialog) request(method string, seq uint32, maxForwards int) *sipmsg.Message {
	m := &sipmsg.Message{Method: method, URI: d.Target}
	for _, hop := range d.Route {
		m.Add("Route", hop.String())
	}
	m.Add("Max-Forwards", fmt.Sprint(maxForwards))
	m.Add("From", d.Local.String())
	m.Add("To", d.Remote.String())
	m.Add("Call-ID", d.CallID)
	m.Add("CSeq", fmt.Sprint(seq, " ", method))
	return m
}
