package mc

import (
	"fmt"
	"slices"
)

// Service is a mission-critical service, spelled as in media types and feature tags.
// Its methods panic for one that is not in Services, the empty one too.
type Service string

// The services of TS 24.379 and TS 24.281.
const (
	MCPTT   Service = "mcptt"
	MCVideo Service = "mcvideo"
)

// Services lists every Service.
var Services = []Service{MCPTT, MCVideo}

// ControlProtocol is how the participants of a call get permission to send media.
type ControlProtocol string

// The protocols of TS 24.380 and TS 24.581.
const (
	FloorControl        ControlProtocol = "floor control"
	TransmissionControl ControlProtocol = "transmission control"
)

// Stream is an RTP stream of a call.
type Stream struct {
	Kind  string // the media of its m= line, and its feature tag in a Contact
	Title string // its i= line
	// Bandwidth is the b=AS of the server's SDP, in kbit/s (TS 36.579-1 5.5.3.1.2).
	Bandwidth int
}

// Profile is all that differs between the services.
type Profile struct {
	// Name is as the specifications print it.
	Name string
	// ICSI is the IMS communication service identifier, and MediaTag the service's own feature tag.
	ICSI, MediaTag string
	// InfoType and LocationType are the media types of the bodies of annexes F.1 and F.3.
	InfoType, LocationType string
	// Spec is the call control specification, and LocationClause its clause on location.
	Spec, LocationClause string
	// These are the clauses of Spec with the client's procedures.
	AffiliationClause, AlertClause, SelectionClause, GroupCallClause string
	// AffiliationCommandType is the media type of the body of annex F.4.
	AffiliationCommandType string
	// GroupMedia is the element that marks a group document as the service's (TS 24.481 7.2.2).
	GroupMedia string

	// Streams are those of a call, in the order of an offer (6.2.1 of Spec).
	Streams []Stream
	// Control is specified in ControlSpec. ControlFormat is the format of its m=application line.
	Control                    ControlProtocol
	ControlSpec, ControlFormat string
	// OfferedPriority is the mc_priority of the server's offers (TS 36.579-1 5.5.3.1.2).
	OfferedPriority int

	// StatesNoEmergency is set if the server's default info body has emergency-ind false (TS 36.579-1 5.5.3.2.2).
	StatesNoEmergency bool
	// ListsEmergencyTriggers is set if the default location configuration has that list, though it is empty
	// (TS 36.579-1 5.5.3.4.2).
	ListsEmergencyTriggers bool
}

var profiles = map[Service]Profile{
	MCPTT: {
		Name:                   "MCPTT",
		ICSI:                   "urn:urn-7:3gpp-service.ims.icsi.mcptt",
		MediaTag:               "+g.3gpp.mcptt",
		InfoType:               "application/vnd.3gpp.mcptt-info+xml",
		LocationType:           "application/vnd.3gpp.mcptt-location-info+xml",
		Spec:                   "TS 24.379",
		LocationClause:         "13",
		AffiliationClause:      "9.2.1",
		AlertClause:            "12.1.1",
		SelectionClause:        "10.1.4.2",
		AffiliationCommandType: "application/vnd.3gpp.mcptt-affiliation-command+xml",
		GroupMedia:             "mcptt-speech",
		Streams:                []Stream{{"audio", "speech", 38}},
		OfferedPriority:        3,
		GroupCallClause:        "10.1.1.2.1",
		Control:                FloorControl,
		ControlSpec:            "TS 24.380",
		ControlFormat:          "MCPTT",
		ListsEmergencyTriggers: true,
	},
	MCVideo: {
		Name:                   "MCVideo",
		ICSI:                   "urn:urn-7:3gpp-service.ims.icsi.mcvideo",
		MediaTag:               "+g.3gpp.mcvideo",
		InfoType:               "application/vnd.3gpp.mcvideo-info+xml",
		LocationType:           "application/vnd.3gpp.mcvideo-location-info+xml",
		Spec:                   "TS 24.281",
		LocationClause:         "18",
		AffiliationClause:      "8.2.1",
		AlertClause:            "11.2.1",
		SelectionClause:        "9.2.4.2",
		AffiliationCommandType: "application/vnd.3gpp.mcvideo-affiliation-command+xml",
		GroupMedia:             "mcvideo-video-media",
		Streams: []Stream{
			{"audio", "audio component of MCVideo", 37}, {"video", "video component of MCVideo", 315},
		},
		OfferedPriority:   5,
		GroupCallClause:   "9.2.1.2.1",
		Control:           TransmissionControl,
		ControlSpec:       "TS 24.581",
		ControlFormat:     "MCVideo",
		StatesNoEmergency: true,
	},
}

// Profile returns the service's data, which the caller must not change.
func (s Service) Profile() Profile {
	p, known := profiles[s]
	if !known {
		panic(fmt.Sprintf("mc: unknown service %q", string(s)))
	}
	return p
}

// Stream returns the stream of a kind, and whether the service has one.
func (p Profile) Stream(kind string) (Stream, bool) {
	i := slices.IndexFunc(p.Streams, func(s Stream) bool { return s.Kind == kind })
	if i < 0 {
		return Stream{}, false
	}
	return p.Streams[i], true
}

// Carries reports whether the service's calls have a kind of stream.
func (p Profile) Carries(kind string) bool {
	_, found := p.Stream(kind)
	return found
}

// Bandwidth is that of all streams together.
func (p Profile) Bandwidth() (total int) {
	for _, s := range p.Streams {
		total += s.Bandwidth
	}
	return total
}

// Name is the service as the specifications print it.
func (s Service) Name() string { return s.Profile().Name }

// ICSI is the IMS communication service identifier.
func (s Service) ICSI() string { return s.Profile().ICSI }

// MediaTag is the service's own media feature tag.
func (s Service) MediaTag() string { return s.Profile().MediaTag }

// InfoType is the media type of the info body (annex F.1).
func (s Service) InfoType() string { return s.Profile().InfoType }

// LocationType is the media type of the location body (annex F.3).
func (s Service) LocationType() string { return s.Profile().LocationType }

// Spec is the service's call control specification.
func (s Service) Spec() string { return s.Profile().Spec }

// LocationClause cites a subclause, such as "3.4.2", of the service's location procedures.
func (s Service) LocationClause(sub string) string { return s.cite(s.Profile().LocationClause, sub) }

// AffiliationClause cites a subclause of the client's affiliation procedures.
func (s Service) AffiliationClause(sub string) string {
	return s.cite(s.Profile().AffiliationClause, sub)
}

// AlertClause cites a subclause of the client's emergency alert procedures.
func (s Service) AlertClause(sub string) string { return s.cite(s.Profile().AlertClause, sub) }

// SelectionClause cites a subclause of the client's procedures for a remote change of the selected group.
func (s Service) SelectionClause(sub string) string { return s.cite(s.Profile().SelectionClause, sub) }

// GroupCallClause cites a subclause of the client's procedures for an on-demand pre-arranged group call.
func (s Service) GroupCallClause(sub string) string { return s.cite(s.Profile().GroupCallClause, sub) }

func (s Service) cite(clause, sub string) string { return s.Spec() + " " + clause + "." + sub }
