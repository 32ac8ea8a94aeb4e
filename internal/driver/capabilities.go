package driver

// CellCapabilities are what a cell simulator's driver can do beyond switching one cell and seeing an attach.
type CellCapabilities struct {
	SecondCell bool // two cells at once, out of Cells 1, 2 and 4
	Identity   bool // it gives a cell its PLMN, TAC and ECI
	// ReadsIdentity is for a driver that cannot give them, but holds the instrument's to the bench file.
	ReadsIdentity bool
	Level         bool
	ReleaseRRC    bool
	Bearers       bool
	Watch         bool // it notices a cell that has gone off the air
}

// GNSSCapabilities are what a generator's driver can do beyond standing at a position.
type GNSSCapabilities struct {
	Move  bool
	Level bool
	Watch bool // it notices a simulation that has stopped
}

// The capabilities of the drivers that are written in Go. Those of a profile follow from its operations.
var (
	CMW500    = CellCapabilities{SecondCell: true, Identity: true, Level: true, ReleaseRRC: true, Bearers: true, Watch: true}
	Amarisoft = CellCapabilities{
		SecondCell: true, ReadsIdentity: true, Level: true, ReleaseRRC: true, Bearers: true, Watch: true,
	}
	ManualCells = CellCapabilities{SecondCell: true, Identity: true, Level: true, ReleaseRRC: true}

	SMBV       = GNSSCapabilities{Move: true, Level: true, Watch: true}
	ManualGNSS = GNSSCapabilities{Level: true}
)
