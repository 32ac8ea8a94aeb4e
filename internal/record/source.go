package record

import (
	"slices"
	"strings"
)

// Origin says whose text a case is.
type Origin string

// The origins. docs/results.md defines them.
const (
	From3GPP Origin = "3gpp"
	Derived  Origin = "derived"
	Own      Origin = "own"
)

// Caution is what every output says of a case that could be taken for 3GPP's. It is empty for the others.
func (o Origin) Caution() string {
	if o == Derived {
		return "derived, not 3GPP's text"
	}
	return ""
}

// Source is the text that a case follows. It is empty in the journals of the first release.
type Source struct {
	// Spec is the specification and its clause.
	Spec    string `json:"spec,omitempty"`
	Edition string `json:"edition,omitempty"`
	Origin  Origin `json:"origin,omitempty"`
}

// Citation is the source in one line, for people.
func (s Source) Citation() string {
	return joinGiven("; ", joinGiven(", ", s.Spec, s.Edition), s.Origin.Caution())
}

// Heading is the title of the case, and its source.
func (s CaseStart) Heading() string {
	if citation := s.Citation(); citation != "" {
		return s.Title + " (" + citation + ")"
	}
	return s.Title
}

func joinGiven(separator string, texts ...string) string {
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), separator)
}
