package calls

import (
	"context"
	"errors"
	"math"
	"strconv"
	"time"

	"mcxbench/internal/defaults"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/tc"
)

const (
	// settling is the time for a message that has no answer to reach the client. A key press before that would find
	// the client in its last state, which may discard it (TS 24.380 6.2.4.1).
	settling = 500 * time.Millisecond
	// explicitWait is how long a Floor Request may take to follow an upgrade that had no implicit one.
	explicitWait = 2 * time.Second
)

func hasFloorControl(s *procedure.Session) bool {
	return s.Service.Profile().Control == mc.FloorControl
}

// floorExchange marks a procedure of floor control.
type floorExchange struct {
	procedure.Expects
	procedure.LeavesNothing
}

func (*floorExchange) Follow(o *procedure.Outline) error { return inCallWith(o, mc.FloorControl) }

// withFloor adds what the tables of floor control refer to.
func withFloor(f template.Facts, s *procedure.Session) template.Facts {
	c := current(s)
	indicator := c.Kind().Indicator()
	if s.Settings.PICS.Queueing {
		indicator |= tc.Queueing
	}
	// The SS's last SDP is its answer, or an offer whose priority the client must return (TS 24.380 14.3.3).
	highest, negotiated := c.Offer().ControlParameters().Get("mc_priority")
	if !negotiated {
		highest = strconv.Itoa(math.MaxUint8)
	}
	return f.WithIf(c.revoked, defaults.AfterRevoke).
		Set(defaults.FloorIndicatorOfCall, indicator.String()).
		Set(defaults.HighestFloorPriority, highest)
}

// tellFloor sends a message of the floor control server, and gives it time to take effect.
func tellFloor(ctx context.Context, s *procedure.Session, m, request *tc.Message) error {
	if err := sendMessage(ctx, s, m, request); err != nil {
		return err
	}
	if m.WantAck && m.Type != tc.FloorTaken {
		return nil
	}
	if m.Type == tc.FloorTaken && s.Settings.Media.Hold > settling {
		return hold(ctx, s)
	}
	return s.Pause(ctx, "the "+m.Type.String()+" to take effect", settling)
}

// floorMessage is a default message of the server.
func floorMessage(s *procedure.Session, kind tc.Type, wantAck bool) *tc.Message {
	m := current(s).Default(kind)
	m.WantAck = wantAck
	return m
}

// answerFloor takes a request and replies to it.
func answerFloor(ctx context.Context, s *procedure.Session, request, reply tc.Type, wantAck bool) error {
	a, err := expectControl(ctx, s, request)
	if err != nil {
		return err
	}
	return tellFloor(ctx, s, floorMessage(s, reply, wantAck), a.Control)
}

// grantAtSetUp is step 6a1 of procedure 5.3A.1, whose Floor Granted asks for no Ack.
func grantAtSetUp(ctx context.Context, s *procedure.Session) error {
	return grantUnasked(ctx, s, tc.FloorGranted, false)
}

// grantOnRequest follows a SIP request that had no implicit one, which TS 24.380 14.2.5 leaves to the client.
// The user has asked to talk, so the client may now send a Floor Request. If it does not, the user presses the key.
func grantOnRequest(ctx context.Context, s *procedure.Session, request string) error {
	asked, err := s.Await(ctx, "a Floor Request, if any", s.Clock.Now().Add(explicitWait), s.AnyWaiting)
	if err != nil {
		return err
	}
	if !asked {
		s.Annotate("the user pressed the talk key anew, since the %s had no implicit request", request)
		if err := pressAnew(ctx, s); err != nil {
			return err
		}
	}
	a, err := expectControl(ctx, s, tc.FloorRequest)
	if err != nil {
		return err
	}
	return grant(ctx, s, a.Control, a.At)
}

// floorGranted is procedure 5.3A.11 of TS 36.579-1.
type floorGranted struct{ floorExchange }

func (p *floorGranted) Describe() string {
	return "The client asks for the floor, and gets it (5.3A.11)"
}

func (p *floorGranted) Run(ctx context.Context, s *procedure.Session) error {
	return grantAndShow(ctx, s, tc.FloorRequest)
}

// floorQueued is procedure 5.3A.12.
type floorQueued struct{ floorExchange }

func (p *floorQueued) Describe() string {
	return "The client asks for the floor, and is queued (5.3A.12)"
}

func (p *floorQueued) Run(ctx context.Context, s *procedure.Session) error {
	return answerFloor(ctx, s, tc.FloorRequest, tc.FloorQueuePositionInfo, false)
}

// floorQueuePosition is procedure 5.3A.13.
type floorQueuePosition struct {
	floorExchange
	Ack bool `key:"ack"`
}

func (p *floorQueuePosition) Describe() string {
	return "The client asks for its place in the queue" + andAcknowledges(p.Ack) + " (5.3A.13)"
}

func (p *floorQueuePosition) Run(ctx context.Context, s *procedure.Session) error {
	return answerFloor(ctx, s, tc.FloorQueuePositionRequest, tc.FloorQueuePositionInfo, p.Ack)
}

