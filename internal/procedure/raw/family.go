// Package raw holds the procedures that send a device text from the case file.
package raw

import "mcxbench/internal/procedure"

// Procedures are those of this package.
var Procedures = procedure.Family{
	"send_at":   procedure.Load[sendAT],
	"send_scpi": procedure.Load[sendSCPI],
}

// command is embedded by both. The bench does not know what they change.
type command struct{}

func (command) SendsRawCommands() {}

func (command) OnlyForALab() bool { return true }

func (command) Leaves(c *procedure.Postconditions) { c.Lasting = "the effect of its raw commands" }
