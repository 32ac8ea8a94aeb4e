package startup

import (
	"slices"

	"mcxbench/internal/csc"
	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/resourcelist"
)

// messageOf picks the table and the conditions of a message of the start-up.
func messageOf(s *procedure.Session, step csc.Step, p ss.Progress) procedure.Message {
	switch a := p.SIP; {
	case p.HTTP != nil:
		return httpMessage(s, step, p.HTTP)
	case a.Response != nil:
		return s.SIPMessage(a, defaults.OK(s.Service))
	case a.Method() == "REGISTER":
		return registerMessage(s, step, p)
	case a.Method() == "PUBLISH":
		m := s.SIPMessage(a, defaults.Publish(s.Service))
		m.Facts = withAuthorisation(s, m.Facts, p).WithIf(serves(s, p, ss.ServiceSettings), defaults.PoCSettings)
		return m
	case p.Step == ss.ConfigSubscription:
		return documentSubscription(s, p, defaults.Config)
	}
	return documentSubscription(s, p, defaults.GroupConfig)
}

// serves reports whether the request of p is also that of another step.
func serves(s *procedure.Session, p ss.Progress, step csc.Step) bool {
	return slices.ContainsFunc(stateOf(s).all(), func(other ss.Progress) bool {
		return other.Step == step && other.SIP.Request == p.SIP.Request
	})
}

// withAuthorisation adds the conditions of a request that asks for the service authorisation.
func withAuthorisation(s *procedure.Session, f template.Facts, p ss.Progress) template.Facts {
	if serves(s, p, ss.Authorisation) {
		return f.With(defaults.Config, defaults.RegisterPublish)
	}
	return f
}

func documentSubscription(s *procedure.Session, p ss.Progress, kind template.Name) procedure.Message {
	m := s.SIPMessage(p.SIP, defaults.Subscribe(s.Service), kind)
	isWrong := func(entry string) bool {
		if document, found := s.SS.Core.Resolve(entry); found {
			return document.Service != s.Service || document.RightName != ""
		}
		service, found := s.SS.Core.ResolveKeys(entry)
		return !found || service != s.Service
	}
	entries := s.BodyValues(p.SIP, resourcelist.Type, defaults.ListEntries)
	m.Facts = m.Facts.Set(defaults.RightEntries, slices.DeleteFunc(entries, isWrong)...)
	return m
}
