package ss

import (
	"fmt"
	"slices"
	"testing"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

const noMedia = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"

// caller is a registered client that keeps the last response to each of its methods.
type caller struct {
	*client
	responses map[string]sipstack.Response
}

func newCaller(t *testing.T) *caller {
	c := &caller{start(t, "mcx.protect_media=false").client(userA), map[string]sipstack.Response{}}
	c.exchange(c.register(60), 200)
	return c
}

func (c *caller) send(m *sipmsg.Message) *sipstack.Outgoing {
	return c.request(m, func(r sipstack.Response) { c.responses[m.Method] = r })
}

func (c *caller) invite(seq int) *sipmsg.Message {
	psi := c.network.PSI(mc.MCVideo)
	m := sipmsg.NewRequest("INVITE", psi, userA, psi, 70)
	m.Set("CSeq", fmt.Sprint(seq, " INVITE"))
	info := mcinfo.Info{SessionType: "prearranged"}
	m.SetParts(sipmsg.Part{Type: sdp.Type, Content: []byte(noMedia)}, infoPart(info, c.network.key(idA)))
	return m
}

// call sets one up, with an INVITE of that CSeq.
func (c *caller) call(seq int) *sipstack.Dialog {
	n, invite := c.network, c.send(c.invite(seq))
	call, err := n.NewCall(n.arrivals[0].Binding, mc.MCVideo, Kind{})
	testenv.Check(n.t, err)
	testenv.Check(n.t, call.Accept(n.arrivals[0], mc.Normal, NotAccepted))
	c.settle()
	dialog := sipstack.CallerDialog(invite.Request, c.responses["INVITE"].Message)
	invite.Ack(dialog.NewAck(invite.Request, 70))
	return dialog
}

func TestOnlyTheAckOfARefreshIsKeptFromTheCase(t *testing.T) {
	for _, first := range []int{0, 1} { // RFC 3261 8.1.1.5 allows any
		c := newCaller(t)
		dialog := c.call(first)
		refresh := c.send(dialog.NewRequest("INVITE", 70))
		c.send(dialog.NewRequest("UPDATE", 70))
		refresh.Ack(dialog.NewAck(refresh.Request, 70))
		c.settle()

		var got []string
		for _, arrival := range c.network.arrivals {
			got = append(got, arrival.Request.Get("CSeq"))
		}
		if want := []string{fmt.Sprint(first, " INVITE"), fmt.Sprint(first, " ACK")}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestCancel(t *testing.T) { // RFC 3261 9.2
	first := func(c *caller) *sipmsg.Message { return c.invite(1) }
	upgrade := func(c *caller) *sipmsg.Message {
		m := c.call(1).NewRequest("INVITE", 70)
		m.SetParts(sipmsg.Part{Type: sdp.Type, Content: []byte(noMedia)}, infoPart(mcinfo.Info{Emergency: mcinfo.True}, c.network.key(idA)))
		return m
	}
	refresh := func(c *caller) *sipmsg.Message { return c.call(1).NewRequest("INVITE", 70) }
	for name, row := range map[string]struct {
		request        func(*caller) *sipmsg.Message
		seq            string
		cancel, invite int
	}{
		"of an INVITE":   {first, "1", 200, 487},
		"of a re-INVITE": {upgrade, "2", 200, 487},
		"too late":       {refresh, "2", 200, 200},
		"of nothing":     {first, "2", 481, 100},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCaller(t)
			invite := c.send(row.request(c)).Request
			cancel := &sipmsg.Message{Method: "CANCEL", URI: invite.URI}
			cancel.Copy(invite, "Max-Forwards", "From", "To", "Call-ID")
			cancel.Add("CSeq", row.seq+" CANCEL")
			c.exchange(cancel, row.cancel)
			if got := c.responses["INVITE"].Message; got.Status != row.invite {
				t.Errorf("the INVITE got %v, want %d", got, row.invite)
			}
			if !slices.ContainsFunc(c.network.arrivals, func(a Arrival) bool { return a.Method() == "CANCEL" }) {
				t.Error("the case does not hear of it")
			}
		})
	}
}
