package startup

import (
	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
)

func registerMessage(s *procedure.Session, p ss.Progress) procedure.Message {
	m := s.SIPMessage(p.SIP, defaults.Register(s.Service))
	m.Facts = withAuthorisation(s, m.Facts, p).WithIf(p.Step == ss.FirstRegister, defaults.RegisterInitial)
	return m
}
