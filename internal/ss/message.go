package ss

import (
	"cmp"
	"fmt"

	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

// upstream puts the hops that a request has supposedly come through under the Via that the stack adds.
func upstream(m *sipmsg.Message, hosts ...string) {
	var hops []sipmsg.Header
	for _, host := range hosts {
		hops = append(hops, sipmsg.Header{Name: "Via", Value: fmt.Sprintf("SIP/2.0/UDP %s;branch=%s", host, sipmsg.Branch())})
	}
	m.Headers = append(hops, m.Headers...)
}

func (s *Server) serverHost(service mc.Service) string {
	return fmt.Sprintf("%s-server.%s", service, s.settings.MCX.Domain)
}

func requireICSI(service mc.Service) string {
	return "*;" + sipmsg.FeatureTag(mc.ICSITag, service.ICSI()) + ";require;explicit"
}

// newMessage starts the MESSAGE of TS 36.579-1 table 5.5.2.7.2-1.
func (s *Server) newMessage(b Binding, service mc.Service) *sipmsg.Message {
	impu := string(b.User.IMPU)
	m := sipmsg.NewRequest("MESSAGE", impu, s.PSI(service), impu, 67)
	upstream(m, SCSCF+":5060", s.serverHost(service))
	m.Add("Accept-Contact", requireICSI(service))
	return m
}

// infoPart fills in the defaults of TS 36.579-1 5.5.3.2.2 but for the calling user.
func (s *Server) infoPart(u settings.User, service mc.Service, info mcinfo.Info) sipmsg.Part {
	info.RequestURI = u.ServiceID(service)
	if service == mc.MCVideo {
		info.Emergency = cmp.Or(info.Emergency, mcinfo.False)
	}
	return sipmsg.Part{Type: service.InfoType(), Content: info.Marshal(service, s.writingKey(s.keyring(u)[service]))}
}

// SendInfo sends a MESSAGE with an info body, in the name of another user.
func (s *Server) SendInfo(b Binding, service mc.Service, from string, info mcinfo.Info, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	m := s.newMessage(b, service)
	m.Add("P-Asserted-Identity", "<"+from+">")
	s.setParts(m, s.keyring(b.User)[service], s.infoPart(b.User, service, info))
	return s.send(b, m, onResponse)
}
