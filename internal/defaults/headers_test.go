package defaults

import (
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/template"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// headerEdit changes a message that is right. field is the one that must then break, or empty if none may.
type headerEdit struct{ old, next, field string }

// checkHeaderEdits leaves out the tables of the bodies.
func checkHeaderEdits(t *testing.T, table *template.Table, f template.Facts, right string, edits []headerEdit) {
	t.Helper()
	for _, e := range edits {
		testenv.Contains(t, right, e.old)
		m, err := sipmsg.Parse([]byte(strings.ReplaceAll(strings.Replace(right, e.old, e.next, 1), "\n", "\r\n")))
		testenv.Check(t, err)
		results, _ := template.Match(table, &template.Subject{SIP: m}, f) // the bodies' facts are not given
		var broken []string
		for _, r := range results {
			if r.Broken() && r.ID.Table == table.Clause {
				broken = append(broken, r.Field)
			}
		}
		if e.field == "" && len(broken) > 0 || e.field != "" && !slices.Equal(broken, []string{e.field}) {
			t.Errorf("%q to %q: got %q, want %q", e.old, e.next, broken, e.field)
		}
	}
}

const (
	reportRoute   = "Route: <sip:192.0.2.9:5060;lr>, <sip:scscf.3gpp.org;lr>\n"
	reportICSI    = `Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit` + "\n"
	reportService = "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt\n"
	reportMessage = `MESSAGE sip:participating@example.org SIP/2.0
Via: SIP/2.0/UDP 192.0.2.7:5062;branch=z9hG4bK1
From: <sip:user-a@ims.example.org>;tag=1
To: <sip:server@example.org>
Call-ID: 1
CSeq: 1 MESSAGE
Max-Forwards: 70
P-Access-Network-Info: 3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=00101000100001AB
Content-Type: application/vnd.3gpp.mcptt-location-info+xml
` + reportRoute + reportICSI + reportService + "\n<location-info/>"
)

func reportHeaderFacts() template.Facts {
	return template.Facts{}.With(LocationReport).
		Set(IMPU, "sip:user-a@ims.example.org").
		Set(PSI, "sip:server@example.org").
		Set(ParticipatingPSI, "sip:participating@example.org").
		Set(UEAddress, "192.0.2.7").
		Set(UETransport, "UDP").
		Set(PCSCFHop, "<sip:192.0.2.9:5060;lr>").
		Set(SCSCFHop, "<sip:scscf.3gpp.org;lr>").
		Set(CellsOnAir, "0010100020000200", "00101000100001AB")
}

func TestHeadersOfAReport(t *testing.T) {
	checkHeaderEdits(t, Message(mc.MCPTT), reportHeaderFacts().With(OverLTE, KnownCells), reportMessage, []headerEdit{
		{"", "", ""},
		{"@example.org SIP", "@EXAMPLE.org;transport=udp SIP", ""},
		{"sip:server", "sip:participating", ""},
		{"From: <sip:user-a", "f: \"A; B\"\n <sip:user-%61", ""},
		{reportICSI + reportService, "a: *;g.3gpp.mcptt;Explicit;Require\n", ""},
		{`"urn%3Aurn-7%3A3gpp`, `"urn:x,urn:urn-7:3gpp`, ""},
		{";lr>, ", ";transport=udp;LR>\nRoute: ", ""},
		{":5060;lr", ";lr", ""},
		{"192.0.2.7", "ue.ims.example.org", ""},
		{"1AB", "1ab", ""},
		{"Call-ID", "P-Preferred-Identity: <sip:user-a@ims.example.org>\nX-Vendor: 1\nCall-ID", ""},
		{"sip:participating", "sip:other", "Request-URI"},
		{"/UDP", "/TCP", "Via transport"},
		{"192.0.2.7", "192.0.2.8", "Via host"},
		{"192.0.2.7", "192.0.2.999", "Via host"},
		{"z9hG4bK1", "1", "Via branch"},
		{";tag=1", "", "From tag"},
		{"ims.example.org>", "ims.example.org:5060>", "From URI"},
		{"server@example.org>", "server@example.org>;tag=2", "To tag"},
		{"Max-Forwards: 70", "Max-Forwards: 0", "Max-Forwards"},
		{"Call-ID", "P-Preferred-Identity: <sip:b@ims.example.org>\nCall-ID", "P-Preferred-Identity"},
		{reportRoute, "", "Route"},
		{", <sip:scscf.3gpp.org;lr>", "", "Route"},
		{"org;lr>", "org>;lr", "Route"},
		{"3GPP-E-UTRAN-FDD", "IEEE-802.11", "P-Access-Network-Info"},
		{"1AB", "1AC", "P-Access-Network-Info cell"},
		{";explicit", "", "Accept-Contact"},
		{`icsi.mcptt"`, `icsi.mcvideo"`, "Accept-Contact"},
		{reportService, "", "P-Preferred-Service"},
	})
}

func TestRouteOnPlainIP(t *testing.T) {
	checkHeaderEdits(t, Message(mc.MCPTT), reportHeaderFacts(), reportMessage, []headerEdit{
		{"", "", ""},
		{reportRoute, "", ""},
		{", <sip:scscf.3gpp.org;lr>", "", ""},
		{"<sip:192.0.2.9:5060;lr>, ", "", ""},
		{"192.0.2.9:5060", "bench.example", ""},
		{"192.0.2.9:5060", "bench.example:5070", "Route"},
		{"192.0.2.9", "192.0.2.10", "Route"},
		{":5060;lr", ":5060", "Route"},
	})
}

func TestHeadersOfA200(t *testing.T) {
	const right = `SIP/2.0 200 OK
Via: SIP/2.0/UDP a.example;branch=z9hG4bK1
Via: SIP/2.0/UDP b.example;branch=z9hG4bK2
From: <sip:a@example.org>;tag=1
Call-ID: x
CSeq: 1 MESSAGE
To: <sip:b@example.org>;tag=2

`
	f := template.Facts{}.
		Set(EchoedVia, "SIP/2.0/UDP a.example;branch=z9hG4bK1", "SIP/2.0/UDP b.example;branch=z9hG4bK2").
		Set(EchoedFromURI, "sip:a@example.org").
		Set(EchoedFromTag, "1").
		Set(EchoedToURI, "sip:b@example.org").
		Set(EchoedCallID, "x").
		Set(EchoedCSeq, "1").
		Set(EchoedMethod, "MESSAGE")
	checkHeaderEdits(t, OK(mc.MCPTT), f, right, []headerEdit{
		{"200 OK", "200 Fine", ""},
		{"z9hG4bK1\nVia:", "z9hG4bK1;received=192.0.2.1 ,", ""},
		{"CSeq: 1", "CSeq: 01 ", ""},
		{"200 OK", "202 Accepted", "status"},
		{"Via: SIP/2.0/UDP b.example;branch=z9hG4bK2\n", "", "Via"},
		{"tag=1", "tag=3", "From tag"},
		{";tag=2", "", "To tag"},
		{"Call-ID: x", "Call-ID: X", "Call-ID"},
		{"CSeq: 1", "CSeq: 2", "CSeq"},
		{"1 MESSAGE", "1 NOTIFY", "CSeq method"},
		{"\n\n", "\n\nbody", "body length"},
	})
}
