package call

import (
	"maps"
	"reflect"
	"slices"
	"time"

	"mcxbench/internal/wire/tc"
)

// A control message has no sequence number. So a repeat is told from a new message by its fields, and by what the
// client's timers T100 to T104 and counters C100 to C104 can explain (TS 24.581 11, TS 24.380 11).
// A message of floor control goes by the type of its twin here.
const (
	// maxTries is the default of the counters. The first message counts.
	maxTries = 3
	// retrySpan is the time within which the tries should all be made (11.1.1, notes 1 to 4).
	retrySpan = 6 * time.Second
	// shortestRetry is a timer of one second, less the usual tolerance. The timers have no default.
	shortestRetry = 900 * time.Millisecond

	// networkSlack is how far a packet may lag behind its double, or behind one that was sent after it.
	networkSlack = 50 * time.Millisecond
	// maxDoubles allows for a message that is doubled on its way down, and each answer on its way up.
	maxDoubles = 3
	// maxSubjects bounds what a flood of different messages can take.
	maxSubjects = 256
)

// subject is what a message of the client is about. Only the last message of a subject can be repeated.
type subject struct {
	kind         tc.Type
	ackedName    string
	ackedSubtype uint8
	transmitter  uint32
}

func subjectOf(m *tc.Message) subject {
	s := subject{kind: m.Type.Twin()}
	switch {
	case s.kind == tc.Ack && m.AckedSubtype != nil:
		s.ackedName, s.ackedSubtype = m.AckedName, *m.AckedSubtype&^tc.AckBit
	case s.isOfReception() && m.MediaSSRC != nil:
		s.transmitter = *m.MediaSSRC
	}
	return s
}

var (
	// timedRequests are the messages that T100 to T104 send again.
	timedRequests = []tc.Type{
		tc.TransmissionRequest, tc.TransmissionEndRequest, tc.QueuePositionRequest,
		tc.ReceiveMediaRequest, tc.MediaReceptionEndRequest,
	}
	// responses are those that the client sends once for each copy of a message of the SS.
	responses = []tc.Type{tc.Ack, tc.Acknowledge, tc.TransmissionEndResponse, tc.MediaReceptionEndResponse}

	// The client's messages in the state machines of 6.2.4 and 6.2.5.
	ofTransmission = []tc.Type{
		tc.TransmissionRequest, tc.QueuePositionRequest, tc.TransmissionEndRequest, tc.TransmissionEndResponse,
	}
	ofReception = []tc.Type{tc.ReceiveMediaRequest, tc.MediaReceptionEndRequest, tc.MediaReceptionEndResponse}
)

func (s subject) isOfReception() bool { return slices.Contains(ofReception, s.kind) }

// sharesMachine reports whether one state machine of the client sends both. Each transmitter has its own.
func (s subject) sharesMachine(other subject) bool {
	if s.isOfReception() {
		return other.isOfReception() && s.transmitter == other.transmitter
	}
	return slices.Contains(ofTransmission, s.kind) && slices.Contains(ofTransmission, other.kind)
}

// answersTo lists what the client must send for a message of the SS, the Ack first.
func answersTo(m *tc.Message) []subject {
	var answers []subject
	if m.WantAck {
		answers = append(answers, subjectOf(m.Acknowledge(tc.SourceParticipant)))
	}
	switch m.Type {
	case tc.TransmissionEndRequest:
		answers = append(answers, subject{kind: tc.TransmissionEndResponse})
	case tc.FloorRevoke: // timer T8 of TS 24.380 sends it again until the floor is released
		answers = append(answers, subject{kind: tc.FloorRelease.Twin()})
	case tc.MediaReceptionEndRequest:
		answers = append(answers, subjectOf(&tc.Message{Type: tc.MediaReceptionEndResponse, MediaSSRC: m.MediaSSRC}))
	default:
	}
	return answers
}

// exchange is the last message of a subject, and what has become of it.
type exchange struct {
	// message is nil for an implicit request that has had no explicit try. indicator is then that of its call.
	message   *tc.Message
	indicator tc.Indicator

	first, last    time.Time // of its tries
	tries, doubles int
	answer         *tc.Message // nil until the SS has given one
	// settled is when the client showed that it waits no longer; zero until then.
	settled time.Time
	// mayAskAgain is set once the answer leaves the user free to make the same request.
	mayAskAgain bool
}

func (x *exchange) hasFieldsOf(m *tc.Message) bool {
	if x.message != nil {
		return reflect.DeepEqual(lasting(x.message), lasting(m))
	}
	if m.Indicator == nil {
		return x.indicator == tc.Normal
	}
	return *m.Indicator&tc.CallTypes == x.indicator
}

// lasting leaves out what the floor participant chooses anew for each try: its location, and whether it wants an
// Ack (TS 24.380 6.2.4.4.5 and 6.2.4.6.2).
func lasting(m *tc.Message) tc.Message {
	kept := *m
	if m.Type == tc.FloorRequest || m.Type == tc.FloorRelease {
		kept.Location, kept.WantAck = nil, false
	}
	return kept
}

// timerExplains reports whether the client's timer can have sent the request again.
func (x *exchange) timerExplains(at time.Time) bool {
	if x.tries >= maxTries || at.Sub(x.first) > retrySpan {
		return false
	}
	due := at.Sub(x.last) >= shortestRetry
	switch {
	case !x.settled.IsZero(): // only a try that was overtaken on its way
		return due && at.Sub(x.settled) <= networkSlack
	case x.answer == nil || x.answer.WantAck: // it is still waiting, as far as the SS can see
		return true
	}
	return due // the answer may have been lost
}

