package settings

import "time"

// Recovery is what the bench does between cases when it or the handset is in trouble.
type Recovery struct {
	// PowerCycle is a program and its arguments. No shell reads them.
	PowerCycle []string      `key:"power_cycle" is:"secret"`
	Boot       time.Duration `key:"boot" is:"public" min:"1ms" max:"1h"`
	MaxErrors  int           `key:"max_errors" is:"public" min:"1" max:"1000000"`
}

func defaultRecovery() Recovery { return Recovery{Boot: 2 * time.Minute, MaxErrors: 5} }
