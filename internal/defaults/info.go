package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// infoPart leads from a SIP message to the tables of that part. The message's own table says whether it must be there.
func infoPart(mc.Service) Rows { return nil }
