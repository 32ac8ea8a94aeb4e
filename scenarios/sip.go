package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/engine"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// checkOK is TS 36.579-1 table 5.5.2.17.1.1-1, for any request but INVITE.
func checkOK(request, response *sipmsg.Message) engine.Mismatches {
	t := defaultTable("5.5.2.17.1.1")
	if t.demand(response.Status == 200, "status", quote(response.String()), "200"); response.Status == 200 {
		t.echoes(request, response)
		t.noBody(response)
	}
	return *t.Mismatches
}

// echoes holds what every response repeats of its request.
func (t table) echoes(request, response *sipmsg.Message) {
	sameHop := func(a, b sipmsg.Value) bool {
		x, _ := sipmsg.ParseVia(a)
		y, _ := sipmsg.ParseVia(b)
		return x.Transport == y.Transport && x.Host == y.Host && x.Port == y.Port && strings.EqualFold(a.Param("branch"), b.Param("branch"))
	}
	hops, sent := response.Values("Via"), request.Values("Via")
	t.demand(slices.EqualFunc(hops, sent, sameHop), "Via", quoteValues(hops), fmt.Sprintf("the request's %d values in order", len(sent)))
	for _, name := range []string{"From", "To"} {
		got, want := response.Value(name), request.Value(name)
		if sameURI := sipmsg.SameURI(got.URI(), want.URI()); want.Has("tag") {
			t.demand(sameURI && strings.EqualFold(got.Param("tag"), want.Param("tag")), name, quote(got.String()), want.String())
		} else {
			t.demand(sameURI && got.Param("tag") != "", name, quote(got.String()), want.URI()+" with a tag")
		}
	}
	t.demand(response.Get("Call-ID") == request.Get("Call-ID"), "Call-ID", quote(response.Get("Call-ID")), request.Get("Call-ID"))
	got, _, _ := response.CSeq()
	want, _, _ := request.CSeq()
	t.demand(got == want, "CSeq", quote(response.Get("CSeq")), request.Get("CSeq"))
}

func (t table) noBody(m *sipmsg.Message) {
	t.demand(len(m.Body) == 0, "body", fmt.Sprintf("%d bytes", len(m.Body)), "none")
}

func (t table) requestURI(m *sipmsg.Message, want string) {
	t.demand(sipmsg.SameURI(m.URI, want), "Request-URI", quote(m.URI), want)
}

func (t table) route(m *sipmsg.Message, name string, want []sipmsg.Value) {
	got := m.Values(name)
	t.demand(slices.EqualFunc(got, want, func(a, b sipmsg.Value) bool { return sipmsg.SameURI(a.URI(), b.URI()) }), name, quoteValues(got), sipmsg.Join(want))
}

// checkRequest holds the rules that the default tables of TS 36.579-1 5.5.2 share. To may be any of to.
func (s *session) checkRequest(a ss.Arrival, t table, to ...string) {
	s.checkRequestFrom(a, t, s.impu(), to...)
}

func (s *session) checkRequestFrom(a ss.Arrival, t table, identity string, to ...string) {
	r := a.Request
	via, _ := r.TopVia()
	t.demand(via.Transport == string(a.Source.Transport) && strings.HasPrefix(via.Param("branch"), sipmsg.BranchCookie),
		"Via", quote(via.String()), fmt.Sprintf("SIP/2.0/%s and a branch that begins %s", a.Source.Transport, sipmsg.BranchCookie))
	from := r.Value("From")
	t.demand(sipmsg.SameURI(from.URI(), identity) && from.Param("tag") != "", "From", quote(from.String()), identity+" with a tag")
	t.demand(slices.ContainsFunc(to, func(uri string) bool { return sipmsg.SameURI(r.Value("To").URI(), uri) }), "To", quote(r.Get("To")), strings.Join(to, " or "))
	hops, err := strconv.ParseUint(r.Get("Max-Forwards"), 10, 8)
	t.demand(err == nil && hops > 0, "Max-Forwards", quote(r.Get("Max-Forwards")), "1 to 255")
	preferred := r.Values("P-Preferred-Identity")
	t.demand(len(preferred) == 0 || sipmsg.SameURI(preferred[0].URI(), s.impu()), "P-Preferred-Identity", quoteValues(preferred), s.impu()+", or none")
	if g := a.Binding.Agreement; g != nil {
		t.demand(via.Port == g.Remote.PortS || r.Method == "REGISTER" && via.Transport == "TCP", "Via", quote(via.String()), fmt.Sprint("the protected server port, ", g.Remote.PortS))
		if r.Method != "ACK" && r.Method != "MESSAGE" {
			t.lists(r, "Require", "sec-agree")
			t.lists(r, "Proxy-Require", "sec-agree")
			t.demand(ss.SameMechanisms(r.Values("Security-Verify"), g.Server), "Security-Verify", quoteValues(r.Values("Security-Verify")), "the Security-Server of the 401")
		}
	}
	if s.Cells != nil && r.Method != "ACK" { // a client on plain IP has no cell to name
		access := r.Value("P-Access-Network-Info")
		t.demand(strings.HasPrefix(strings.ToUpper(access.Main), "3GPP-E-UTRAN") && access.Param("utran-cell-id-3gpp") != "",
			"P-Access-Network-Info", quote(access.String()), "3GPP-E-UTRAN with utran-cell-id-3gpp")
	}
}

