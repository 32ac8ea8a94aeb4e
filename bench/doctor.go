package bench

import (
	"context"
	"time"

	"mcxbench/internal/doctor"
	"mcxbench/internal/runner"
)

// Health is how one part of a bench stands.
type Health string

// A Warning may spoil some cases. A Problem must be fixed before a run.
const (
	Healthy Health = "ok"
	Warning Health = "warning"
	Problem Health = "problem"
)

// Finding is what Doctor saw of one part of a bench, and what to do about it.
type Finding struct {
	Part   string
	Health Health
	Text   string
}

// Prospect is what a bench could make of a case, once it has no Problem.
type Prospect struct {
	// Lacks is why the case would be skipped. It is empty if the bench has all that the case needs.
	Lacks []string
	// Unanswered are the checks of the user that nobody here can make. The case would run, and be inconclusive.
	Unanswered []string
	// Extra is the time that this bench is known to add to the case's own.
	Extra time.Duration
	// NotApplicable names the PICS item by which the case would be skipped. It is empty if the case applies.
	NotApplicable string
}

// Foresee returns a Prospect for each case from the bench file alone, and touches no device.
// It fills in only Lacks and NotApplicable.
func Foresee[C Case](config *Config, cases []C) []Prospect {
	return prospectsOf(doctor.Foresee(config.settings, scripts(cases)))
}

// Doctor takes the bench's lock and tries each of its parts, without switching any RF on or asking anybody.
// It hands over the findings as they come, and returns a Prospect for each case.
// An error means that the bench is in use, or that ctx has ended.
func Doctor[C Case](ctx context.Context, config *Config, cases []C, found func(Finding)) ([]Prospect, error) {
	list, err := doctor.Examine(ctx, config.settings, scripts(cases), passOn(found))
	return prospectsOf(list), err
}

// DoctorRF walks the whole chain with RF on, from the first cell to a move of the receiver, and stops at the first link
// that breaks. It hands over a finding for each link, and then suggests time-outs. RF is off again however it ends.
// options.Dir gets a run folder that holds no secret. An error means that the walk could not start or be stored, or
// that ctx has ended.
func DoctorRF(ctx context.Context, config *Config, options Options, found func(Finding)) error {
	return doctor.WalkRF(ctx, config.settings, *config.snapshot, runner.Options(options), passOn(found))
}

// Screen returns what the bench's Android phone shows, in lines for people and in the words of an app file.
// It takes the lock of the phone alone.
func Screen(ctx context.Context, config *Config) ([]string, error) {
	return doctor.Screen(ctx, config.settings)
}

func passOn(found func(Finding)) func(doctor.Finding) {
	return func(f doctor.Finding) { found(Finding{Part: f.Part, Health: Health(f.Health), Text: f.Text}) }
}

func prospectsOf(list []doctor.Prospect) (prospects []Prospect) {
	for _, p := range list {
		prospects = append(prospects, Prospect(p))
	}
	return prospects
}
