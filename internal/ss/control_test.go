package ss

import (
	"slices"
	"testing"
	"time"

	"mcxbench/internal/wire/tc"
)

func TestWhatIsARepeat(t *testing.T) {
	request := &tc.Message{Type: tc.TransmissionRequest, Indicator: new(tc.Normal)}
	emergency := &tc.Message{Type: tc.TransmissionRequest, Indicator: new(tc.Emergency), UserID: idA}
	end := &tc.Message{Type: tc.TransmissionEndRequest, UserID: idA}
	position := &tc.Message{Type: tc.QueuePositionRequest}

	unanswered := func(k *talker) { k.say(request); k.network.takeOne() }
	rejected := func(k *talker) { k.ask(request, tc.TransmissionRejected, false) }
	queued := func(k *talker) { k.ask(request, tc.QueuePositionInfo, false) }
	granted := func(k *talker) { k.ask(request, tc.TransmissionGranted, true) }
	acknowledged := func(k *talker) { granted(k); k.acknowledge(tc.TransmissionGranted) }
	ended := func(k *talker) { acknowledged(k); k.ask(end, tc.TransmissionEndResponse, false) }
	userActs := func(before func(*talker)) func(*talker) {
		return func(k *talker) { before(k); k.network.UserActs() }
	}
	lateAck := func(k *talker) { // of the grant's second copy
		granted(k)
		k.network.wait(1100 * time.Millisecond)
		k.acknowledge(tc.TransmissionGranted)
	}
	const ms = time.Millisecond
	for name, row := range map[string]struct {
		before  func(*talker)
		pause   time.Duration
		message *tc.Message
		isNew   bool
		answer  tc.Type // that a repeat gets again; 0 for none
	}{
		"not answered yet":              {unanswered, 500 * ms, request, false, 0},
		"not answered, other fields":    {unanswered, time.Second, emergency, true, 0},
		"the rejection may be lost":     {rejected, time.Second, request, false, tc.TransmissionRejected},
		"doubled by the network":        {rejected, 5 * ms, request, false, 0},
		"sooner than a timer":           {rejected, 300 * ms, request, true, 0},
		"later than the timers":         {rejected, 7 * time.Second, request, true, 0},
		"rejected, and the user acts":   {userActs(rejected), time.Second, request, true, 0},
		"queued, and the user acts":     {userActs(queued), time.Second, request, false, tc.QueuePositionInfo},
		"the grant is not acknowledged": {granted, 500 * ms, request, false, tc.TransmissionGranted},
		"the grant was acknowledged":    {acknowledged, time.Second, request, true, 0},
		"overtaken by the Ack":          {lateAck, 30 * ms, request, false, tc.TransmissionGranted},
		"the End Response may be lost":  {ended, time.Second, end, false, tc.TransmissionEndResponse},
		"the end of another user":       {ended, time.Second, &tc.Message{Type: end.Type, UserID: idB}, true, 0},
		"an Ack for each copy":          {lateAck, 200 * ms, ackOf(tc.TransmissionGranted), false, 0},
		"more Acks than copies":         {acknowledged, 200 * ms, ackOf(tc.TransmissionGranted), true, 0},
		"the client has moved on": {
			func(k *talker) { queued(k); k.ask(position, tc.QueuePositionInfo, false) }, time.Second, request, true, 0,
		},
		"more often than the counter": {
			func(k *talker) {
				rejected(k)
				for range 2 {
					k.network.wait(time.Second)
					k.say(request)
				}
			}, time.Second, request, true, 0,
		},
	} {
		t.Run(name, func(t *testing.T) {
			k := newTalker(t)
			row.before(k)
			k.network.wait(row.pause)
			k.heard()
			k.say(row.message)
			if got := k.network.arrivals; len(got) > 1 || (len(got) == 1) != row.isNew {
				t.Errorf("the case hears of %v; want it to be new: %v", got, row.isNew)
			}
			var want []tc.Type
			if row.answer != 0 {
				want = append(want, row.answer)
			}
			if got := k.heard(); !slices.Equal(got, want) {
				t.Errorf("the SS sent %v, want %v", got, want)
			}
		})
	}
}

func TestAnImplicitRequestIsRepeatedAsAnExplicitOne(t *testing.T) {
	for name, row := range map[string]struct {
		grant     Grant
		indicator tc.Indicator
		arrivals  int
	}{
		"while it waits":       {Accepted, tc.Normal, 0},
		"of another call type": {Accepted, tc.Emergency, 1},
		"granted in the SDP":   {Granted, tc.Normal, 1},
	} {
		k := newCaller(t).dial("mc_implicit_request", row.grant, nil)
		k.network.wait(time.Second)
		k.say(&tc.Message{Type: tc.TransmissionRequest, Indicator: &row.indicator})
		if got := k.network.arrivals; len(got) != row.arrivals {
			t.Errorf("%s: got %v, want %d arrivals", name, got, row.arrivals)
		}
	}
}

func TestEveryMessageOfTheSSHasADefault(t *testing.T) {
	k := newTalker(t)
	sent := []tc.Type{
		tc.TransmissionGranted, tc.TransmissionRejected, tc.ArbitrationTaken, tc.TransmissionRevoked,
		tc.QueuePositionInfo, tc.MediaTransmissionNotification, tc.ReceiveMediaResponse, tc.MediaReceptionNotification,
		tc.TransmissionCancelRequestNotify, tc.MediaReceptionOverride, tc.TransmissionEndNotify, tc.TransmissionIdle,
		tc.TransmissionEndRequest, tc.TransmissionEndResponse, tc.MediaReceptionEndRequest, tc.MediaReceptionEndResponse,
	}
	for _, kind := range sent {
		k.serve(kind, nil, false)
		if got := k.heard(); !slices.Contains(got, kind) {
			t.Errorf("got %v, want %s", got, kind)
		}
	}
	defer func() { _ = recover() }()
	t.Errorf("a message of the client has the default %v, want a panic", k.call.Default(tc.TransmissionRequest))
}
