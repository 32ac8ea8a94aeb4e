package tc

import (
	"encoding/binary"
	"fmt"
	"slices"
)

const floorName = "MCPT"

// The messages of TS 24.380 8.2.2.
const (
	FloorRequest              Type = 0x30
	FloorGranted              Type = 0x31
	FloorTaken                Type = 0x32
	FloorDeny                 Type = 0x33
	FloorRelease              Type = 0x34
	FloorIdle                 Type = 0x35
	FloorRevoke               Type = 0x36
	FloorQueuePositionRequest Type = 0x38
	FloorQueuePositionInfo    Type = 0x39
	FloorAck                  Type = 0x3a
	FloorReleaseMultiTalker   Type = 0x3f
)

var floorNames = map[Type]string{
	FloorRequest: "Floor Request", FloorGranted: "Floor Granted", FloorTaken: "Floor Taken", FloorDeny: "Floor Deny",
	FloorRelease: "Floor Release", FloorIdle: "Floor Idle", FloorRevoke: "Floor Revoke",
	FloorQueuePositionRequest: "Floor Queue Position Request", FloorQueuePositionInfo: "Floor Queue Position Info",
	FloorAck: "Floor Ack", FloorReleaseMultiTalker: "Floor Release Multi Talker",
}

var twins = map[Type]Type{
	FloorRequest: TransmissionRequest, FloorGranted: TransmissionGranted, FloorDeny: TransmissionRejected,
	FloorRelease: TransmissionEndRequest, FloorRevoke: TransmissionRevoked, FloorAck: Ack,
	FloorQueuePositionRequest: QueuePositionRequest, FloorQueuePositionInfo: QueuePositionInfo,
}

// Twin is the message of transmission control that does the work of a floor control message, so that code can serve
// both protocols. Any other message is its own twin.
func (t Type) Twin() Type {
	if twin, found := twins[t]; found {
		return twin
	}
	return t
}

// LocationType says what a Location holds (TS 24.380 table 8.2.3.21-3).
type LocationType uint8

// The types.
const (
	NotProvided LocationType = iota
	ECGI
	TrackingArea
	PLMN
	MBMSServiceArea
	MBSFNArea
	Coordinates
)

var locationTypes = []struct {
	name   string
	octets int
}{
	{"not provided", 0}, {"ECGI", 7}, {"tracking area", 5}, {"PLMN", 3},
	{"MBMS service area", 2}, {"MBSFN area", 1}, {"coordinates", 6},
}

func (t LocationType) String() string {
	if int(t) >= len(locationTypes) {
		return fmt.Sprint("type ", uint8(t))
	}
	return locationTypes[t].name
}

// Location is where a talker is. The zero value says that this is not provided.
type Location struct {
	Type  LocationType
	Value []byte
}

func (l Location) String() string {
	if len(l.Value) == 0 {
		return l.Type.String()
	}
	return fmt.Sprintf("%s %x", l.Type, l.Value)
}

// floorFields lists those of TS 24.380 8.2.3, in the order of sending. That order is free, except that 8.2.5 keeps
// Queue Size, Queued User ID and Queue Info together.
func (m *Message) floorFields() []field {
	return []field{
		number(1, "Duration", &m.Duration, 2),
		optional(2, "Reject Cause", &m.Cause, encodeCause, decodeCause),
		text(4, "Granted Party's Identity", &m.GrantedParty),
		number(5, "Permission to Request the Floor", &m.MayRequest, 2),
		number(14, "SSRC", &m.MediaSSRC, 6),
		number(0, "Floor Priority", &m.Priority, 2),
		text(6, "User ID", &m.UserID),
		number(7, "Queue Size", &m.QueueSize, 2),
		text(9, "Queued User ID", &m.QueuedUserID),
		optional(3, "Queue Info", &m.Queue, encodeQueue, decodeQueue),
		number(8, "Message Sequence Number", &m.Sequence, 2),
		number(10, "Source", &m.Source, 2),
		number(12, "Message Type", &m.AckedSubtype, 2),
		optional(11, "Track Info", &m.Track, encodeTrack, decodeTrack),
		number(13, "Floor Indicator", &m.Indicator, 2),
		text(17, "Functional Alias", &m.FunctionalAlias),
		list(15, "List of Granted Users", &m.GrantedUsers, 0, putURI, takeURI),
		list(16, "List of SSRCs", &m.SSRCs, 1, putSSRC, takeSSRC),
		list(18, "List of Functional Aliases", &m.Aliases, 0, putURI, takeURI),
		optional(19, "Location", &m.Location, putLocation, decodeLocation),
		list(20, "List of Locations", &m.Locations, 0, putLocation, takeLocation),
	}
}

func putURI(uri string) []byte { return append([]byte{byte(len(uri))}, uri...) }

func takeURI(data []byte) (uri string, size int) {
	if len(data) == 0 || int(data[0]) >= len(data) {
		return "", 0
	}
	size = 1 + int(data[0])
	return string(data[1:size]), size
}

func putSSRC(ssrc uint32) []byte { return binary.BigEndian.AppendUint32(nil, ssrc) }

func takeSSRC(data []byte) (ssrc uint32, size int) {
	if len(data) < 4 {
		return 0, 0
	}
	return binary.BigEndian.Uint32(data), 4
}

func putLocation(l Location) []byte { return append([]byte{byte(l.Type)}, l.Value...) }

func takeLocation(data []byte) (l Location, size int) {
	if len(data) == 0 || int(data[0]) >= len(locationTypes) {
		return l, 0
	}
	l.Type, size = LocationType(data[0]), 1+locationTypes[data[0]].octets
	if size > len(data) {
		return l, 0
	}
	if size > 1 {
		l.Value = slices.Clone(data[1:size])
	}
	return l, size
}

func decodeLocation(value []byte) (Location, bool) {
	l, size := takeLocation(value)
	return l, size > 0 && size == len(value)
}
