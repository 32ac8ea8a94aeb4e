package scenarios

import "mcxbench/internal/userfile"

var procedures = map[string]func(userfile.Node) (procedure, error){
	"configure_location":     load[configureLocation],
	"request_location":       load[requestLocation],
	"expect_location_report": load[expectLocationReport],
	"expect_silence":         load[expectSilence],
	"start_timer":            load[startTimer],
	"stop_timer":             load[stopTimer],
	"timer_expires":          load[timerExpires],
	"wait":                   load[wait],
	"release_rrc":            load[releaseRRC],
	"change_cells":           load[changeCells],
	"move":                   load[move],
	"reset_utc_and_location": load[resetUTCAndLocation],
	"user_action":            load[userAction],
	"user_check":             load[userCheck],
	"travel":                 load[travel],
	"cell2_tracking_area":    load[cell2TrackingArea],
	"allow_emergency_alert":  load[allowEmergencyAlert],
	"send_at":                load[sendAT],
	"send_scpi":              load[sendSCPI],

	"expect_start_up":           load[expectStartUp],
	"co_call":                   load[coCall],
	"co_modify":                 load[coModify],
	"user_ends_call":            load[userEndsCall],
	"co_release":                load[coRelease],
	"ct_call":                   load[ctCall],
	"ct_modify":                 load[ctModify],
	"ct_release":                load[ctRelease],
	"transmission_granted":      load[transmissionGranted],
	"transmission_queued":       load[transmissionQueued],
	"transmission_rejected":     load[transmissionRejected],
	"queue_position":            load[queuePosition],
	"co_transmission_end":       load[coTransmissionEnd],
	"ct_transmission_end":       load[ctTransmissionEnd],
	"media_notification":        load[mediaNotification],
	"co_reception_end":          load[coReceptionEnd],
	"ct_reception_end":          load[ctReceptionEnd],
	"send_control":              load[sendNotice],
	"conference_subscription":   load[conferenceSubscription],
	"conference_notification":   load[conferenceNotification],
	"conference_unsubscription": load[conferenceUnsubscription],
	"affiliation_subscription":  load[affiliationSubscription],
	"affiliation_change":        load[affiliationChange],
	"co_group_selection":        load[coSelection],
	"ct_group_selection":        load[ctSelection],
	"group_selection_response":  load[selectionResponse],
}

// decodeChoice takes an argument that is one of some words.
func decodeChoice[T ~string](n userfile.Node, what string, choices []T) (T, error) {
	var word string
	if err := userfile.Decode(n, &word); err != nil {
		return "", err
	}
	choice, err := userfile.Choose(what, word, choices)
	if err != nil {
		return "", n.Errorf("%w", err)
	}
	return choice, nil
}

func load[T any, P interface {
	*T
	procedure
}](n userfile.Node) (procedure, error) {
	p := new(T)
	return P(p), userfile.Decode(n, p)
}
