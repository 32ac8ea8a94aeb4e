// Package calls holds the procedures of calls and of their transmission control and floor control.
package calls

import "mcxbench/internal/procedure"

// Procedures are those of this package.
var Procedures = procedure.Family{
	"co_call":               procedure.Load[coCall],
	"co_modify":             procedure.Load[coModify],
	"user_ends_call":        procedure.Load[userEndsCall],
	"co_release":            procedure.Load[coRelease],
	"ct_call":               procedure.Load[ctCall],
	"ct_modify":             procedure.Load[ctModify],
	"ct_release":            procedure.Load[ctRelease],
	"transmission_granted":  procedure.Load[transmissionGranted],
	"transmission_queued":   procedure.Load[transmissionQueued],
	"transmission_rejected": procedure.Load[transmissionRejected],
	"queue_position":        procedure.Load[queuePosition],
	"co_transmission_end":   procedure.Load[coTransmissionEnd],
	"ct_transmission_end":   procedure.Load[ctTransmissionEnd],
	"media_notification":    procedure.Load[mediaNotification],
	"co_reception_end":      procedure.Load[coReceptionEnd],
	"ct_reception_end":      procedure.Load[ctReceptionEnd],
	"implicit_grant":        procedure.Load[implicitGrant],
	"send_grant":            procedure.Load[sendGrant],
	"send_control":          procedure.Load[sendNotice],

	"co_session":         procedure.Load[coSession],
	"co_session_modify":  procedure.Load[coSessionModify],
	"ct_session_modify":  procedure.Load[ctSessionModify],
	"co_session_release": procedure.Load[coSessionRelease],
	"ct_session_release": procedure.Load[ctSessionRelease],
	"co_session_call":    procedure.Load[coSessionCall],
	"ct_session_call":    procedure.Load[ctSessionCall],
	"co_session_leave":   procedure.Load[coSessionLeave],
	"ct_session_leave":   procedure.Load[ctSessionLeave],

	"floor_granted":            procedure.Load[floorGranted],
	"floor_queued":             procedure.Load[floorQueued],
	"floor_queue_position":     procedure.Load[floorQueuePosition],
	"floor_granted_from_queue": procedure.Load[floorGrantedFromQueue],
	"floor_granted_unasked":    procedure.Load[floorGrantedUnasked],
	"floor_denied":             procedure.Load[floorDenied],
	"floor_release":            procedure.Load[floorRelease],
	"floor_revoked":            procedure.Load[floorRevoked],
	"floor_taken":              procedure.Load[floorTaken],
	"floor_idle":               procedure.Load[floorIdle],
	"floor_talker_leaves":      procedure.Load[talkerLeaves],
}
