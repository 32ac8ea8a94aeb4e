package scenarios

import (
	"context"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/ss"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/mc"
)

// procedure is what a step does. Its fields are the step's arguments.
type procedure interface {
	describe() string
	run(context.Context, *session) error
}

// needer is a procedure that not every bench can run.
type needer interface{ needs() []engine.Need }

// checker is a procedure that judges the handset, so that its step may have purposes.
type checker interface{ checks() }

// follower is a procedure that depends on earlier steps, or that later ones depend on.
type follower interface{ follow(*earlier) error }

// earlier is what the steps so far have set up, as the loader sees it.
type earlier struct {
	service                                        mc.Service
	timers                                         []string
	inCall, followsConference, followsAffiliations bool
}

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

func load[T any, P interface {
	*T
	procedure
}](n userfile.Node) (procedure, error) {
	p := new(T)
	return P(p), userfile.Decode(n, p)
}

// session is the state that the steps of one attempt share.
type session struct {
	*engine.Attempt
	service mc.Service

	// mark is when the last step happened, which is where a timer starts. For a step that ends with
	// the handset's message it is the receive time, so the bench's own delays move no timer.
	mark, nextMark time.Time
	timers         map[string]timer

	serving      int // 0 on a bench without cells
	neighbours   []int
	cellsChanged time.Time
	requested    time.Time // when the last location request was sent

	call                     *call
	conference, affiliations *ss.Subscription
	firstClientID            string
}

func (s *session) run(ctx context.Context, p procedure) error {
	s.nextMark = time.Time{}
	err := p.run(ctx, s)
	if s.mark = s.nextMark; s.mark.IsZero() {
		s.mark = s.Clock.Now()
	}
	return err
}

func (s *session) impu() string { return string(s.Settings.Identities.IMPU) }
