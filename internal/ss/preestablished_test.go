package ss

import (
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// preEstablish sends an INVITE and its ACK.
func (f field) preEstablish(invite *sipmsg.Message) (*sipstack.Dialog, string) {
	t := f.network.t
	t.Helper()
	var response *sipmsg.Message
	out := f.request(invite, func(r sipstack.Response) { response = r.Message })
	if response == nil || response.Status != 200 {
		t.Fatalf("got %v, want 200", response)
	}
	dialog := sipstack.CallerDialog(out.Request, response)
	out.Ack(dialog.NewAck(out.Request, 70))
	f.settle()
	return dialog, string(response.Marshal())
}

func TestAPreEstablishedSessionIsServedFromStartToEnd(t *testing.T) {
	n, f := registeredField(t)
	b, _ := n.Binding(userA)
	invite := f.input("pre-established-invite")
	dialog, ok := f.preEstablish(invite)
	n.lastServed(Unasked, "sets up a pre-established MCVideo session by itself")
	testenv.Contains(t, ok, "Contact: <sip:sessionB@cf.example.org>", "a=ice-lite", "m=audio", "m=video", "udp MCVideo")
	if session := n.PreEstablishedSession(b, mc.MCVideo); session == nil || session.Ack() == nil || strings.Contains(ok, "ice-pwd") {
		t.Fatalf("the session is %v after:\n%s", session, ok)
	}

	f.exchange(dialog.NewRequest("UPDATE", 70), 200)
	n.lastServed(Upkeep, "refreshes")
	change := dialog.NewRequest("UPDATE", 70)
	change.SetBody(sipmsg.Part{Type: sdp.Type, Content: []byte(strings.NewReplacer("o=- 1 1", "o=- 1 2", "34922", "34924").Replace(string(invite.Body)))})
	f.exchange(change, 200)
	n.lastServed(Unasked, "modifies its pre-established MCVideo session")
	f.exchange(dialog.NewRequest("BYE", 70), 200)
	n.lastServed(Unasked, "releases its pre-established MCVideo session")
	if n.PreEstablishedSession(b, mc.MCVideo) != nil {
		t.Error("the session outlasts its BYE")
	}
}

func TestAPreEstablishedSessionOfAnEarlierRegistrationGets481(t *testing.T) {
	n, f := registeredField(t)
	dialog, _ := f.preEstablish(f.input("pre-established-invite"))
	n.Forget(userA)
	f.exchange(f.register(60), 200)
	f.exchange(dialog.NewRequest("UPDATE", 70), 481)
	n.lastServed(Stale, "UPDATE")
}

func TestAPreEstablishedSessionOfMCPTTHasNoVideo(t *testing.T) {
	n, f := registeredField(t)
	invite := f.input("pre-established-invite", "mcvideo", "mcptt", "MCVideo", "MCPTT")
	before, rest, _ := strings.Cut(string(invite.Body), "m=video")
	_, control, _ := strings.Cut(rest, "m=application")
	invite.Body = []byte(before + "m=application" + control)
	_, ok := f.preEstablish(invite)
	n.lastServed(Unasked, "pre-established MCPTT session")
	if testenv.Contains(t, ok, "udp MCPTT", "+g.3gpp.mcptt"); strings.Contains(strings.ToLower(ok), "video") {
		t.Errorf("got:\n%s", ok)
	}
}

func TestAnOfferThatCannotBePreEstablished(t *testing.T) {
	n, f := registeredField(t)
	f.exchange(f.input("pre-established-invite", "AMR-WB/16000", "PCMU/8000"), 488)
	n.lastServed(Unasked, "does not offer AMR-WB")
	empty := f.input("pre-established-invite", "11de9234", "another")
	empty.SetParts()
	f.exchange(empty, 488)
	n.lastServed(Unasked, "its SDP")
}

func TestAClientWithICECredentialsGetsItsCheckAnswered(t *testing.T) {
	n, f := registeredField(t)
	_, ok := f.preEstablish(f.input("pre-established-invite", "t=0 0\r\n", "t=0 0\r\na=ice-ufrag:abcd\r\na=ice-pwd:0123456789abcdefghijkl\r\n"))
	testenv.Contains(t, ok, "a=ice-ufrag:", "a=ice-pwd:")

	b, _ := n.Binding(userA)
	audio, _ := n.PreEstablishedSession(b, mc.MCVideo).Ports()
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(netip.AddrPortFrom(n.Addr().Addr(), audio)))
	testenv.Check(t, err)
	defer func() { _ = conn.Close() }()
	const cookieAndID = "\x21\x12\xa4\x42" + "transaction!"
	_, err = conn.Write([]byte("\x00\x01\x00\x00" + cookieAndID))
	testenv.Check(t, err)
	testenv.Check(t, conn.SetReadDeadline(time.Now().Add(time.Minute)))
	response := make([]byte, 256)
	_, err = conn.Read(response)
	if testenv.Check(t, err); string(response[:2]) != "\x01\x01" || string(response[4:20]) != cookieAndID {
		t.Errorf("got %x, want a binding success response", response)
	}
}
