// Package profiles holds the instrument profiles that are built in. docs/profiles.md describes the format.
package profiles

import "embed"

// Files has one NAME.yaml for each driver that is a profile.
//
//go:embed *.yaml
var Files embed.FS
