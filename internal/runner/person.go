package runner

import (
	"context"
	"errors"

	"mcxbench/internal/mmi"
	"mcxbench/internal/station"
)

// person is the MMI driver that asks at the terminal, and on the live page if there is one.
func (r *Run) person() mmi.Driver {
	prompt := station.AtTerminal(r.options.Input, r.out.console.Say, r.settings.Timeouts.MMI)
	if r.out.page == nil {
		return prompt
	}
	return either{prompt, r.out.page.MMI()}
}

// either asks in two places and takes the first answer.
type either [2]mmi.Driver

func (e either) Can(r mmi.Request) bool { return e[0].Can(r) || e[1].Can(r) }

func (e either) Act(ctx context.Context, r mmi.Request) error {
	_, err := e.ask(ctx, func(ctx context.Context, d mmi.Driver) (bool, error) { return false, d.Act(ctx, r) })
	return err
}

func (e either) Check(ctx context.Context, r mmi.Request) (bool, error) {
	return e.ask(ctx, func(ctx context.Context, d mmi.Driver) (bool, error) { return d.Check(ctx, r) })
}

func (e either) ask(ctx context.Context, ask func(context.Context, mmi.Driver) (bool, error)) (bool, error) {
	type answer struct {
		yes bool
		err error
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	answers := make(chan answer, len(e))
	for _, d := range e {
		go func() {
			yes, err := ask(ctx, d)
			answers <- answer{yes, err}
		}()
	}
	a := <-answers
	// A person's "cannot be done" is bare. With a cause, it says that nobody is there, as under nohup.
	if errors.Is(errors.Unwrap(a.err), mmi.ErrCannot) {
		a = <-answers
	} else {
		cancel()
		<-answers
	}
	return a.yes, a.err
}
