package groups

import (
	"context"
	"errors"

	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/userfile"
)

// publishedEdition is that of TS 36.579-6 whose tables 6.1.3.1.3.3-6 to -14 differ from the procedures' defaults.
const publishedEdition = "V16.2.0"

// conferenceTables makes the rest of the case follow those tables. It is a row of its own, before the call,
// because a client may subscribe by itself, and the SS then answers before any step asks for that.
type conferenceTables struct{ procedure.LeavesNothing }

// conferenceEdition is the state that conferenceTables leaves in a session.
type conferenceEdition struct{ published bool }

func (p *conferenceTables) DecodeNode(n userfile.Node) error {
	_, err := procedure.DecodeChoice(n, "edition", []string{publishedEdition})
	return err
}

func (conferenceTables) Schema() *userfile.Schema { return userfile.Words(publishedEdition) }

func (p *conferenceTables) Describe() string {
	return "Conference events follow the tables of TS 36.579-6 " + publishedEdition
}

func (p *conferenceTables) Follow(o *procedure.Outline) error {
	if o.InCall {
		return errors.New("conference_tables must come before the call, since the client may subscribe at once")
	}
	return nil
}

func (p *conferenceTables) Run(_ context.Context, s *procedure.Session) error {
	procedure.State[conferenceEdition](s).published = true
	s.SS.SetPublishedConference(true)
	s.Defer(func(context.Context) error {
		s.SS.SetPublishedConference(false)
		return nil
	})
	return nil
}

// conferenceMessage makes a SUBSCRIBE to a conference ready for Judge.
func conferenceMessage(s *procedure.Session, v *ss.Served, conditions ...template.Name) procedure.Message {
	m := s.SIPMessage(v.Arrival, defaults.Subscribe(s.Service), append(conditions, defaults.ConferenceEvent)...)
	m.Facts = m.Facts.WithIf(procedure.State[conferenceEdition](s).published, defaults.PublishedConference)
	return m
}