// floorGrantedFromQueue is TS 24.380 6.2.4.9.4. The client may speak at once, or wait for its user until T132 runs
// out and then release the floor (6.2.4.9.12 and 6.2.4.9.13). So no speech is demanded.
type floorGrantedFromQueue struct{ floorExchange }

func (p *floorGrantedFromQueue) Describe() string {
	return "The SS grants the queued request, and the client acknowledges that and tells its user"
}

func (p *floorGrantedFromQueue) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	if err := sendControl(ctx, s, tc.FloorGranted, nil, true); err != nil {
		return err
	}
	current(s).mayLapse = true
	if err := s.AskCheck(ctx, mmi.Check(mmi.ShowsGranted)); err != nil {
		return err
	}
	return hold(ctx, s)
}

// floorDenied is procedure 5.3A.14.
type floorDenied struct{ floorExchange }

func (p *floorDenied) Describe() string {
	return "The client asks for the floor, and is denied it (5.3A.14)"
}

func (p *floorDenied) Run(ctx context.Context, s *procedure.Session) error {
	if err := answerFloor(ctx, s, tc.FloorRequest, tc.FloorDeny, false); err != nil {
		return err
	}
	return s.AskCheck(ctx, mmi.Check(mmi.ShowsRejected))
}

// floorRelease is procedure 5.3A.15, or 5.3A.16 if user B has the floor afterwards.
type floorRelease struct {
	floorExchange
	Then string `key:"then" choices:"idle,taken,multi_talker"`
}

func (p *floorRelease) Describe() string {
	switch p.Then {
	case "taken":
		return "The client releases the floor, and user B has it (5.3A.16)"
	case "multi_talker":
		return "The client releases the floor, and user B goes on talking"
	}
	return "The client releases the floor, which falls idle (5.3A.15)"
}

func (p *floorRelease) Run(ctx context.Context, s *procedure.Session) error {
	a, err := expectControl(ctx, s, tc.FloorRelease)
	if err != nil {
		return err
	}
	c := current(s)
	var reply *tc.Message
	switch p.Then {
	case "taken":
		reply = c.Default(tc.FloorTaken)
	case "multi_talker":
		reply = c.Default(tc.FloorReleaseMultiTalker)
		reply.UserID = s.UserA()
	default:
		reply = c.Default(tc.FloorIdle)
	}
	err = tellFloor(ctx, s, reply, a.Control)
	c.transmitting, c.revoked, c.mayLapse = false, false, false
	return err
}

// floorRevoked is TS 24.380 6.2.4.5.4, and then procedure 5.3A.16.
type floorRevoked struct{ floorExchange }

func (p *floorRevoked) Describe() string {
	return "User B pre-empts the client, which releases the floor and tells its user (5.3A.16)"
}

func (p *floorRevoked) Run(ctx context.Context, s *procedure.Session) error {
	if err := announce(ctx, s, tc.FloorRevoke); err != nil {
		return err
	}
	current(s).revoked = true
	if err := (&floorRelease{Then: "taken"}).Run(ctx, s); err != nil {
		return err
	}
	return s.AskCheck(ctx, mmi.Check(mmi.ShowsRevoked))
}

// floorNotice is a message that tells the client who has the floor. Its step checks the Ack, if it asks for one.
type floorNotice struct {
	floorExchange
	Ack bool `key:"ack"`
}

func (p *floorNotice) Validate() error {
	if !p.Ack && p.Window != (procedure.Window{}) {
		return errors.New("without ack there is no message for a time window")
	}
	return nil
}

func (p *floorNotice) describe(what string) string {
	if p.Ack {
		return what + ", and the client acknowledges that"
	}
	return what
}

func (p *floorNotice) tell(ctx context.Context, s *procedure.Session, kind tc.Type) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	return tellFloor(ctx, s, floorMessage(s, kind, p.Ack), nil)
}

type floorTaken struct{ floorNotice }

func (p *floorTaken) Describe() string { return p.describe("User B talks: the SS sends Floor Taken") }

func (p *floorTaken) Run(ctx context.Context, s *procedure.Session) error {
	return p.tell(ctx, s, tc.FloorTaken)
}

type floorIdle struct{ floorNotice }

func (p *floorIdle) Describe() string { return p.describe("Nobody talks: the SS sends Floor Idle") }

func (p *floorIdle) Run(ctx context.Context, s *procedure.Session) error {
	return p.tell(ctx, s, tc.FloorIdle)
}

// talkerLeaves is TS 24.380 6.2.4.3.7 and its like in the other states.
type talkerLeaves struct{ floorExchange }

func (p *talkerLeaves) Validate() error {
	return (&floorNotice{floorExchange: p.floorExchange}).Validate()
}

func (p *talkerLeaves) Describe() string {
	return "User B stops talking: the SS sends Floor Release Multi Talker, and the client tells its user"
}

func (p *talkerLeaves) Run(ctx context.Context, s *procedure.Session) error {
	if err := (&floorNotice{}).tell(ctx, s, tc.FloorReleaseMultiTalker); err != nil {
		return err
	}
	return s.AskCheck(ctx, mmi.Check(mmi.ShowsTransmissionEnded))
}
