package scenarios

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/defaults"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/template"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

func TestSamplesOfAlerts(t *testing.T) {
	const id = "mcvideo/6.3.1"
	alert := func(edit template.Edit) change { return change{"MESSAGE", 0, edit} }
	cancel := func(edit template.Edit) change { return change{"MESSAGE", 1, edit} }
	const participating = "sip:participating-mcvideo-function-A@example.org"
	checkSamples(t, []sample{
		{name: "to the function that configured reports", id: id,
			change: alert(template.SetTo([]string{participating}, template.RequestURI))},
		{name: "only the coordinates", id: id, change: alert(reportXML.set("CurrentServingEcgi"))},
		{name: "a cancellation without the client ID", id: id, change: cancel(infoXML.set("mcvideo-client-id"))},

		{name: "an alert without the client ID", id: id, field: "mcvideo-client-id",
			change: alert(infoXML.set("mcvideo-client-id"))},
		{name: "to another group", id: id, field: "mcvideo-request-uri",
			change: alert(infoXML.set("mcvideo-request-uri", xmlGroupB))},
		{name: "not an emergency report", id: id, field: "ReportType",
			change: alert(reportXML.set("ReportType", "NonEmergency"))},
		{name: "a kilometre off", id: id, field: "CurrentCoordinate in degrees",
			change: alert(reportXML.set("CurrentCoordinate in degrees", "35.753, 139.696"))},
		{name: "a second alert in place of the cancellation", id: id, field: "alert-ind",
			change: cancel(infoXML.set("alert-ind", "true"))},
	})
}

func TestAnMCPTTAlertMayNameOnlyAnActiveAlias(t *testing.T) {
	info := xmlBody{mc.MCPTT.InfoType(), defaults.Info(mc.MCPTT)}
	alias := change{"MESSAGE", 0, info.replace("</mcptt-Params>", "<anyExt><functional-alias-URI/></anyExt>$0")}
	for sets, want := range map[string]record.Verdict{"": record.Fail, "virtual.variations=activates-alias": record.Pass} {
		c := selected(t, "derived/mcptt/6.1.1.15")[0]
		end := rehearse(t, runner.Rehearsal{Sets: strings.Fields(quick + " " + sets)}, c, alias)
		if end.Verdict != want {
			t.Errorf("with %q: got %s: %s", sets, end.Verdict, end.Reason)
		}
	}
}

func TestACallAfterAnAlertIsARemark(t *testing.T) {
	cases := selected(t, "mcvideo/6.3.1", "derived/mcptt/6.1.1.15")
	for _, end := range caseEnds(t, "virtual.variations=calls-after-alert", cases...) {
		if testenv.Contains(t, strings.Join(end.Remarks, "\n"), "follows its alert"); end.Verdict != record.Pass {
			t.Errorf("got %s: %s", end.Verdict, end.Reason)
		}
	}
}

