// Package mc names the mission-critical services and what differs between them on the wire.
package mc

import (
	"cmp"
	"fmt"
	"strings"
)

// ICSITag is the feature tag whose values are IMS communication service identifiers (TS 24.229 7.9.2).
const ICSITag = "+g.3gpp.icsi-ref"

// SignedType is the media type of the signature part, for both services (TS 36.579-1 5.5.13.1).
const SignedType = "application/vnd.3gpp.mcptt-signed+xml"

// Priority is the priority of a group call. The zero value is a normal call.
type Priority string

// The priorities.
const (
	Normal        Priority = ""
	Emergency     Priority = "emergency"
	ImminentPeril Priority = "imminent_peril"
)

// UnmarshalText reads a priority as case files name it.
func (p *Priority) UnmarshalText(text []byte) error {
	switch name := Priority(strings.NewReplacer("-", "_", " ", "_").Replace(strings.ToLower(string(text)))); name {
	case "normal":
		*p = Normal
	case Emergency, ImminentPeril:
		*p = name
	default:
		return fmt.Errorf("%.40q is not normal, emergency or imminent_peril", text)
	}
	return nil
}

func (p Priority) String() string { return strings.ReplaceAll(cmp.Or(string(p), "normal"), "_", " ") }
