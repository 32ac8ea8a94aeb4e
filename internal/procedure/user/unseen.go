package user

import (
	"context"

	"mcxbench/internal/procedure"
)

// userCheckNot is a check whose verdict in the specification is F: it fails if the user is told.
type userCheckNot struct{ userCheck }

func (p *userCheckNot) Describe() string { return p.userCheck.Describe() + " It must not" }

func (p *userCheckNot) Run(ctx context.Context, s *procedure.Session) error {
	return s.AskCheckNot(ctx, p.Request)
}
