package scenarios

import (
	"cmp"
	"strings"
	"testing"

	"mcxbench/cells"
	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// edit changes a message that is right. want is the field that must then be named, or empty if it is still right.
type edit struct{ old, new, want string }

func (e edit) apply(t *testing.T, text string) *sipmsg.Message {
	t.Helper()
	if !strings.Contains(text, e.old) {
		t.Fatalf("the message has no %q", e.old)
	}
	m, err := sipmsg.Parse([]byte(strings.ReplaceAll(strings.Replace(text, e.old, e.new, 1), "\n", "\r\n")))
	testenv.Check(t, err)
	return m
}

func (e edit) judge(t *testing.T, m engine.Mismatches) {
	t.Helper()
	if e.want == "" && len(m) > 0 || e.want != "" && (len(m) != 1 || !strings.HasPrefix(m[0], e.want+": got")) {
		t.Errorf("%q to %q: got %q, want %s", e.old, e.new, m, cmp.Or(e.want, "nothing"))
	}
}

// judging returns a session on an LTE bench that can judge messages but not run.
func judging(t *testing.T, service mc.Service) *session {
	t.Helper()
	s, _, err := settings.Load(settings.Sources{Sets: []string{"mcx.bootstrap=preshared", "ims.auth=none", "ims.ipsec=false"}})
	testenv.Check(t, err)
	server, err := ss.Start(ss.Config{Settings: s, Clock: clock.Wall{}, Record: record.New(clock.Wall{}), Listener: engine.NewInbox("")})
	testenv.Check(t, err)
	t.Cleanup(server.Close)
	return &session{service: service, Attempt: &engine.Attempt{Rig: &engine.Rig{Settings: s, SS: server, Cells: struct{ cells.Simulator }{}}}}
}

func TestHeadersOfAReport(t *testing.T) {
	s := judging(t, mc.MCPTT)
	const icsi = `Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit` + "\n"
	const service = "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt\n"
	route := "Route: <sip:" + s.SS.Addr().String() + ";lr>, <sip:scscf.3gpp.org;lr>\n"
	right := `MESSAGE sip:participating-mcptt-function-A@example.org SIP/2.0
Via: SIP/2.0/UDP 127.0.0.1:5062;branch=z9hG4bK1
From: <sip:user-a@ims.example.org>;tag=1
To: <sip:mcptt-server-A@example.org>
Call-ID: 1
CSeq: 1 MESSAGE
Max-Forwards: 70
P-Access-Network-Info: 3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=0010100010000100
` + route + icsi + service + "\n"
	for _, e := range []edit{
		{"", "", ""},
		{"A@example.org SIP", "A@EXAMPLE.org;transport=udp SIP", ""},
		{"mcptt-server-A", "participating-mcptt-function-A", ""},
		{"From: <sip:user-a", "f: \"A; B\"\n <sip:user-%61", ""},
		{icsi + service, "a: *;g.3gpp.mcptt;Explicit;Require\n", ""},
		{`"urn%3Aurn-7%3A3gpp`, `"urn:x,urn:urn-7:3gpp`, ""},
		{";lr>, ", ";transport=udp;LR>\nRoute: ", ""},
		{"Call-ID", "P-Preferred-Identity: <sip:user-a@ims.example.org>\nX-Vendor: 1\nCall-ID", ""},
		{"participating-mcptt", "participating-mcvideo", "Request-URI"},
		{"/UDP", "/TCP", "Via"},
		{"z9hG4bK1", "1", "Via"},
		{";tag=1", "", "From"},
		{"server-A@example.org>", "server-A@example.org>;tag=2", "To"},
		{"Max-Forwards: 70", "Max-Forwards: 0", "Max-Forwards"},
		{"Call-ID", "P-Preferred-Identity: <sip:b@ims.example.org>\nCall-ID", "P-Preferred-Identity"},
		{route, "", "Route"},
		{", <sip:scscf.3gpp.org;lr>", "", "Route"},
		{"3GPP-E-UTRAN-FDD", "IEEE-802.11", "P-Access-Network-Info"},
		{";explicit", "", "Accept-Contact"},
		{`icsi.mcptt"`, `icsi.mcvideo"`, "Accept-Contact"},
		{service, "", "P-Preferred-Service"},
	} {
		var m engine.Mismatches
		s.checkReportMessage(ss.Arrival{Request: e.apply(t, right), Source: sipstack.Peer{Transport: sipstack.UDP}}, &m)
		e.judge(t, m)
	}
}

func TestHeadersOfA200(t *testing.T) {
	const shared = "Via: SIP/2.0/UDP a.example;branch=z9hG4bK1\nVia: SIP/2.0/UDP b.example;branch=z9hG4bK2\nFrom: <sip:a@example.org>;tag=1\nCall-ID: x\nCSeq: 1 MESSAGE\nTo: <sip:b@example.org>"
	request := edit{}.apply(t, "MESSAGE sip:b@example.org SIP/2.0\n"+shared+"\n\n")
	for _, e := range []edit{
		{"200 OK", "200 Fine", ""},
		{"z9hG4bK1\nVia:", "z9hG4bK1;received=192.0.2.1 ,", ""},
		{"200 OK", "202 Accepted", "status"},
		{"Via: SIP/2.0/UDP b.example;branch=z9hG4bK2\n", "", "Via"},
		{"tag=1", "tag=3", "From"},
		{";tag=2", "", "To"},
		{"Call-ID: x", "Call-ID: X", "Call-ID"},
		{"CSeq: 1", "CSeq: 2", "CSeq"},
		{"\n\n", "\n\nbody", "body"},
	} {
		e.judge(t, checkOK(request, e.apply(t, "SIP/2.0 200 OK\n"+shared+";tag=2\n\n")))
	}
}
