package driver

import "context"

// The interfaces that the driver of a cell simulator or a generator may have too.
type (
	// Launcher can begin to start a configured cell and return at once, so that cells start side by side.
	// On then waits for the cell.
	Launcher interface {
		Launch(ctx context.Context, cell int) error
	}
	// Thrifty is a simulator whose cells may let a handset leave its neighbours unmeasured (TS 36.304 5.2.4.2).
	Thrifty interface {
		// SearchThreshold is the level of the serving cell above which they do. It is known once a cell has been
		// configured, and is 0 if they never do.
		SearchThreshold() (dBm float64)
	}
	// Restarter is a generator that may have to restart its signals to set the receiver moving.
	Restarter interface{ RestartsToMove() bool }
)
