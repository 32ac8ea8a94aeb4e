package startup

import (
	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
)

func httpMessage(s *procedure.Session, p ss.Progress) procedure.Message {
	r := p.HTTP
	subject := &template.Subject{HTTP: &template.HTTPRequest{Method: r.Method, URL: r.URL, Header: r.Header, Body: r.Body}}
	return procedure.Message{Table: defaults.HTTP(s.Service), Subject: subject, Facts: s.Facts()}
}
