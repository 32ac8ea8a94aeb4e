package ss

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"

	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss/call"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

// largeRequest is the size over which RFC 3261 18.1.1 asks for TCP.
const largeRequest = 1300

func (s *Server) serverHost(service mc.Service) string {
	return fmt.Sprintf("%s-server.%s", service, s.settings.MCX.Domain)
}

// newMessage starts the MESSAGE of TS 36.579-1 table 5.5.2.7.2-1.
func (s *Server) newMessage(b Binding, service mc.Service) *sipmsg.Message {
	impu := string(b.User.IMPU)
	m := sipmsg.NewRequest("MESSAGE", impu, s.PSI(service), impu, 67)
	call.Upstream(m, SCSCF+":5060", s.serverHost(service))
	m.Add("Accept-Contact", call.RequireICSI(service))
	return m
}

// infoPart fills in the defaults of TS 36.579-1 5.5.3.2.2 but for the calling user.
func (s *Server) infoPart(u settings.User, service mc.Service, info mcinfo.Info) sipmsg.Part {
	info.RequestURI = u.ServiceID(service)
	if service.Profile().StatesNoEmergency {
		info.Emergency = cmp.Or(info.Emergency, mcinfo.False)
	}
	return sipmsg.Part{Type: service.InfoType(), Content: info.Marshal(service, s.writingKey(s.keyring(u)[service]))}
}

// send delivers a request to a registered client. It goes to the host that registered, whatever the
// Contact says: so no name is resolved, and a client behind NAT is reached.
func (s *Server) send(b Binding, m *sipmsg.Message, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	endpoint, addr := s.endpoint, b.Source.Addr
	contact, _ := sipmsg.ParseURI(b.Contact.URI())
	switch host, literal := contact.Addr(); {
	case b.Agreement != nil:
		endpoint, addr = s.protected, netip.AddrPortFrom(addr.Addr(), b.Agreement.Remote.PortS)
	case b.Source.Transport == sipstack.TCP && endpoint.Connected(addr):
		return endpoint.Send(b.Source, m, onResponse)
	case literal && host == addr.Addr().WithZone("") || b.Source.Transport == sipstack.TCP:
		addr = netip.AddrPortFrom(addr.Addr(), uint16(cmp.Or(contact.Port, 5060)))
	}
	transport := s.settings.IMS.Transport
	if transport == "tcp" || transport == "auto" && (b.Source.Transport == sipstack.TCP || len(m.Marshal()) > largeRequest) {
		out, err := endpoint.Send(sipstack.Peer{Transport: sipstack.TCP, Addr: addr}, m, onResponse)
		if transport == "tcp" || !errors.Is(err, sipstack.ErrUnreachable) {
			return out, err
		}
	}
	return endpoint.Send(sipstack.Peer{Transport: sipstack.UDP, Addr: addr}, m, onResponse)
}
