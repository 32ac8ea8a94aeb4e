package defaults

import (
	. "mcxbench/internal/template"
)

// ForgedCSKRefusal is the response to a CSK download whose signature does not verify. No table of TS 36.579-1 has it.
var ForgedCSKRefusal = &Table{Clause: "TS 24.379 7.2.5", Title: "SIP 488 (Not Acceptable Here) from the UE", Rows: Rows{
	Check(Status, Is("488")).Stops(),
	Check(Header("Warning"), Some(Form("a warning text that begins with 136", `\d{3}\s+\S+\s+"136 .*"`))),
}}
