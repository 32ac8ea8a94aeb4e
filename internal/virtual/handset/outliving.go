package handset

import (
	"maps"
	"slices"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/reginfo"
)

// memory is what a client keeps if it is an application that goes on while the radio is off.
type memory struct {
	signInState
	documents     map[string]storedDocument
	etags         map[publication]string
	subscriptions []*subscription
	sessions      []*sipstack.Dialog // pre-established
	clients       []*locationClient
}

// remember is called as the radio goes off.
func (h *Handset) remember() {
	s := h.session
	if !h.varies(OutlivesRadio) || !s.signedIn && h.config.Bootstrap != nil {
		return
	}
	h.memory = &memory{signInState: s.signInState, documents: s.documents, etags: s.etags, clients: s.clients}
	h.memory.subscriptions = slices.DeleteFunc(s.subscriptions, func(sub *subscription) bool {
		return sub.dialog == nil || sub.request.Get("Event") == reginfo.Event // that one ends with the registration
	})
	for _, c := range s.calls {
		if c.preEstablished && c.established {
			h.memory.sessions = append(h.memory.sessions, c.dialog)
		}
	}
}

// recall is called as the radio comes on.
func (h *Handset) recall() {
	s, m := h.session, h.memory
	h.memory = nil
	if m == nil {
		return
	}
	s.signInState, s.documents, s.etags, s.subscriptions = m.signInState, m.documents, m.etags, m.subscriptions
	s.clients, s.oldSessions, s.recalled = m.clients, m.sessions, true
}

// resume follows the registration. The client counts on all that it has kept, until the server says otherwise.
func (h *Handset) resume() {
	s := h.session
	if !s.recalled {
		h.startServices()
		return
	}
	for _, dialog := range s.oldSessions {
		h.send(newUpdate(dialog), nil)
	}
	s.oldSessions = nil
	h.refreshAll(func() {
		isAuthorisation := func(p publication) bool { return p.event == pocsettings.Event }
		if !slices.ContainsFunc(slices.Collect(maps.Keys(s.etags)), isAuthorisation) {
			h.startServices()
		}
	})
}

// clear is the user's clearing of the client's stored data, which restarts it.
func (h *Handset) clear() {
	wasOn := h.session != nil
	h.radioOff()
	h.memory = nil
	if wasOn {
		h.radioOn()
	}
}
