package settings

import "time"

// Timeouts bound the waits that the specifications leave open.
type Timeouts struct {
	Preamble time.Duration `key:"preamble" min:"1ms"`
	Response time.Duration `key:"response" min:"1ms"`
	Attach   time.Duration `key:"attach" min:"1ms"`
	AT       time.Duration `key:"at" min:"1ms"`
	SCPI     time.Duration `key:"scpi" min:"1ms"`
	MMI      time.Duration `key:"mmi" min:"1ms"`
	Case     time.Duration `key:"case" min:"1ms"`
}

func defaultTimeouts() Timeouts {
	return Timeouts{
		Preamble: 2 * time.Minute, Response: 10 * time.Second, Attach: 2 * time.Minute,
		AT: 15 * time.Second, SCPI: 10 * time.Second, MMI: time.Minute, Case: time.Hour,
	}
}
