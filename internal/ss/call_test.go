package ss

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

const noMedia = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"

func TestOnlyTheAckOfARefreshIsKeptFromTheCase(t *testing.T) {
	for _, first := range []int{0, 1} { // RFC 3261 8.1.1.5 allows any
		n := start(t, "mcx.protect_media=false")
		a := n.client(userA)
		a.exchange(a.register(60), 200)
		var last sipstack.Response
		settle := func() { testenv.Check(t, n.clock.Sleep(t.Context(), time.Millisecond)) }
		send := func(m *sipmsg.Message) {
			_, err := a.Send(sipstack.Peer{Transport: sipstack.UDP, Addr: n.Addr()}, m, func(r sipstack.Response) { last = r })
			testenv.Check(t, err)
			settle()
		}

		invite := sipmsg.NewRequest("INVITE", n.PSI(mc.MCVideo), userA, n.PSI(mc.MCVideo), 70)
		invite.Set("CSeq", fmt.Sprint(first, " INVITE"))
		invite.SetBody(sipmsg.Part{Type: sdp.Type, Content: []byte(noMedia)})
		send(invite)
		call, err := n.NewCall(n.arrivals[0].Binding, Kind{})
		testenv.Check(t, err)
		call.Accept(n.arrivals[0], mc.Normal, NotAccepted)
		settle()
		dialog := sipstack.CallerDialog(invite, last.Message)
		last.To.Ack(dialog.NewAck(invite, 70))

		send(dialog.NewRequest("INVITE", 70))
		refresh := last.To
		send(dialog.NewRequest("UPDATE", 70))
		refresh.Ack(dialog.NewAck(refresh.Request, 70))
		settle()

		var got []string
		for _, arrival := range n.arrivals {
			got = append(got, arrival.Request.Get("CSeq"))
		}
		if want := []string{fmt.Sprint(first, " INVITE"), fmt.Sprint(first, " ACK")}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
