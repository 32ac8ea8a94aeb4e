package calls

import (
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/tc"
)

// This file measures the client's share of the KPIs of TS 22.179 6.15.

// press is the user's last action, if it may start a call or ask to transmit.
type press struct {
	at        time.Time // zero unless the MMI driver has said when it pressed
	stepsLeft int
}

// timePress asks the driver when it presses, if a timing may begin there.
func timePress(s *procedure.Session, r mmi.Request) mmi.Request {
	last := procedure.State[press](s)
	*last = press{stepsLeft: len(s.Ahead)}
	if r.Name == mmi.PressTalkKey || r.Name == mmi.RequestTransmission || current(s).Call == nil {
		r.Pressed = &last.at
	}
	return r
}

// sincePress is the time from the press to the message that it has caused. A press counts once, and only in its own
// step and the next: a later message may have another cause.
func sincePress(s *procedure.Session, a ss.Arrival) (took time.Duration, known bool) {
	last := procedure.State[press](s)
	pressed := *last
	*last = press{}
	known = !pressed.at.IsZero() && pressed.stepsLeft-len(s.Ahead) <= 1 && !a.At.Before(pressed.at)
	return a.At.Sub(pressed.at), known
}

// measureRequest takes any control message of the client.
func measureRequest(s *procedure.Session, a ss.Arrival) {
	if a.Control.Type.Twin() != tc.TransmissionRequest {
		return
	}
	if took, known := sincePress(s, a); known {
		s.Record.Measure("press_to_request", took)
	}
}

// measureSetUp follows the ACK of a call that the client has made, and that the SS accepted at that time.
func measureSetUp(s *procedure.Session, invite ss.Arrival, accepted time.Time) {
	toACK := s.NextMark.Sub(accepted)
	s.Record.Measure("call_setup", s.NextMark.Sub(invite.At))
	s.Record.Measure("answer_to_ack", toACK)
	toInvite, known := sincePress(s, invite)
	if !known {
		return
	}
	s.Record.Measure("press_to_invite", toInvite)
	if current(s).Kind().Chat { // its users join a session that is there already
		s.Record.Measure("late_entry", toInvite+toACK)
	}
}
