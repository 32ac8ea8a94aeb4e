// Package profile reads the files that map a driver's operations to an instrument's commands, and runs them.
// docs/profiles.md describes the format. The limits of a file are those of package userfile.
package profile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"mcxbench/configs/profiles"
	"mcxbench/internal/driver"
	"mcxbench/internal/userfile"
)

// Format is the version of the file format.
const Format = 1

// Profile is a checked file. One of its fields is set.
type Profile struct {
	Cells *Cells
	GNSS  *GNSS
}

type heading struct {
	Format int    `key:"format,required"`
	Kind   string `key:"profile,required" choices:"cells,gnss"`
}

// Common is what both kinds of profile have.
type Common struct {
	heading
	// Model is text that the answer to *IDN? must hold.
	Model   string   `key:"model"`
	Confirm *Confirm `key:"confirm"`
	// Timeout is how long an answer may take, unless the session allows longer.
	Timeout time.Duration `key:"timeout" min:"0s" max:"10m"`
	// AwaitOPC follows each command with *OPC?.
	AwaitOPC bool  `key:"await_opc"`
	Open     Steps `key:"open"`
}

// Confirm is for an instrument that has no SCPI error queue: a query to append to each command.
type Confirm struct {
	Append string  `key:"append,required"`
	Is     Answers `key:"is,required"`
}

// Cells is the profile of a cell simulator.
type Cells struct {
	Common
	Slots          int    `key:"cells" min:"1" max:"3"`
	Configure      Steps  `key:"configure"`
	Level          Steps  `key:"level"`
	On             Steps  `key:"switch_on,required"`
	Off            Steps  `key:"switch_off,required"`
	OnAir          *Query `key:"on_air"`
	Attached       *Query `key:"attached,required"`
	Idle           *Query `key:"idle"`
	ReleaseRRC     Steps  `key:"release_rrc"`
	ActivateBearer Steps  `key:"activate_bearer"`
	ReleaseBearers Steps  `key:"release_bearers"`
}

// GNSS is the profile of a GNSS generator.
type GNSS struct {
	Common
	TimeScale string `key:"time_scale" choices:"utc,gps"`
	Level     Steps  `key:"level"`
	Start     Steps  `key:"start,required"`
	Stop      Steps  `key:"stop,required"`
	OnAir     *Query `key:"on_air"`
	Position  Steps  `key:"position"`
	Velocity  Steps  `key:"velocity"`
}

// Check reports the first thing that is wrong in a profile of either kind, with its line and column.
func Check(file string) error {
	_, err := Load(file)
	return err
}

// Load reads a profile.
func Load(file string) (Profile, error) {
	data, err := userfile.ReadUpTo(file, userfile.MaxSize)
	if err != nil {
		return Profile{}, err
	}
	return parse(file, data)
}

// BuiltIn returns the profile of the driver with that name, which is empty if the driver is not one.
func BuiltIn(name string) (Profile, error) {
	data, err := profiles.Files.ReadFile(name + ".yaml")
	if err != nil {
		return Profile{}, nil
	}
	return parse(name, data)
}

// cutNumber is a line that has, outside quotes, a SCPI number such as #H{k}, which YAML takes for a comment.
var cutNumber = regexp.MustCompile(`^(?:[^"'#]|"(?:[^"\\]|\\.)*"|'[^']*')*[^\s"'#]\s+(#[BHQbhq]\{|#[BHQ][0-9A-F]+\b)`)

func parse(name string, data []byte) (Profile, error) {
	root, err := userfile.Parse(name, data)
	if err != nil {
		return Profile{}, err
	}
	text, err := userfile.Transcode(data)
	if err != nil {
		return Profile{}, err
	}
	for i, line := range bytes.Split(text, []byte("\n")) {
		if at := cutNumber.FindSubmatchIndex(line); at != nil {
			return Profile{}, fmt.Errorf("%s:%d:%d: YAML takes the number that begins with # for a comment; put the whole command in quotes", name, i+1, at[2]+1)
		}
	}
	return decode(root)
}

// decode reads the heading first, so that a later format is not refused for its new keys.
func decode(root userfile.Node) (p Profile, err error) {
	entries, err := root.Entries()
	if err != nil {
		return p, err
	}
	var h heading
	if err := userfile.DecodeEntries(root, slices.DeleteFunc(entries, func(e userfile.Entry) bool { return e.Key != "format" && e.Key != "profile" }), &h); err != nil {
		return p, fmt.Errorf("%w; a profile begins with format: %d, and profile: cells or profile: gnss", err, Format)
	}
	switch {
	case h.Format != Format:
		return p, root.Errorf("the profile has format %d, and this version reads format %d", h.Format, Format)
	case h.Kind == "cells":
		p.Cells = &Cells{Slots: 1}
		if err = userfile.Decode(root, p.Cells); err == nil {
			err = cmp.Or(p.Cells.Common.check(root), p.Cells.check(root))
		}
	default:
		p.GNSS = &GNSS{}
		if err = userfile.Decode(root, p.GNSS); err == nil {
			err = cmp.Or(p.GNSS.Common.check(root), p.GNSS.check())
		}
	}
	if err != nil {
		return Profile{}, err
	}
	return p, nil
}

// check holds the keys of both kinds to each other.
func (c *Common) check(root userfile.Node) error {
	if c.AwaitOPC && c.Confirm != nil {
		return root.Errorf("await_opc is for an instrument with an error queue, and confirm for one without; give one")
	}
	return nil
}

// Validate implements userfile.Validator.
func (c *Confirm) Validate() error {
	if len(c.Is) == 0 {
		return errors.New("give the answer that means success under is")
	}
	return checkLine(c.Append, true)
}

// Capabilities follow from the operations that the profile has.
func (c *Cells) Capabilities() driver.CellCapabilities {
	sets := c.Configure.sets
	identity := sets(MCC) && sets(MNC) && sets(TAC, TACHex) && sets(ECI, ECIHex, ECIBinary)
	return driver.CellCapabilities{
		SecondCell: c.Slots == 3 || c.Slots == 2 && identity, Identity: identity, Level: c.Level != nil,
		ReleaseRRC: c.ReleaseRRC != nil, Bearers: c.ActivateBearer != nil, Watch: c.OnAir != nil,
	}
}

// Capabilities follow from the operations that the profile has.
func (g *GNSS) Capabilities() driver.GNSSCapabilities {
	return driver.GNSSCapabilities{Move: g.Position != nil, Level: g.Level != nil, Watch: g.OnAir != nil}
}
