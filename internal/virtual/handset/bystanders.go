package handset

import (
	"net/netip"
	"strings"
	"time"

	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

const (
	mmtelICSI    = "urn:urn-7:3gpp-service.ims.icsi.mmtel"
	telephonyGap = 9 * time.Second
)

// startBystanders starts the SIP stacks that reach the SS and are no MCX client.
func (h *Handset) startBystanders() error {
	if h.varies(VoLTE) {
		volte, err := h.startBystander(h.config.Provisioning, 2)
		if err != nil {
			return err
		}
		volte.sqn = h.sqn // they share the USIM
	}
	if h.varies(AnotherPhone) {
		p := h.config.Provisioning
		p.IMSI, p.IMPU, p.IMPI = otherIMSI(p.IMSI), "sip:another-phone@"+p.Domain, "another-phone@"+p.Domain
		if _, err := h.startBystander(p, 3); err != nil {
			return err
		}
	}
	return nil
}

func otherIMSI(imsi string) string {
	if strings.HasSuffix(imsi, "0") {
		return imsi[:len(imsi)-1] + "1"
	}
	return imsi[:len(imsi)-1] + "0"
}

// startBystander gives the stack an address of its own, where loopback has more than one.
func (h *Handset) startBystander(p Provisioning, host byte) (*Handset, error) {
	p.ServiceIDs, p.Bootstrap = nil, nil
	b := newHandset(Config{
		Provisioning: p, Clock: h.config.Clock, Latency: h.config.Latency,
		Variations: []Variation{OtherStartUp, Reregisters, Voicemail},
	})
	own := h.endpoint.Addr().Addr()
	if !own.Is4() || !own.IsLoopback() || b.listen(netip.AddrFrom4([4]byte{127, 0, 0, host})) != nil {
		if err := b.listen(own); err != nil {
			return nil, err
		}
	}
	h.bystanders = append(h.bystanders, b)
	return b, nil
}

// switchBystanders lets them run while the handset has a network.
func (h *Handset) switchBystanders(on bool) {
	for _, b := range h.bystanders {
		b.mu.Lock()
		if on {
			b.radioOn()
		} else {
			b.radioOff()
		}
		b.mu.Unlock()
	}
}

// telephonyTags are those that a stack with no MC service registers (GSMA IR.92 2.2.1).
func telephonyTags() string {
	return sipmsg.FeatureTag(mc.ICSITag, mmtelICSI) + ";+g.3gpp.smsip"
}

// useTelephony subscribes to voicemail (RFC 3842) and sends a short message (TS 24.341 5.3.1), again and again.
func (h *Handset) useTelephony() {
	m := h.newRequest("SUBSCRIBE", h.config.IMPU)
	m.Add("Contact", h.contact())
	m.Add("Event", "message-summary")
	m.Add("Accept", "application/simple-message-summary")
	m.Add("Expires", "3600")
	h.send(m, nil)

	sms := h.newRequest("MESSAGE", "sip:smsc@"+h.config.Domain)
	rpSMMA := []byte{0x06, 0x01} // memory is available again (TS 24.011 7.3.2)
	sms.SetBody(sipmsg.Part{Type: "application/vnd.3gpp.sms", Content: rpSMMA})
	h.send(sms, nil)
	h.after(telephonyGap, h.useTelephony)
}
