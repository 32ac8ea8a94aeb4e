package handset

import (
	"slices"
	"time"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// extraMessageFaults send a message in a call that nothing has asked for.
var extraMessageFaults = []fault{
	newFault("asks-after-rejection", "makes a rejected Transmission Request three times more",
		afterControl(tc.TransmissionRejected, 0, func(c *call) {
			for range 3 {
				c.write(c.transmissionRequest())
			}
		}),
	),
	newFault("asks-while-transmitting", "sends a Transmission Request 500 ms after it has acknowledged the grant",
		afterControl(tc.TransmissionGranted, 500*time.Millisecond, func(c *call) { c.write(c.transmissionRequest()) }),
	),
	newFault("asks-in-emergency-unasked", "follows a grant with an emergency Transmission Request that has a User ID",
		afterControl(tc.TransmissionGranted, 0, func(c *call) {
			c.write(&tc.Message{Type: tc.TransmissionRequest, UserID: c.userID(), Indicator: new(tc.Emergency)})
		}),
	),
	newFault("ends-for-another-user", "follows the end of its transmission with an End Request of another user",
		afterControl(tc.TransmissionEndResponse, 0, func(c *call) {
			c.write(&tc.Message{Type: tc.TransmissionEndRequest, UserID: "sip:another-user@example.org"})
		}),
	),
	newFault("drops-all-media", "follows its ACK with a bare re-INVITE whose SDP has port 0 for all media",
		outgoingSIP.edit(func(h *Handset, m *sentMessage) {
			if c := h.current(); c != nil && m.Method == "ACK" {
				c.after(0, c.dropAllMedia)
			}
		}),
	),
}

// afterControl acts some time after the handset has dealt with a control message of the server.
func afterControl(kind tc.Type, wait time.Duration, act func(*call)) edit {
	return incomingControl.edit(func(h *Handset, m *receivedControl) {
		if c := h.current(); c != nil && m.Type == kind {
			c.after(wait, func() { act(c) })
		}
	})
}

func (c *call) dropAllMedia() {
	d := *c.description
	d.Origin.Version++
	d.Media = slices.Clone(d.Media)
	for i := range d.Media {
		d.Media[i].Port = 0
	}
	m := c.dialog.NewRequest("INVITE", 70)
	m.SetBody(sdpPart(&d))
	c.h.send(m, func(*sipmsg.Message, *sipstack.Outgoing) {})
}
