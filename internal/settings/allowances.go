package settings

import (
	"fmt"
	"time"
)

// allowanceDeviations lists the times that favour the handset more than their defaults do. timeouts.scpi,
// timeouts.cell and recovery.boot are not among them: they bound only the bench's own work.
func (s *Settings) allowanceDeviations() (list []string) {
	t, standard := s.Timeouts, defaults()
	for _, a := range []struct {
		key             string
		value, standard time.Duration
		allows          string
	}{
		{"timeouts.response", t.Response, standard.Timeouts.Response, "a message may come later"},
		{"timeouts.preamble", t.Preamble, standard.Timeouts.Preamble, "the client may take longer to start"},
		{"timeouts.attach", t.Attach, standard.Timeouts.Attach, "the handset may attach or change cells later"},
		{"timeouts.at", t.AT, standard.Timeouts.AT, "the handset may answer a command later"},
		{"timeouts.mmi", t.MMI, standard.Timeouts.MMI, "a user action or check may take longer"},
		{"timeouts.case", t.Case, standard.Timeouts.Case, "a case may take longer"},
		{"ue.mmi.patience", s.UE.MMI.Patience, standard.UE.MMI.Patience, "the user may be told later"},
		{"cells.detection", s.Cells.Detection, standard.Cells.Detection, "the handset may find a cell later"},
		{"gnss.first_fix", s.GNSS.FirstFix, standard.GNSS.FirstFix, "the handset may find its position later"},
		{"gnss.refix", s.GNSS.Refix, standard.GNSS.Refix, "the handset may find its position again later"},
		{"mcx.oauth.token_lifetime", s.MCX.OAuth.TokenLifetime, standard.MCX.OAuth.TokenLifetime, "a token lasts longer"},
	} {
		if a.value > a.standard {
			list = append(list, fmt.Sprintf("%s=%v: longer than %v, so %s", a.key, a.value, a.standard, a.allows))
		}
	}
	if patience := s.UE.MMI.Patience; patience < standard.UE.MMI.Patience {
		const text = "ue.mmi.patience=%v: shorter than %v, so what the user must not be told may be missed"
		list = append(list, fmt.Sprintf(text, patience, standard.UE.MMI.Patience))
	}
	return list
}
