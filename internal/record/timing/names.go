// Package timing knows what the bench measures, and holds the measurements of a run to the limits of its plan.
package timing

import (
	"maps"
	"slices"
)

const (
	seconds = "s"
	metres  = "m"
	packets = "packets"
)

// startUp has the messages that are timed from the attach.
var startUp = []string{
	"first_register", "register", "initial_ue_configuration", "authentication_request", "login", "token_request",
	"kms_init", "kms_keys", "service_authorisation", "poc_settings", "configuration_subscription",
	"configuration_notification", "ue_configuration", "user_profile", "service_configuration", "group_subscription",
	"group_notification", "group_document", "group_key",
}

// fromPress are the timings that need an MMI driver that can say when it pressed.
var fromPress = []string{"press_to_request", "press_to_invite", "late_entry"}

// units has every timing of docs/results.md.
var units = func() map[string]string {
	all := map[string]string{}
	add := func(unit string, names ...string) {
		for _, name := range names {
			all[name] = unit
		}
	}
	add(seconds, "attach", "reselection", "tracking_area_update", "at_round_trip", "scpi_round_trip")
	add(seconds, "sip_response", "request_to_report", "timer_deviation")
	add(seconds, "call_setup", "answer_to_ack", "invite_to_answer", "upgrade", "downgrade", "release")
	add(seconds, "request_to_grant", "grant_to_first_rtp", "audio_jitter", "video_jitter")
	add(seconds, fromPress...)
	add(metres, "position_error")
	add(packets, "audio_packets", "audio_lost", "video_packets", "video_lost", "packets_without_permission")
	for _, message := range startUp {
		add(seconds, "attach_to_"+message)
	}
	return all
}()

// Names lists the timings in the order of the alphabet.
func Names() []string { return slices.Sorted(maps.Keys(units)) }