// The values are those of tables 6.3.1.3.3-3 to -8 and 6.3.2.3.3-1 to -4 of TS 36.579-6.
func TestTheAlertsOfTheSSFollowTheirTables(t *testing.T) {
	dir := t.TempDir()
	allPass(t, onVirtual(t, quick+" mcx.encrypt_xml=false", bench.Options{Dir: dir}, selected(t, "mcvideo/6.3.*")...))
	type sent struct {
		info          mcinfo.Info
		acceptContact int
		position      string
	}
	var got []sent
	for _, e := range journal(t, dir) {
		if e.SIP == nil || !e.SIP.Sent || !strings.Contains(e.SIP.Text, "alert-ind") {
			continue
		}
		m, err := sipmsg.Parse([]byte(e.SIP.Text))
		testenv.Check(t, err)
		parts, err := m.Parts()
		testenv.Check(t, err)
		next := sent{acceptContact: len(m.Values("Accept-Contact"))}
		part, _ := parts.Find(mc.MCVideo.InfoType())
		next.info, err = mcinfo.Parse(mc.MCVideo, part.Content, nil)
		testenv.Check(t, err)
		if defaults.IsUUIDURN(next.info.ClientID) {
			next.info.ClientID = "given"
		}
		if part, found := parts.Find(mc.MCVideo.LocationType()); found {
			body, err := location.Parse(mc.MCVideo, part.Content, nil)
			testenv.Check(t, err)
			next.position = string(body.Report.Type) + " " + body.Report.Coordinate.String()[:6]
		}
		got = append(got, next)
	}
	const a, b = "sip:mcvideo-user-a@example.org", "sip:mcvideo-user-b@example.org"
	confirmation := func(alert mcinfo.Flag) mcinfo.Info {
		return mcinfo.Info{RequestURI: a, Emergency: "false", Alert: alert, ClientID: "given", AlertReceived: "true"}
	}
	ofUserB := func(alert mcinfo.Flag) mcinfo.Info {
		return mcinfo.Info{
			SessionType: "prearranged", RequestURI: a, CallingUserID: b, CallingGroupID: xmlGroupA,
			Emergency: "false", Alert: alert,
		}
	}
	want := []sent{
		{confirmation("true"), 2, ""}, {confirmation("false"), 2, ""},
		{ofUserB("true"), 1, "Emergency 35.744"}, {ofUserB("false"), 1, ""},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

// withoutBody makes an in-dialog SUBSCRIBE as bare as the core specifications word it.
func withoutBody(s *template.Subject) error {
	for _, header := range []string{"Content-Type", "P-Preferred-Service", "Accept-Contact"} {
		s.SIP.Remove(header)
	}
	s.SIP.Body = nil
	return nil
}

func outsideItsDialog(s *template.Subject) error {
	s.SIP.Set("Call-ID", "another")
	return template.SetTo(nil, defaults.ToTag)(s)
}

func TestSamplesOfSubscriptionsAndAffiliation(t *testing.T) {
	const affiliation, settings = "derived/mcvideo/5.3", "derived/mcvideo/5.4"
	const dialog = "To tag of the subscription's dialog"
	// The first SUBSCRIBE is that to the registration state.
	checkSamples(t, []sample{
		{name: "a bare renewal", id: settings, remark: "RFC 6665", change: change{"SUBSCRIBE", 2, withoutBody}},
		{name: "a bare end", id: settings, remark: "RFC 6665", change: change{"SUBSCRIBE", 3, withoutBody}},
		{name: "a bare end for user B", id: affiliation, remark: "RFC 6665", change: change{"SUBSCRIBE", 3, withoutBody}},
		{name: "a request without Accept-Contact", id: affiliation, remark: "8.2.1.4",
			change: change{"MESSAGE", 0, template.SetTo(nil, template.Header("Accept-Contact"))}},

		{name: "a new subscription for a renewal", id: settings, field: dialog,
			change: change{"SUBSCRIBE", 2, outsideItsDialog}},
		{name: "a fetch for an end", id: affiliation, field: dialog, change: change{"SUBSCRIBE", 3, outsideItsDialog}},
		{name: "another user's settings", id: settings, field: "mcvideo-request-uri",
			change: change{"SUBSCRIBE", 1, infoXML.set("mcvideo-request-uri", "sip:mcvideo-user-b@example.org")}},
		{name: "user C for user B", id: affiliation, field: "entity",
			change: change{"PUBLISH", 2, pidfXML.set("entity", "sip:mcvideo-user-c@example.org")}},
	})
}

func TestSamplesOfGroupManagement(t *testing.T) {
	body := func(expression, with string) func(*template.HTTPRequest) {
		return func(r *template.HTTPRequest) {
			r.Body = regexp.MustCompile(expression).ReplaceAll(r.Body, []byte(with))
		}
	}
	path := func(expression, with string) func(*template.HTTPRequest) {
		return func(r *template.HTTPRequest) {
			r.URL.Path, r.URL.RawPath = regexp.MustCompile(expression).ReplaceAllString(r.URL.Path, with), ""
		}
	}
	for _, c := range []struct {
		name, methods string
		edit          func(*template.HTTPRequest)
		verdict       record.Verdict
		says          string
	}{
		{"members in another order", "PUT", body(`(<entry [^>]*>)(<entry [^>]*>)`, "$2$1"), record.Pass, ""},
		{"another prefix", "PUT POST", body(`mcpttgi`, "gi"), record.Pass, ""},
		{"a charset", "PUT POST", func(r *template.HTTPRequest) {
			r.Header.Set("Content-Type", strings.ToLower(r.Header.Get("Content-Type"))+`; charset="utf-8"`)
		}, record.Pass, ""},
		{"the creator as a member", "PUT", body(`<list>`, `$0<entry uri="sip:mcvideo-user-a@example.org"/>`),
			record.Pass, "its own user"},
		{"a document name of its own", "POST DELETE", path(`[^/]*$`, "t.xml"), record.Pass, "A.2.3"},
		{"a tear-down by the ID", "DELETE", path(`users/[^/]*`, "global/byGroupID"), record.Pass, "6.3.15.2"},

		{"a stranger as a member", "PUT", body(`<list>`, `$0<entry uri="sip:x@example.org"/>`), record.Fail, "entry uri"},
		{"no use for the offered ID", "PUT", body(`group-b@`, "group-x@"), record.Fail, "offers another ID"},
		{"group B is deleted", "DELETE", path(`[^/]*$`, "group-b.xml"), record.Fail, "step 9: uri"},
		{"a PUT for the POST", "POST", func(r *template.HTTPRequest) { r.Method = "PUT" }, record.Fail, `method: got "PUT"`},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			edit := func(s *template.Subject) error {
				if strings.Contains(c.methods, s.HTTP.Method) && strings.Contains(s.HTTP.URL.Path, "groups/users") {
					c.edit(s.HTTP)
				}
				return nil
			}
			ends, err := runner.Rehearse(t.Context(), runner.Rehearsal{Editor: everyRequest{&changing{t: t}, edit}},
				selected(t, "derived/mcvideo/5.2")[0].Script())
			testenv.Check(t, err)
			said := strings.Join(ends[0].Remarks, "\n") + ends[0].Reason
			if testenv.Contains(t, said, c.says); ends[0].Verdict != c.verdict || c.says == "" && said != "" {
				t.Errorf("got %s: %s", ends[0].Verdict, said)
			}
		})
	}
}

// everyRequest is a handset.Editor that gives every HTTP request to one edit.
type everyRequest struct {
	*changing
	edit template.Edit
}

func (e everyRequest) HTTP(r *http.Request, body []byte) []byte {
	once := &changing{t: e.t, changes: []change{{"HTTP", 0, e.edit}}}
	return once.HTTP(r, body)
}

func TestAClientMayLeaveTheGroupIDToTheServer(t *testing.T) {
	end := caseEnds(t, "virtual.variations=asks-for-group-id", selected(t, "derived/mcvideo/5.2")...)[0]
	if testenv.Contains(t, strings.Join(end.Remarks, "\n"), "first HTTP PUT", "first HTTP POST"); end.Verdict != record.Pass {
		t.Errorf("got %s: %s", end.Verdict, end.Reason)
	}
}
