// Package mc names the mission-critical services and what differs between them on the wire.
package mc

import (
	"cmp"
	"fmt"
	"strings"
)

// Service is a mission-critical service, spelled as in media types and feature tags.
type Service string

// The services of TS 24.379 and TS 24.281.
const (
	MCPTT   Service = "mcptt"
	MCVideo Service = "mcvideo"
)

// Services lists every Service.
var Services = []Service{MCPTT, MCVideo}

// ICSITag is the feature tag whose values are IMS communication service identifiers (TS 24.229 7.9.2).
const ICSITag = "+g.3gpp.icsi-ref"

// SignedType is the media type of the signature part, for both services (TS 36.579-1 5.5.13.1).
const SignedType = "application/vnd.3gpp.mcptt-signed+xml"

// Name is the service as the specifications print it.
func (s Service) Name() string {
	if s == MCVideo {
		return "MCVideo"
	}
	return "MCPTT"
}

// ICSI is the IMS communication service identifier.
func (s Service) ICSI() string { return "urn:urn-7:3gpp-service.ims.icsi." + string(s) }

// MediaTag is the service's own media feature tag.
func (s Service) MediaTag() string { return "+g.3gpp." + string(s) }

// InfoType is the media type of the info body (annex F.1).
func (s Service) InfoType() string { return "application/vnd.3gpp." + string(s) + "-info+xml" }

// LocationType is the media type of the location body (annex F.3).
func (s Service) LocationType() string {
	return "application/vnd.3gpp." + string(s) + "-location-info+xml"
}

// Spec is the service's call control specification.
func (s Service) Spec() string {
	if s == MCVideo {
		return "TS 24.281"
	}
	return "TS 24.379"
}

// LocationClause cites a subclause, such as "3.4.2", of the service's location procedures.
func (s Service) LocationClause(sub string) string {
	if s == MCVideo {
		return s.Spec() + " 18." + sub
	}
	return s.Spec() + " 13." + sub
}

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
