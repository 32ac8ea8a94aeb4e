package defaults

import "mcxbench/internal/template"

// The facts that every table may refer to.
var (
	IMPU             = template.Fact{Words: "the public user identity"}
	PSI              = template.Fact{Words: "the server's identity"}
	ParticipatingPSI = template.Fact{Words: "the participating function's identity"}
	SessionURI       = template.Fact{Words: "the session identity"}
	UserA            = template.Fact{Words: "user A"}
	UserB            = template.Fact{Words: "user B"}
	UserC            = template.Fact{Words: "user C"}
	GroupA           = template.Fact{Words: "group A"}
	GroupT           = template.Fact{Words: "group T"}
)

// NamedFacts are those that a case file can refer to.
var NamedFacts = map[string]template.Fact{
	"impu": IMPU, "psi": PSI, "participating_psi": ParticipatingPSI, "session_uri": SessionURI,
	"user_a": UserA, "user_b": UserB, "user_c": UserC, "group_a": GroupA, "group_t": GroupT,
}
