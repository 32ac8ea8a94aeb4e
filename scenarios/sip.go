package scenarios

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"mcxbench/internal/engine"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/sipmsg"
)

// quote shows text from the handset, or its absence.
func quote(text string) string {
	if text == "" {
		return "none"
	}
	return fmt.Sprintf("%.120q", text)
}

func quoteValues(values []sipmsg.Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.String()
	}
	return quote(strings.Join(texts, ", "))
}

// sendLocation sends a MESSAGE and judges its response. giveUp, tested at each change, ends the wait early.
func (s *session) sendLocation(ctx context.Context, message ss.LocationMessage, giveUp func() bool) error {
	binding, registered := s.SS.Binding(s.impu())
	if !registered {
		return engine.Inconclusive("the client's registration has expired")
	}
	var response atomic.Pointer[sipstack.Response]
	out, err := s.SS.SendLocation(binding, message, func(r sipstack.Response) {
		response.Store(&r)
		s.Inbox.Changed.Raise()
	})
	if errors.Is(err, sipstack.ErrUnreachable) {
		return engine.Silent("the client takes %v; set ims.transport to auto or udp if it has no TCP", err)
	}
	if err != nil {
		return err
	}
	defer out.Abandon()
	limit := s.Settings.Timeouts.Response
	if _, err := s.Await(ctx, "the 200 to the MESSAGE", out.SentAt.Add(limit), func() bool { return response.Load() != nil || giveUp() }); err != nil {
		return err
	}
	r := response.Load()
	if r == nil || r.Message == nil {
		if a, waiting := s.Inbox.Next(); waiting && a.Request == nil {
			return engine.Unexpected("%s, want the 200 to the MESSAGE", a)
		}
		return engine.Silent("no response to the MESSAGE came within %v (timeouts.response)", min(limit, sipstack.Lifetime))
	}
	s.nextMark = r.At
	s.Record.Measure("sip_response", r.At.Sub(out.SentAt))
	return checkOK(out.Request, r.Message).Err()
}

// checkOK is TS 36.579-1 table 5.5.2.17.1.1-1.
func checkOK(request, response *sipmsg.Message) engine.Mismatches {
	const clause = "TS 36.579-1 5.5.2.17.1.1"
	var m engine.Mismatches
	if response.Status != 200 {
		m.Add("status", quote(response.String()), "200", clause)
		return m
	}
	sameHop := func(a, b sipmsg.Value) bool {
		x, _ := sipmsg.ParseVia(a)
		y, _ := sipmsg.ParseVia(b)
		return x.Transport == y.Transport && x.Host == y.Host && x.Port == y.Port && strings.EqualFold(a.Param("branch"), b.Param("branch"))
	}
	if got, want := response.Values("Via"), request.Values("Via"); !slices.EqualFunc(got, want, sameHop) {
		m.Add("Via", quoteValues(got), fmt.Sprintf("the request's %d values in order", len(want)), clause)
	}
	if got, want := response.Value("From"), request.Value("From"); !sipmsg.SameURI(got.URI(), want.URI()) || !strings.EqualFold(got.Param("tag"), want.Param("tag")) {
		m.Add("From", quote(got.String()), want.String(), clause)
	}
	if got, want := response.Value("To"), request.Value("To"); !sipmsg.SameURI(got.URI(), want.URI()) || got.Param("tag") == "" {
		m.Add("To", quote(got.String()), want.URI()+" with a tag", clause)
	}
	if got, want := response.Get("Call-ID"), request.Get("Call-ID"); got != want {
		m.Add("Call-ID", quote(got), want, clause)
	}
	got, _, _ := response.CSeq()
	if want, _, _ := request.CSeq(); got != want {
		m.Add("CSeq", quote(response.Get("CSeq")), request.Get("CSeq"), clause)
	}
	if len(response.Body) > 0 {
		m.Add("body", fmt.Sprintf("%d bytes", len(response.Body)), "none", clause)
	}
	return m
}

// checkInitialRequest holds the rules that the default tables of TS 36.579-1 5.5.2 share for a
// request outside a dialog. To may be any of to.
func (s *session) checkInitialRequest(a ss.Arrival, clause string, m *engine.Mismatches, to ...string) {
	r := a.Request
	if via, _ := r.TopVia(); via.Transport != string(a.Source.Transport) || !strings.HasPrefix(via.Param("branch"), sipmsg.BranchCookie) {
		m.Add("Via", quote(via.String()), fmt.Sprintf("SIP/2.0/%s and a branch that begins %s", a.Source.Transport, sipmsg.BranchCookie), clause)
	}
	if from := r.Value("From"); !sipmsg.SameURI(from.URI(), s.impu()) || from.Param("tag") == "" {
		m.Add("From", quote(from.String()), s.impu()+" with a tag", clause)
	}
	if got := r.Value("To"); got.Has("tag") || !slices.ContainsFunc(to, func(uri string) bool { return sipmsg.SameURI(got.URI(), uri) }) {
		m.Add("To", quote(got.String()), strings.Join(to, " or ")+" with no tag", clause)
	}
	if hops, err := strconv.ParseUint(r.Get("Max-Forwards"), 10, 8); err != nil || hops == 0 {
		m.Add("Max-Forwards", quote(r.Get("Max-Forwards")), "1 to 255", clause)
	}
	if preferred := r.Values("P-Preferred-Identity"); len(preferred) > 0 && !sipmsg.SameURI(preferred[0].URI(), s.impu()) {
		m.Add("P-Preferred-Identity", quoteValues(preferred), s.impu()+", or none", clause)
	}
	// A client on plain IP has found no P-CSCF through an access network, and has no cell to name.
	overLTE := s.Cells != nil
	if route := r.Values("Route"); (overLTE || len(route) > 0) && !s.isInitialRoute(route, a, overLTE) {
		m.Add("Route", quoteValues(route), fmt.Sprintf("<sip:%s;lr>, <sip:%s;lr>", s.SS.AddrFor(a.Source.Addr), ss.SCSCF), clause)
	}
	if access := r.Value("P-Access-Network-Info"); overLTE && (!strings.HasPrefix(strings.ToUpper(access.Main), "3GPP-E-UTRAN") || access.Param("utran-cell-id-3gpp") == "") {
		m.Add("P-Access-Network-Info", quote(access.String()), "3GPP-E-UTRAN with utran-cell-id-3gpp", clause)
	}
}

// isInitialRoute wants the P-CSCF and then the Service-Route. Unless whole is set, either may be left out.
func (s *session) isInitialRoute(route []sipmsg.Value, a ss.Arrival, whole bool) bool {
	pcscf, hops := s.SS.AddrFor(a.Source.Addr), ""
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
