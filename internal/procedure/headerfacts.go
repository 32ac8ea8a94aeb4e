package procedure

import (
	"mcxbench/internal/defaults"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
)

// headerFacts adds what the rows of a SIP message's headers refer to.
func (s *Session) headerFacts(f template.Facts, a ss.Arrival) template.Facts {
	return f.
		Set(defaults.UEAddress, a.Source.Addr.Addr().WithZone("").String()).
		WithIf(a.Binding.Agreement != nil, defaults.SecAgree).
		Set(defaults.DialogTarget, a.Before.Target)
}
