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
}

// Serve runs the SS alone until ctx ends: it registers clients, configures their location reporting,
// answers them, and prints what happens. It opens no device and judges nothing.
func Serve(ctx context.Context, config *Config, out io.Writer, options ServeOptions) error {
	return serve.Run(ctx, config.settings, out, serve.Options(options))
}
