package tc

import "slices"

// The messages of TS 24.581 9.2.2.
const (
	TransmissionRequest              Type = 0x00
	TransmissionRelease              Type = 0x02
	QueuePositionRequest             Type = 0x03
	ReceiveMediaRequest              Type = 0x04
	RemoteTransmissionRequest        Type = 0x07
	RemoteTransmissionCancelRequest  Type = 0x08
	TransmissionGranted              Type = 0x10
	TransmissionRejected             Type = 0x11
	ArbitrationTaken                 Type = 0x12
	ArbitrationRelease               Type = 0x13
	TransmissionRevoked              Type = 0x14
	QueuePositionInfo                Type = 0x15
	MediaTransmissionNotification    Type = 0x16
	ReceiveMediaResponse             Type = 0x17
	MediaReceptionNotification       Type = 0x18
	TransmissionCancelRequestNotify  Type = 0x1a
	RemoteTransmissionResponse       Type = 0x1b
	RemoteTransmissionCancelResponse Type = 0x1c
	MediaReceptionOverride           Type = 0x1d
	TransmissionEndNotify            Type = 0x1e
	TransmissionIdle                 Type = 0x1f
	TransmissionEndRequest           Type = 0x20
	TransmissionEndResponse          Type = 0x21
	MediaReceptionEndRequest         Type = 0x22
	MediaReceptionEndResponse        Type = 0x23
	Ack                              Type = 0x24
)

var transmissionNames = map[Type]string{
	TransmissionRequest:              "Transmission Request",
	TransmissionRelease:              "Transmission Release",
	QueuePositionRequest:             "Queue Position Request",
	ReceiveMediaRequest:              "Receive Media Request",
	RemoteTransmissionRequest:        "Remote Transmission Request",
	RemoteTransmissionCancelRequest:  "Remote Transmission Cancel Request",
	TransmissionGranted:              "Transmission Granted",
	TransmissionRejected:             "Transmission Rejected",
	ArbitrationTaken:                 "Transmission Arbitration Taken",
	ArbitrationRelease:               "Transmission Arbitration Release",
	TransmissionRevoked:              "Transmission Revoked",
	QueuePositionInfo:                "Queue Position Info",
	MediaTransmissionNotification:    "Media Transmission Notification",
	ReceiveMediaResponse:             "Receive Media Response",
	MediaReceptionNotification:       "Media Reception Notification",
	TransmissionCancelRequestNotify:  "Transmission Cancel Request Notify",
	RemoteTransmissionResponse:       "Remote Transmission Response",
	RemoteTransmissionCancelResponse: "Remote Transmission Cancel Response",
	MediaReceptionOverride:           "Media Reception Override Notification",
	TransmissionEndNotify:            "Transmission End Notify",
	TransmissionIdle:                 "Transmission Idle",
	TransmissionEndRequest:           "Transmission End Request",
	TransmissionEndResponse:          "Transmission End Response",
	MediaReceptionEndRequest:         "Media Reception End Request",
	MediaReceptionEndResponse:        "Media Reception End Response",
	Ack:                              "Transmission Control Ack",
}

const (
	videoSSRCField = 24
	otherVideoSSRC = 23
)

// Dialect says which field numbers to send in transmission control. The zero value is Release 16. Parse reads every one.
type Dialect struct {
	Release18 bool
	// VideoSSRCField is 24 unless it is 23: the table of Release 18 gives one in decimal and the other in binary.
	VideoSSRCField uint8
}

// namesTransmitter lists the messages whose user Release 18 moves from field 6 to field 4.
var namesTransmitter = []Type{
	MediaTransmissionNotification, TransmissionEndNotify, TransmissionEndRequest, TransmissionEndResponse,
}

// transmissionFields lists those of TS 24.581 9.2.3, in the order of sending. That order is free, except that 9.2.5
// keeps Queue Size, Queued User ID and Queue Info together.
func (m *Message) transmissionFields() []field {
	name := text(16, "Message Name", &m.AckedName)
	name.encode = func() []byte {
		if m.AckedName == "" {
			return nil
		}
		return []byte(m.AckedName + "\x00\x00")
	}
	name.decode = func(value []byte) bool {
		if len(value) != 6 {
			return false
		}
		m.AckedName = string(value[:4])
		return true
	}
	return []field{
		number(1, "Duration", &m.Duration, 2),
		number(15, "Result", &m.Result, 2),
		optional(2, "Reject Cause", &m.Cause, encodeCause, decodeCause),
		text(4, "Granted Party's Identity", &m.GrantedParty),
		text(6, "User ID", &m.UserID),
		number(14, "SSRC", &m.MediaSSRC, 6),
		number(videoSSRCField, "Video SSRC", &m.VideoSSRC, 6),
		number(0, "Transmission Priority", &m.Priority, 2),
		number(5, "Permission to Request", &m.MayRequest, 2),
		number(7, "Queue Size", &m.QueueSize, 2),
		text(9, "Queued User ID", &m.QueuedUserID),
		optional(3, "Queue Info", &m.Queue, encodeQueue, decodeQueue),
		number(8, "Message Sequence Number", &m.Sequence, 2),
		number(10, "Source", &m.Source, 2),
		name,
		number(12, "Message Type", &m.AckedSubtype, 2),
		number(13, "Transmission Indicator", &m.Indicator, 2),
		text(17, "Overriding ID", &m.OverridingID),
		text(18, "Overridden ID", &m.OverriddenID),
		number(19, "Reception Priority", &m.ReceptionPriority, 2),
		optional(11, "Track Info", &m.Track, encodeTrack, decodeTrack),
		text(20, "Group Identity", &m.GroupID),
		text(21, "Functional Alias", &m.FunctionalAlias),
		number(22, "Reception Mode", &m.ReceptionMode, 2),
	}
}

// sentID is the number that a dialect gives a field of a message. It is false for a field that the dialect lacks.
func (d Dialect) sentID(t Type, id uint8) (uint8, bool) {
	switch {
	case id == videoSSRCField && d.VideoSSRCField == otherVideoSSRC:
		return otherVideoSSRC, d.Release18
	case id == videoSSRCField:
		return id, d.Release18
	case id == 6 && d.Release18 && slices.Contains(namesTransmitter, t):
		return 4, true
	}
	return id, true
}

// ownID undoes sentID, for any dialect.
func ownID(t Type, id uint8) uint8 {
	switch {
	case id == otherVideoSSRC:
		return videoSSRCField
	case id == 4 && slices.Contains(namesTransmitter, t):
		return 6
	}
	return id
}