func (x *exchange) settle(at time.Time) {
	if x.settled.IsZero() {
		x.settled = at
	}
}

// history tells the repeats among the client's messages.
type history struct {
	// protected is set under SRTCP, which drops the packets that the network has doubled.
	protected bool
	exchanges map[subject]*exchange
	// owed holds, by the type of response, when each copy was sent that the client has not responded to.
	owed map[tc.Type][]time.Time
}

func newHistory(protected bool) history {
	return history{protected: protected, exchanges: map[subject]*exchange{}, owed: map[tc.Type][]time.Time{}}
}

// hear takes a message of the client. For a repeat it returns the answer to send again, if there is one.
func (h *history) hear(m *tc.Message, at time.Time) (repeat bool, answer *tc.Message) {
	s := subjectOf(m)
	x := h.exchanges[s]
	same := x != nil && x.hasFieldsOf(m)
	if same && h.isDouble(x, m, at) {
		x.doubles++
		return true, nil
	}
	wasOwed := h.takeOwed(s.kind, at)
	if same && (wasOwed || slices.Contains(timedRequests, s.kind) && x.timerExplains(at)) {
		x.message, x.last, x.doubles = m, at, 0
		x.tries++
		return true, x.answer
	}
	h.settleBy(m, at)
	if len(h.exchanges) >= maxSubjects {
		clear(h.exchanges)
	}
	h.exchanges[s] = &exchange{message: m, first: at, last: at, tries: 1}
	return false, nil
}

// isDouble is true of a copy that the network made, or of the response to one.
func (h *history) isDouble(x *exchange, m *tc.Message, at time.Time) bool {
	if h.protected && !slices.Contains(responses, m.Type.Twin()) {
		return false
	}
	return x.message != nil && x.doubles < maxDoubles && at.Sub(x.last) <= networkSlack
}

// takeOwed reports whether a response of that type was due, and strikes it off.
func (h *history) takeOwed(kind tc.Type, at time.Time) bool {
	owed := slices.DeleteFunc(h.owed[kind], func(sent time.Time) bool { return at.Sub(sent) > retrySpan })
	if len(owed) == 0 {
		delete(h.owed, kind)
		return false
	}
	h.owed[kind] = owed[1:]
	return true
}

// settleBy closes the requests that a new message shows to be over: it acknowledges their answer, or comes from a
// later state of their machine.
func (h *history) settleBy(m *tc.Message, at time.Time) {
	s := subjectOf(m)
	acknowledgesGrant := m.Acknowledges(tc.TransmissionGranted) || m.Acknowledges(tc.FloorGranted)
	for other, x := range h.exchanges {
		acknowledged := x.answer != nil && m.Acknowledges(x.answer.Type)
		granted := acknowledgesGrant && slices.Contains(ofTransmission, other.kind)
		if acknowledged || granted || s.sharesMachine(other) {
			x.settle(at)
		}
	}
}

// implicitRequest notes one in an offer. T100 sends it again as an explicit one (6.2.4.4.3).
func (h *history) implicitRequest(indicator tc.Indicator, grant Grant, at time.Time) {
	x := &exchange{indicator: indicator, first: at, last: at, tries: 1, mayAskAgain: grant == NotAccepted}
	if grant == Granted {
		x.settle(at)
	}
	h.exchanges[subject{kind: tc.TransmissionRequest}] = x
}

// sending notes a new message of the SS, which answers request unless that is nil.
func (h *history) sending(m, request *tc.Message) {
	for _, s := range answersTo(m) {
		delete(h.exchanges, s)
	}
	var answered *exchange
	if request != nil {
		answered = h.exchanges[subjectOf(request)]
	}
	pending := h.exchanges[subject{kind: tc.TransmissionRequest}]
	switch m.Type.Twin() {
	case tc.TransmissionGranted:
		h.forget(tc.TransmissionEndRequest)
		answered = pending // which may be implicit, or queued
	case tc.TransmissionRejected, tc.TransmissionCancelRequestNotify:
		answered = pending
	case tc.TransmissionRevoked:
		h.forget(tc.QueuePositionRequest)
	case tc.FloorIdle, tc.FloorTaken, tc.FloorReleaseMultiTalker:
		if pending != nil && !pending.settled.IsZero() { // the floor that it asked for has been released
			pending.mayAskAgain = true
		}
	default:
	}
	if answered != nil {
		answered.answer, answered.mayAskAgain = m, leavesFreeToAsk(m, request)
	}
}

func leavesFreeToAsk(answer, request *tc.Message) bool {
	switch answer.Type.Twin() {
	case tc.TransmissionRejected, tc.TransmissionCancelRequestNotify:
		return true
	case tc.QueuePositionInfo:
		return request.Type.Twin() == tc.QueuePositionRequest
	case tc.ReceiveMediaResponse:
		return !grantsReception(answer)
	default:
		return false
	}
}

// written notes each copy of a message of the SS.
func (h *history) written(m *tc.Message, at time.Time) {
	if m.Type == tc.FloorRevoke { // only the first copy gets a Floor Release (TS 24.380 6.2.4.6.7)
		return
	}
	for _, s := range answersTo(m) {
		h.owed[s.kind] = append(h.owed[s.kind], at)
	}
}

func (h *history) forget(kind tc.Type) { delete(h.exchanges, subject{kind: kind}) }

// userActs keeps an exchange that has only just been settled, since a try that was overtaken may still come.
func (h *history) userActs(at time.Time) {
	maps.DeleteFunc(h.exchanges, func(_ subject, x *exchange) bool {
		return x.mayAskAgain && (x.settled.IsZero() || at.Sub(x.settled) > networkSlack)
	})
}
