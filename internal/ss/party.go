package ss

import (
	"errors"

	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/sipmsg"
)

// leg is the SS's end of a dialog.
type leg struct {
	server *Server
	user   settings.User
	dialog *sipstack.Dialog // nil until it is set up
	state  DialogState
	other  *otherStack // nil for the client
}

func (l *leg) locked() func() {
	l.server.state.Lock()
	return l.server.state.Unlock
}

// binding is the zero value once the registration has expired.
func (l *leg) binding() Binding {
	if l.other != nil {
		return l.other.Binding
	}
	b, _ := l.server.Binding(string(l.user.IMPU))
	return b
}

// take notes a request of the client.
func (l *leg) take(a *Arrival) {
	a.Before = l.state
	if m := a.Request; m.Method != "ACK" {
		l.noteSeq(m)
		if target := m.Value("Contact").URI(); target != "" {
			l.dialog.Target = target
		}
	}
}

// noteSeq makes m the request that the client's next one is numbered after.
func (l *leg) noteSeq(m *sipmsg.Message) {
	seq, _, _ := m.CSeq()
	l.state.Seq = &seq
}

// ErrUnregistered means that the client's registration ran out.
var ErrUnregistered = errors.New("the client's registration has expired")

func (l *leg) send(m *sipmsg.Message, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	b := l.binding()
	if !b.Expires.After(l.server.clock.Now()) {
		return nil, ErrUnregistered
	}
	return l.server.send(b, m, onResponse)
}
