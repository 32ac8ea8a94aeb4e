package doctor

import (
	"context"
	"time"

	"mcxbench/internal/certfile"
)

// renewAhead is how long before its end a certificate gets a warning, since a run may last for days.
const renewAhead = 7 * 24 * time.Hour

func (d *doctor) checkCertificate(context.Context) {
	const part = "TLS"
	files := d.Settings.MCX.TLS
	if files.Certificate == "" {
		return
	}
	pair, err := certfile.Pair(files.Certificate, files.Key)
	if err != nil {
		return // the listeners have said why
	}
	now := time.Now()
	switch err := certfile.CheckDates(pair, now); {
	case err != nil:
		d.say(part, Problem, "mcx.tls.certificate: %s: %v; renew it, or check this PC's date", files.Certificate, err)
	case certfile.CheckDates(pair, now.Add(renewAhead)) != nil:
		d.say(part, Warning, "mcx.tls.certificate: %s holds a certificate that expires within a week", files.Certificate)
	default:
		d.say(part, Healthy, "%s fits its key, and is valid until %s",
			files.Certificate, pair.Leaf.NotAfter.Format(time.DateOnly))
	}
}
