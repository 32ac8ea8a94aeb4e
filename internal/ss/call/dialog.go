package call

import (
	"fmt"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// SCSCF is the host of the Service-Route, as TS 36.579-1 5.5.2.17.1.2 fixes it. It is never resolved.
const SCSCF = "scscf.3gpp.org"

// Dialog is the SS's end of a dialog, of a call or of a subscription.
type Dialog struct {
	*sipstack.Dialog // nil until it is set up
	State            DialogState
}

// DialogState is what the client's next message in a dialog is held to.
type DialogState struct {
	Target string
	Route  []sipmsg.Value
	Seq    *uint32     // of its last request; nil if it has sent none
	Origin *sdp.Origin // of its last SDP; nil if it has sent none
}

// Take notes a request of the client, and returns the state until then.
func (d *Dialog) Take(m *sipmsg.Message) DialogState {
	before := d.State
	if m.Method == "ACK" {
		return before
	}
	d.State.Seq = new(sequenceNumber(m))
	if target := m.Value("Contact").URI(); target != "" {
		d.Target = target
	}
	return before
}

func sequenceNumber(m *sipmsg.Message) uint32 {
	seq, _, _ := m.CSeq()
	return seq
}

// Upstream puts the hops that a request has supposedly come through under the Via that the stack adds.
func Upstream(m *sipmsg.Message, hosts ...string) {
	var hops []sipmsg.Header
	for _, host := range hosts {
		via := fmt.Sprintf("SIP/2.0/UDP %s;branch=%s", host, sipmsg.Branch())
		hops = append(hops, sipmsg.Header{Name: "Via", Value: via})
	}
	m.Headers = append(hops, m.Headers...)
}

// RequireICSI is the Accept-Contact value that asks for a service.
func RequireICSI(service mc.Service) string {
	return "*;" + sipmsg.FeatureTag(mc.ICSITag, service.ICSI()) + ";require;explicit"
}
