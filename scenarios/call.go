package scenarios

import (
	"context"
	"errors"
	"time"

	"mcxbench/cells"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/tc"
)

// releaseWait lets TCP finish before the radio connection goes (TS 36.579-1 5.3.10).
const releaseWait = 2 * time.Second

// call is the call that a case is in.
type call struct {
	*ss.Call
	// What the SS has granted and not yet ended.
	transmitting, receiving bool
	// askAgain is set while the case counts on a permission that the client did not ask for.
	askAgain bool
}

// callKind is the arguments that say what sort of call it is.
type callKind struct {
	Chat      bool        `key:"chat"`
	Broadcast bool        `key:"broadcast"`
	Manual    bool        `key:"manual"`
	Priority  mc.Priority `key:"priority"`
}

func (k *callKind) kind() ss.Kind {
	return ss.Kind{Chat: k.Chat, Broadcast: k.Broadcast, Priority: k.Priority}
}

func (k *callKind) words() string {
	text := map[mc.Priority]string{mc.Normal: "a ", mc.Emergency: "an emergency ", mc.ImminentPeril: "an imminent peril "}[k.Priority]
	text += map[bool]string{true: "broadcast "}[k.Broadcast] + map[bool]string{false: "pre-arranged", true: "chat"}[k.Chat] + " group call"
	return text + map[bool]string{true: " with manual commencement"}[k.Manual]
}

func (k *callKind) checks() {}

func (k *callKind) follow(e *earlier) error {
	if e.inCall {
		return errors.New("the last call has not ended; co_release or ct_release must come first")
	}
	e.inCall = true
	return e.mcvideo()
}

func (e *earlier) mcvideo() error {
	if e.service != mc.MCVideo {
		return errors.New("this procedure is built for service mcvideo only")
	}
	return nil
}

// inCall marks a procedure that needs a call.
type inCall struct{}

func (inCall) follow(e *earlier) error {
	if !e.inCall {
		return errors.New("there is no call; co_call or ct_call must come first")
	}
	return nil
}

// checkedInCall is inCall for a procedure that judges the handset.
type checkedInCall struct{ inCall }

func (checkedInCall) checks() {}

// modification is the argument of a re-INVITE's procedure.
type modification struct {
	checkedInCall
	Priority mc.Priority `key:"priority,required"`
}

func (p *modification) words() string {
	return map[mc.Priority]string{mc.Normal: "makes the call a normal one", mc.Emergency: "upgrades the call to emergency", mc.ImminentPeril: "upgrades the call to imminent peril"}[p.Priority]
}

func (p *modification) timing() string {
	if p.Priority == mc.Normal {
		return "downgrade"
	}
	return "upgrade"
}

// openCall opens the media ports and activates the dedicated bearer for them (5.4.3 and 5.4.4).
func (s *session) openCall(ctx context.Context, kind ss.Kind) (*ss.Call, error) {
	b, err := s.binding()
	if err != nil {
		return nil, err
	}
	c, err := s.SS.NewCall(b, s.service, kind)
	if err != nil {
		return nil, err
	}
	return c, s.activateBearer(ctx, c)
}

func (s *session) activateBearer(ctx context.Context, c *ss.Call) error {
	if s.Cells == nil {
		return nil
	}
	first, last := c.Ports()
	return s.informative("the dedicated bearer", s.Cells.ActivateBearer(ctx, s.serving, cells.Bearer{Video: true, FirstPort: first, LastPort: last}))
}

// informative lets a radio action pass that was not done (5.4.1), and says so.
func (s *session) informative(what string, err error) error {
	if notDone(err) {
		s.Annotate("not performed: %s: %v", what, err)
		return nil
	}
	return err
}

// releaseRadio is the last step of most generic procedures.
func (s *session) releaseRadio(ctx context.Context, wait time.Duration, bearers bool) error {
	if err := s.pause(ctx, "the time to release", wait); err != nil {
		return err
	}
	if s.Cells == nil {
		s.Annotate("not performed: the radio release: this bench has no cell simulator")
		return nil
	}
	if bearers {
		if err := s.informative("the bearer's release", s.Cells.ReleaseBearers(ctx, s.serving)); err != nil {
			return err
		}
	}
	return s.informative("the RRC release", s.Cells.ReleaseRRC(ctx, s.serving))
}

// release marks the procedures that end the call.
type release struct{ checkedInCall }

func (p release) follow(e *earlier) error {
	defer func() { e.inCall = false }()
	return p.inCall.follow(e)
}

// coRelease is procedure 5.3.10.
type coRelease struct{ release }

func (p *coRelease) describe() string { return "The client ends the call (5.3.10)" }

func (p *coRelease) run(ctx context.Context, s *session) error {
	if err := s.endMediaFirst(ctx); err != nil {
		return err
	}
	a, err := s.expect(ctx, "BYE", sipLane, func(a ss.Arrival) bool { return a.Method() == "BYE" && a.Call == s.call.Call })
	if err != nil {
		return err
	}
	s.call.AcceptBye(a)
	s.call = nil
	t := defaultTable("5.5.2.2.1")
	s.checkInDialog(a, t)
	if t.noBody(a.Request); t.Err() != nil {
		return t.Err()
	}
	return s.releaseRadio(ctx, releaseWait, true)
}

// endMediaFirst lets a client end what it is sending or receiving before it leaves. The cases differ on whether it does.
func (s *session) endMediaFirst(ctx context.Context) error {
	if !s.call.transmitting && !s.call.receiving {
		return nil
	}
	if _, err := s.Await(ctx, "BYE", s.Clock.Now().Add(s.Settings.Timeouts.Response), s.anyWaiting); err != nil {
		return err
	}
	switch {
	case s.call.transmitting && s.Inbox.Has(isControl(tc.TransmissionEndRequest)):
		return (&coTransmissionEnd{}).run(ctx, s)
	case s.call.receiving && s.Inbox.Has(isControl(tc.MediaReceptionEndRequest)):
		return (&coReceptionEnd{}).run(ctx, s)
	}
	return nil
}

// ctRelease is procedure 5.3.12.
type ctRelease struct{ release }

func (p *ctRelease) describe() string { return "The SS ends the call (5.3.12)" }

func (p *ctRelease) run(ctx context.Context, s *session) error {
	if err := s.Inbox.Quiet(); err != nil {
		return err
	}
	c := s.call
	s.call = nil
	if err := s.transact(ctx, "release", c.Bye, nil); err != nil {
		return err
	}
	return s.releaseRadio(ctx, releaseWait, true)
}
