package handset

import (
	"net/netip"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

const (
	user, server = "sip:a@example.org", "sip:server@example.org"
	noMedia      = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
)

// network accepts every request. On the skipping clock its fields are safe to read after a wait.
type network struct {
	*sipstack.Endpoint
	t       *testing.T
	handset *Handset
	last    *sipstack.Dialog // of the handset's last request
	call    *sipstack.Dialog
}

// inCall returns a network that has called a handset.
func inCall(t *testing.T) *network {
	n, c := &network{t: t}, clock.NewSkipping(time.Now())
	var err error
	n.Endpoint, err = sipstack.Listen(sipstack.Config{Listen: netip.MustParseAddrPort("127.0.0.1:0"), Clock: c, OnRequest: func(in *sipstack.Incoming) {
		ok := in.Request.Response(200, "OK")
		ok.Add("Contact", "<"+server+">")
		n.last = sipstack.CalleeDialog(in.Request, ok)
		_ = in.Respond(ok)
	}})
	testenv.Check(t, err)
	t.Cleanup(n.Close)
	n.handset, err = Start(Config{Provisioning: Provisioning{PCSCF: n.Addr(), IMPU: user}, Clock: c, Faults: []Fault{"never-registers"}})
	testenv.Check(t, err)
	t.Cleanup(n.handset.Close)
	n.act(mmi.SwitchOn)

	invite := sipmsg.NewRequest("INVITE", user, server, user, 70)
	invite.Add("Contact", "<"+server+">")
	invite.SetParts(sipmsg.Part{Type: sdp.Type, Content: []byte(noMedia)}, sipmsg.Part{Type: mc.MCVideo.InfoType(), Content: mcinfo.Info{}.Marshal(mc.MCVideo, nil)})
	n.call = sipstack.CallerDialog(invite, n.exchange(invite))
	return n
}

func (n *network) settle() {
	testenv.Check(n.t, n.handset.config.Clock.Sleep(n.t.Context(), time.Millisecond))
}

func (n *network) act(name mmi.Name) {
	n.t.Helper()
	testenv.Check(n.t, n.handset.Act(n.t.Context(), mmi.Action(name)))
	n.settle()
}

func (n *network) exchange(m *sipmsg.Message) (response *sipmsg.Message) {
	n.t.Helper()
	_, err := n.Send(sipstack.Peer{Transport: sipstack.UDP, Addr: n.handset.endpoint.Addr()}, m, func(r sipstack.Response) { response = r.Message })
	testenv.Check(n.t, err)
	if n.settle(); response == nil || response.Status != 200 {
		n.t.Fatalf("%s: got %v, want 200", m, response)
	}
	return response
}

func TestAnEndedSubscriptionIsForgotten(t *testing.T) {
	n := inCall(t)
	for round := range 2 {
		n.act(mmi.SubscribeConference)
		subscription := n.last
		if n.act(mmi.UnsubscribeConference); n.last.CallID != subscription.CallID {
			t.Fatalf("round %d: it unsubscribes in another dialog", round)
		}
		end := subscription.NewRequest("NOTIFY", 70)
		end.Add("Subscription-State", "terminated;reason=timeout")
		n.exchange(end)
	}
}

func TestALateCancelLeavesTheCall(t *testing.T) {
	n := inCall(t)
	n.exchange(n.call.NewRequest("CANCEL", 70))
	n.exchange(n.call.NewRequest("BYE", 70))
}
