package settings

import "time"

// Timeouts bound the waits that the specifications leave open.
type Timeouts struct {
	Preamble time.Duration `key:"preamble" is:"public" min:"1ms"`
	Response time.Duration `key:"response" is:"public" min:"1ms"`
	Attach   time.Duration `key:"attach" is:"public" min:"1ms"`
	AT       time.Duration `key:"at" is:"public" min:"1ms"`
	SCPI     time.Duration `key:"scpi" is:"public" min:"1ms"`
	Cell     time.Duration `key:"cell" is:"public" min:"1ms"`
	MMI      time.Duration `key:"mmi" is:"public" min:"1ms"`
	Case     time.Duration `key:"case" is:"public" min:"1ms"`
}

func defaultTimeouts() Timeouts {
	return Timeouts{
		Preamble: 2 * time.Minute, Response: 10 * time.Second, Attach: 2 * time.Minute,
		AT: 15 * time.Second, SCPI: 10 * time.Second, Cell: 2 * time.Minute, MMI: time.Minute, Case: time.Hour,
	}
}
