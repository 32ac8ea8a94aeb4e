package scenarios

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/ss"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// invitation is what an INVITE of the client must ask for.
type invitation struct {
	ss.Kind
	manual bool
	sdp    sdpConditions
}

// checkInvite is TS 36.579-1 table 5.5.2.5.1-1. It returns the parameters of the control media.
func (s *session) checkInvite(a ss.Arrival, want invitation) (sdp.Parameters, error) {
	t, r, service := defaultTable("5.5.2.5.1"), a.Request, s.service
	if a.Call == nil {
		t.requestURI(r, s.SS.PSI(service))
		s.checkInitialRequest(a, t, s.SS.PSI(service))
	} else {
		s.checkInDialog(a, t)
	}
	t.lists(r, "Supported", "timer")
	seconds, err := strconv.ParseUint(r.Value("Session-Expires").Main, 10, 32)
	t.demand(err == nil && seconds > 0, "Session-Expires", quote(r.Get("Session-Expires")), "a number of seconds")
	t.callContact(a, r)
	t.header(r, "P-Preferred-Service", service.ICSI())
	t.acceptContact(r, requiresICSI(r, service) && requiresMediaTag(r, service), "the ICSI and "+service.MediaTag())
	t.header(r, "Priv-Answer-Mode", "")
	switch {
	case a.Call != nil || want.PreEstablished:
		t.header(r, "Answer-Mode", "")
	case want.manual:
		t.header(r, "Answer-Mode", "Manual")
	default:
		t.header(r, "Answer-Mode", "Auto", "") // TS 24.281 9.2.1.2.1.1 does not ask for it
	}
	s.checkResourcePriority(r, t, want.Priority)
	if want.PreEstablished {
		t.lists(r, "Accept", sdp.Type)
		t.header(r, "Content-Type", sdp.Type)
	} else {
		t.lists(r, "Accept", sdp.Type, service.InfoType())
		s.checkInviteBodies(a, t, want)
	}
	control := s.checkSDP(a, t, want.sdp)
	return control, t.Err()
}

func (t table) callContact(a ss.Arrival, m *sipmsg.Message) {
	t.contact(a, m)
	contact, service := m.Value("Contact"), mc.MCVideo
	for _, tag := range []string{service.MediaTag(), "audio", "video"} {
		t.demand(contact.Has(tag), "Contact", "no "+tag, "that feature tag")
	}
	t.demand(contact.Lists(mc.ICSITag, service.ICSI()), "Contact "+mc.ICSITag, quote(contact.Param(mc.ICSITag)), service.ICSI())
}

func (s *session) checkResourcePriority(r *sipmsg.Message, t table, priority mc.Priority) {
	values := s.Settings.MCX.ResourcePriority
	if priority != mc.Normal {
		t.lists(r, "Resource-Priority", values.For(priority))
		return
	}
	raised := slices.ContainsFunc([]mc.Priority{mc.Emergency, mc.ImminentPeril}, func(p mc.Priority) bool { return r.Lists("Resource-Priority", values.For(p)) })
	t.demand(!raised || r.Lists("Resource-Priority", values.For(mc.Normal)), "Resource-Priority", quote(r.Get("Resource-Priority")), values.For(mc.Normal)+" or none")
}

func (s *session) checkInviteBodies(a ss.Arrival, t table, want invitation) {
	service, types := s.service, []string{sdp.Type, s.service.InfoType()}
	info := mcinfo.Info{SessionType: want.SessionType(), RequestURI: string(s.peers().GroupA), ClientID: anyClientID}
	if want.TemporaryGroup {
		info.RequestURI, info.AssociatedGroupID = string(s.peers().GroupT), info.RequestURI
	}
	if want.Broadcast {
		info.Broadcast = mcinfo.True
	}
	switch want.Priority {
	case mc.Emergency:
		info.Emergency, info.Alert = mcinfo.True, mcinfo.FlagOf(s.Settings.PICS.EmergencyAlert)
	case mc.ImminentPeril:
		info.ImminentPeril = mcinfo.True
	case mc.Normal:
	}
	if info.Alert == mcinfo.True {
		types = append(types, service.LocationType())
		s.checkAlertLocation(a, t.and("5.5.3.4.1"))
	}
	// TS 24.281 6.2.8.1 lets a client add its location to any emergency or imminent peril call.
	s.checkParts(t, a.Request, a.Parts, types, map[bool]string{true: service.LocationType()}[want.Priority != mc.Normal])
	s.checkInfo(a, t, service, info, mcinfo.Info{})
}

func (s *session) checkAlertLocation(a ss.Arrival, t table) {
	part, found := a.Parts.Find(s.service.LocationType())
	if !found {
		return
	}
	switch body, err := location.Parse(s.service, part.Content, s.SS.Key(a, s.service)); {
	case err != nil:
		t.unreadable("location-info", err)
	case body.Report == nil:
		t.demand(false, "location-info", "no Report", "one")
	default:
		t.demand(body.Report.Type == location.Emergency, "ReportType", string(body.Report.Type), string(location.Emergency))
		s.checkEncrypted(t, len(body.Report.InClear) > 0, strings.Join(body.Report.InClear, ", "))
	}
}

// checkAck is table 5.5.2.1.1-1.
func (s *session) checkAck(a ss.Arrival, invite *sipmsg.Message) error {
	t := defaultTable("5.5.2.1.1")
	s.checkInDialog(a, t)
	got, _, _ := a.Request.CSeq()
	want, _, _ := invite.CSeq()
	t.demand(got == want, "CSeq of the ACK", fmt.Sprint(got), fmt.Sprint(want))
	t.noBody(a.Request)
	return t.Err()
}

// dialogResponse holds what the 183 and the 200 to an INVITE share.
func (t table) dialogResponse(a ss.Arrival, answerState string) {
	t.echoes(a.Request, a.Response)
	t.route(a.Response, "Record-Route", a.Request.Values("Record-Route"))
	t.callContact(a, a.Response)
	t.header(a.Response, "P-Answer-State", answerState, "")
}

// checkProgress is table 5.5.2.16.3.1-1.
func checkProgress(a ss.Arrival) error {
	t, r := defaultTable("5.5.2.16.3.1"), a.Response
	t.dialogResponse(a, "unconfirmed")
	t.lists(r, "Supported", "norefersub")
	if r.Lists("Require", "100rel") {
		n, err := strconv.ParseUint(r.Get("RSeq"), 10, 31)
		t.demand(err == nil && n > 0, "RSeq", quote(r.Get("RSeq")), "a number")
	}
	t.noBody(r)
	return t.Err()
}

// checkAnswer is table 5.5.2.17.1.1-1, condition INVITE-RSP.
func (s *session) checkAnswer(a ss.Arrival) error {
	t, r := defaultTable("5.5.2.17.1.1"), a.Response
	if t.demand(r.Status == 200, "status", quote(r.String()), "200"); r.Status != 200 {
		return t.Err()
	}
	t.dialogResponse(a, "confirmed")
	t.lists(r, "Require", "timer")
	expires, offered := r.Value("Session-Expires"), a.Request.Get("Session-Expires")
	t.demand(expires.Main == offered && strings.EqualFold(expires.Param("refresher"), "uas"), "Session-Expires", quote(expires.String()), offered+";refresher=uas")
	s.checkParts(t, r, a.Parts, []string{sdp.Type, s.service.InfoType()})
	s.checkInfo(a, t, s.service, mcinfo.Info{}, mcinfo.Info{CalledPartyID: s.userA()})
	s.checkSDP(a, t, sdpConditions{answer: true})
	return t.Err()
}