// checkInitialRequest is checkRequest outside a dialog.
func (s *session) checkInitialRequest(a ss.Arrival, t table, to ...string) {
	s.checkRequest(a, t, to...)
	t.demand(!a.Request.Value("To").Has("tag"), "To", quote(a.Request.Get("To")), "no tag")
	// A client on plain IP has found no P-CSCF through an access network.
	if route, overLTE := a.Request.Values("Route"), s.Cells != nil; overLTE || len(route) > 0 {
		t.demand(s.isInitialRoute(route, a, overLTE), "Route", quoteValues(route), fmt.Sprintf("<sip:%s;lr>, <sip:%s;lr>", s.SS.PCSCF(a.Binding), ss.SCSCF))
	}
}

// isInitialRoute wants the P-CSCF and then the Service-Route. Unless whole is set, either may be left out.
func (s *session) isInitialRoute(route []sipmsg.Value, a ss.Arrival, whole bool) bool {
	pcscf, hops := s.SS.PCSCF(a.Binding), ""
	for _, v := range route {
		uri, _ := sipmsg.ParseURI(v.URI())
		addr, literal := uri.Addr()
		switch {
		case !uri.LooseRoute:
			return false
		case uri.Host == ss.SCSCF:
			hops += "S"
		case (!literal || addr == pcscf.Addr().WithZone("")) && (uri.Port == int(pcscf.Port()) || uri.Port == 0 && pcscf.Port() == 5060):
			hops += "P"
		default:
			return false
		}
	}
	return hops == "PS" || !whole && len(hops) == 1
}

// checkInDialog is checkRequest in a dialog, whose Call-ID and tags the SS has matched.
func (s *session) checkInDialog(a ss.Arrival, t table) {
	r := a.Request
	t.requestURI(r, a.Before.Target)
	s.checkRequest(a, t, s.SS.PSI(s.service), a.Before.Target)
	t.route(r, "Route", a.Before.Route)
	if seq, _, _ := r.CSeq(); a.Before.Seq != nil && r.Method != "ACK" {
		want := *a.Before.Seq + 1
		t.demand(seq == want, "CSeq", fmt.Sprint(seq), fmt.Sprint(want))
	}
}

// contact demands the handset's own address, or a name.
func (t table) contact(a ss.Arrival, m *sipmsg.Message) {
	uri, err := sipmsg.ParseURI(m.Value("Contact").URI())
	addr, literal := uri.Addr()
	own := a.Source.Addr.Addr().WithZone("")
	t.demand(err == nil && (!literal || addr == own), "Contact", quote(m.Value("Contact").URI()), "a SIP URI with "+own.String()+" or a host name")
	if g := a.Binding.Agreement; g != nil {
		t.demand(uri.Port == int(g.Remote.PortS), "Contact", quote(m.Value("Contact").URI()), fmt.Sprint("the protected server port, ", g.Remote.PortS))
	}
}

// requires reports whether a value of Accept-Contact with require and explicit has the tag.
func requires(m *sipmsg.Message, has func(sipmsg.Value) bool) bool {
	return slices.ContainsFunc(m.Values("Accept-Contact"), func(v sipmsg.Value) bool { return v.Has("require") && v.Has("explicit") && has(v) })
}

func requiresICSI(m *sipmsg.Message, service mc.Service) bool {
	return requires(m, func(v sipmsg.Value) bool { return v.Lists(mc.ICSITag, service.ICSI()) })
}

func requiresMediaTag(m *sipmsg.Message, service mc.Service) bool {
	return requires(m, func(v sipmsg.Value) bool { return v.Has(service.MediaTag()) })
}

func (t table) acceptContact(m *sipmsg.Message, holds bool, tags string) {
	t.demand(holds, "Accept-Contact", quoteValues(m.Values("Accept-Contact")), tags+", with require and explicit")
}

// checkParts demands a multipart body of the wanted types. Beside them the optional ones and a signature may stand.
func (s *session) checkParts(t table, m *sipmsg.Message, parts sipmsg.Parts, want []string, optional ...string) {
	t.header(m, "Content-Type", "multipart/mixed")
	for _, mediaType := range want {
		_, found := parts.Find(mediaType)
		t.demand(found, "body", "no such part", mediaType)
	}
	for _, part := range parts {
		if !slices.Contains(slices.Concat(want, optional, []string{mc.SignedType}), part.Type) {
			t.demand(s.remarkOnPart(m, part), "body", "a part of type "+quote(part.Type), "only "+strings.Join(want, ", "))
		}
	}
}

// remarkOnPart reports whether a part that the table lacks is one that the core specifications allow, and if so lists it.
func (s *session) remarkOnPart(m *sipmsg.Message, part sipmsg.Part) bool {
	name := cmp.Or(m.Method, "response")
	switch {
	case part.Handling == "optional":
		s.Remark("the %s has an optional part of type %s (RFC 5621 8.2)", name, quote(part.Type))
	case part.Type == s.service.LocationType() && (m.Method == "INVITE" || m.Method == "MESSAGE") && !location.Commands(part.Content):
		s.Remark("the %s carries a location report (%s)", name, s.service.LocationClause("3.4.2"))
	default:
		return false
	}
	return true
}
