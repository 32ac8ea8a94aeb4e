package ss

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"mcxbench/internal/media"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// talker is the client's end of one call, with its media ports.
type talker struct {
	*caller
	call   *Call
	dialog *sipstack.Dialog
	ports  *media.Session
	offer  string
	format media.Format

	mu  sync.Mutex
	got []tc.Type // the control messages of the SS
}

// dial sets up a call whose offer has those control parameters. protection is the client's, and may be nil.
func (c *caller) dial(parameters string, grant Grant, protection *media.Protection) *talker {
	n, k := c.network, &talker{caller: c}
	var err error
	k.ports, err = media.Open(media.Config{Addr: c.Addr().Addr(), Clock: n.clock, Protection: protection, OnPacket: k.receive})
	testenv.Check(n.t, err)
	n.t.Cleanup(k.ports.Close)
	k.offer = noMedia + fmt.Sprintf("m=audio %d RTP/AVP 104\r\na=rtpmap:104 AMR-WB/16000\r\n"+
		"m=video %d RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\n"+
		"m=application %d udp MCVideo\r\na=fmtp:MCVideo %s\r\n",
		k.ports.Addr(media.Audio).Port(), k.ports.Addr(media.Video).Port(), k.ports.Addr(media.Control).Port(), parameters)

	m := c.invite(1)
	m.SetParts(sdpPart(k.offer), infoPart(mcinfo.Info{SessionType: mcinfo.Prearranged}, n.key(idA)))
	invite := c.send(m)
	a := n.takeOne()
	k.call, err = n.NewCall(a.Binding, mc.MCVideo, Kind{})
	testenv.Check(n.t, err)
	testenv.Check(n.t, k.call.Accept(a, mc.Normal, grant))
	c.settle()
	k.dialog = sipstack.CallerDialog(invite.Request, c.responses["INVITE"].Message)
	invite.Ack(k.dialog.NewAck(invite.Request, 70))
	c.settle()
	n.takeOne()
	k.format = k.ports.Follow(k.call.Offer(), n.Addr().Addr())
	return k
}

func newTalker(t *testing.T) *talker { return newCaller(t).dial("mc_queueing", NotAccepted, nil) }

func sdpPart(text string) sipmsg.Part { return sipmsg.Part{Type: sdp.Type, Content: []byte(text)} }

// takeOne returns the only arrival since the last one that was taken.
func (n *network) takeOne() Arrival {
	n.t.Helper()
	if len(n.arrivals) != 1 {
		n.t.Fatalf("got %v, want one arrival", n.arrivals)
	}
	a := n.arrivals[0]
	n.arrivals = nil
	return a
}

func (k *talker) receive(p media.Packet) {
	k.mu.Lock()
	defer k.mu.Unlock()
	messages, _ := tc.Parse(p.Plain)
	for _, m := range messages {
		k.got = append(k.got, m.Type)
	}
}

// heard returns the control messages of the SS since it was last called.
func (k *talker) heard() []tc.Type {
	k.mu.Lock()
	defer k.mu.Unlock()
	got := k.got
	k.got = nil
	return got
}

func (k *talker) say(m *tc.Message) {
	data, err := m.Marshal(tc.Dialect{})
	testenv.Check(k.network.t, err)
	testenv.Check(k.network.t, k.ports.Send(media.Control, data))
	k.settle()
}

// serve has the SS send a default message.
func (k *talker) serve(kind tc.Type, request *tc.Message, wantAck bool) {
	m := k.call.Default(kind)
	m.WantAck = wantAck
	testenv.Check(k.network.t, k.call.Send(m, request))
	k.settle()
}

// ask makes a request that must reach the case, and has the SS answer it.
func (k *talker) ask(m *tc.Message, answer tc.Type, wantAck bool) {
	k.network.t.Helper()
	k.say(m)
	k.serve(answer, k.network.takeOne().Control, wantAck)
}

func (k *talker) acknowledge(kind tc.Type) {
	k.network.t.Helper()
	k.say(ackOf(kind))
	k.network.takeOne()
}

func ackOf(kind tc.Type) *tc.Message {
	return (&tc.Message{Type: kind}).Acknowledge(tc.SourceParticipant)
}

// changedOffer takes pairs of an old and a new text.
func (k *talker) changedOffer(changes ...string) sipmsg.Part {
	return sdpPart(strings.NewReplacer(changes...).Replace(k.offer))
}
