package driver

import (
	"context"
	"fmt"

	"mcxbench/internal/mmi"
)

// Operator is the person who works an instrument by hand. A request that gets no answer is an error.
type Operator struct {
	Person     mmi.Driver
	Instrument string
}

func (o Operator) request(format string, args []any) mmi.Request {
	return mmi.Request{Text: o.Instrument + ": " + fmt.Sprintf(format, args...)}
}

// Do returns nil only once the person has said that it is done.
func (o Operator) Do(ctx context.Context, format string, args ...any) error {
	request := o.request(format, args)
	if err := o.Person.Act(ctx, request); err != nil {
		return fmt.Errorf("the operator did not confirm %q: %w", request.Text, err)
	}
	return nil
}

// Ask puts a question that is answered with yes or no.
func (o Operator) Ask(ctx context.Context, format string, args ...any) (bool, error) {
	request := o.request(format, args)
	yes, err := o.Person.Check(ctx, request)
	if err != nil {
		return false, fmt.Errorf("the operator did not answer %q: %w", request.Text, err)
	}
	return yes, nil
}
