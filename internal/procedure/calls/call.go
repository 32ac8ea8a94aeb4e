package calls

import (
	"context"
	"errors"
	"fmt"

	"mcxbench/cells"
	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// call is the call that a case is in.
type call struct {
	*ss.Call
	// What the SS has granted and not yet ended.
	transmitting, receiving bool
	// terminating is set if the SS began the call, and sdpAlone if the client's 200 needs no info body.
	terminating, sdpAlone bool
	// askAgain is set while the case counts on a permission that the client did not ask for.
	askAgain bool
	// revoked is set from a Floor Revoke to its Floor Release, and mayLapse from a grant from the queue to its own.
	revoked, mayLapse bool
}

// current is the zero value between calls.
func current(s *procedure.Session) *call { return procedure.State[call](s) }

// callKind is the arguments that say what sort of call it is.
type callKind struct {
	procedure.Expects
	Chat        bool        `key:"chat"`
	Broadcast   bool        `key:"broadcast"`
	MultiTalker bool        `key:"multi_talker"`
	Manual      bool        `key:"manual"`
	Priority    mc.Priority `key:"priority"`
	Private     mc.Private  `key:"private" choices:"call,video_pull,video_push,remote_ambient,local_ambient"`
	Forced      bool        `key:"forced"`
}

func (k *callKind) kind() ss.Kind {
	return ss.Kind{
		Chat: k.Chat, Broadcast: k.Broadcast, MultiTalker: k.MultiTalker, Priority: k.Priority,
		Private: k.Private, Forced: k.isForced(),
	}
}

func (k *callKind) words() string {
	text := "a "
	switch k.Priority {
	case mc.Emergency:
		text = "an emergency "
	case mc.ImminentPeril:
		text = "an imminent peril "
	case mc.Normal:
	}
	if k.Broadcast {
		text += "broadcast "
	}
	if k.MultiTalker {
		text += "multi-talker "
	}
	switch {
	case k.isPrivate():
		text += privateWords[k.Private]
	case k.Chat:
		text += "chat group call"
	default:
		text += "pre-arranged group call"
	}
	if k.Forced {
		text += " with forced automatic commencement"
	}
	if k.Manual {
		text += " with manual commencement"
	}
	return text
}

// withKind adds the conditions of TS 36.579-1 table 5.5.1-1 that a kind of call has.
func withKind(f template.Facts, k ss.Kind) template.Facts {
	return f.
		WithIf(!k.Chat && !k.PreEstablished && k.Private == mc.NotPrivate, defaults.GroupCall).
		WithIf(k.Chat, defaults.ChatGroupCall).
		WithIf(k.Broadcast, defaults.BroadcastCall).
		WithIf(k.TemporaryGroup, defaults.TemporaryGroup).
		WithIf(k.PreEstablished, defaults.PreEstablishedSession).
		WithIf(k.Priority == mc.Emergency, defaults.EmergencyCall).
		WithIf(k.Priority == mc.ImminentPeril, defaults.ImmPerilCall)
}

func (k *callKind) Follow(o *procedure.Outline) error {
	if o.InCall {
		return errors.New("the last call has not ended; co_release or ct_release must come first")
	}
	if k.MultiTalker && o.Service != mc.MCPTT {
		return errors.New("multi_talker is for service mcptt")
	}
	o.InCall = true
	return k.checkPrivate(o.Service)
}

// InCall marks a procedure that needs a call.
type InCall struct{}

// Follow implements procedure.Ordered.
func (InCall) Follow(o *procedure.Outline) error {
	if !o.InCall {
		return errors.New("there is no call; co_call or ct_call must come first")
	}
	return nil
}

// inCallWith refuses a procedure of the other service's control protocol.
func inCallWith(o *procedure.Outline, protocol mc.ControlProtocol) error {
	if own := o.Service.Profile().Control; own != protocol {
		return fmt.Errorf("this procedure is one of %s, and service %s has %s", protocol, o.Service, own)
	}
	return InCall{}.Follow(o)
}

// exchange marks a procedure of transmission control that judges the handset. It leaves nothing that outlasts the call.
type exchange struct {
	procedure.Expects
	procedure.LeavesNothing
}

func (*exchange) Follow(o *procedure.Outline) error { return inCallWith(o, mc.TransmissionControl) }

// modification is the argument of a re-INVITE's procedure.
type modification struct {
	InCall
	procedure.Expects
	Priority mc.Priority `key:"priority,required"`
}

func (p *modification) words() string {
	switch p.Priority {
	case mc.Emergency:
		return "upgrades the call to emergency"
	case mc.ImminentPeril:
		return "upgrades the call to imminent peril"
	default:
		return "makes the call a normal one"
	}
}

func (p *modification) timing() string {
	if p.Priority == mc.Normal {
		return "downgrade"
	}
	return "upgrade"
}

// openCall opens the media ports and activates the dedicated bearer for them (5.4.3 and 5.4.4).
func openCall(ctx context.Context, s *procedure.Session, kind ss.Kind) (*ss.Call, error) {
	b, err := s.Binding()
	if err != nil {
		return nil, err
	}
	deviateWithoutPCK(s, kind)
	c, err := s.SS.NewCall(b, s.Service, kind)
	if err != nil {
		return nil, err
	}
	return c, activateBearer(ctx, s, c)
}

func activateBearer(ctx context.Context, s *procedure.Session, c *ss.Call) error {
	if s.Cells == nil {
		return nil
	}
	first, last := c.Ports()
	bearer := cells.Bearer{Video: s.Service.Profile().Carries("video"), FirstPort: first, LastPort: last}
	return radio.ActivateBearer(ctx, s, bearer)
}
