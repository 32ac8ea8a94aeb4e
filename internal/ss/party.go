package ss

import (
	"errors"

	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/sipmsg"
)

// party is the far end of a call or a subscription.
type party struct {
	server *Server
	user   settings.User
	other  *otherStack // nil for the client
}

func (p *party) locked() func() {
	p.server.state.Lock()
	return p.server.state.Unlock
}

// binding is the zero value once the registration has expired.
func (p *party) binding() Binding {
	if p.other != nil {
		return p.other.Binding
	}
	b, _ := p.server.Binding(string(p.user.IMPU))
	return b
}

// ErrUnregistered means that the client's registration ran out.
var ErrUnregistered = errors.New("the client's registration has expired")

func (p *party) send(m *sipmsg.Message, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	b := p.binding()
	if !b.Expires.After(p.server.clock.Now()) {
		return nil, ErrUnregistered
	}
	return p.server.send(b, m, onResponse)
}
