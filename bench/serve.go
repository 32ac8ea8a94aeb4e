package bench

import (
	"context"
	"io"
	"time"

	"mcxbench/internal/serve"
)

// ServeOptions tune Serve.
type ServeOptions struct {
	// Verbose prints whole SIP messages instead of their first lines.
	Verbose bool
	// RequestEvery, unless zero, is how often each registered client is asked for its location.
	RequestEvery time.Duration
	// Call, unless empty, is a call to make once a client is ready for it, in the words of the command call,
	// such as "mcptt private".
	Call string
	// Input, unless nil, brings the commands call, talk, stop and end, one a line. Serve goes on when it ends.
	// A read of it may outlast Serve.
	Input io.Reader
}

// Validate says what is wrong with Call.
func (o ServeOptions) Validate() error { return serve.CheckCall(o.Call) }

// Serve runs the SS alone until ctx ends: it registers clients, configures their location reporting,
// takes and makes their calls, and prints what happens. It opens no device and judges nothing.
func Serve(ctx context.Context, config *Config, out io.Writer, options ServeOptions) error {
	return serve.Run(ctx, config.settings, out, serve.Options(options))
}
