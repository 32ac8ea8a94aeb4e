package scenarios

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/procedure"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/testenv"
	"mcxbench/internal/userfile"
)

// windowOf is nil for a procedure that expects no message.
func windowOf(p procedure.Procedure) *procedure.Window {
	v := reflect.ValueOf(p).Elem()
	if v.Kind() != reflect.Struct || !v.FieldByName("Window").IsValid() {
		return nil
	}
	return v.FieldByName("Window").Addr().Interface().(*procedure.Window)
}

func TestEveryProcedureThatExpectsAMessageTakesAWindow(t *testing.T) {
	for name, load := range procedures {
		p, _ := load(userfile.Text("", name, "")) // only its type matters
		_, checks := p.(procedure.Checking)
		if checks && windowOf(p) == nil && !slices.Contains([]string{"expect_silence", "send_at", "user_check", "user_check_not"}, name) {
			t.Errorf("%s takes no window", name)
		}
	}
}

// A step that is given a window and does not use it ends as error.
func TestEveryStepUsesItsWindow(t *testing.T) {
	for _, builtIn := range swept(t) {
		name := "cases/" + builtIn.ID() + ".yaml" // loaded anew, since it is changed
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c, err := Load(name)
			testenv.Check(t, err)
			for _, s := range c.file.Steps {
				if w := windowOf(s.procedure); w != nil && *w == (procedure.Window{}) {
					w.Within = 5 * time.Minute
					if v, validates := s.procedure.(userfile.Validator); validates && v.Validate() != nil {
						w.Within = 0 // the loader refuses it
					}
				}
			}
			var r runner.Rehearsal
			if !c.file.Preamble.UntilAttach && !needsServers(c) {
				r.Sets = strings.Fields(quick)
			}
			if end := rehearse(t, r, c); end.Verdict != record.Pass {
				t.Errorf("got %s: %s", end.Verdict, end.Reason)
			}
		})
	}
}

func TestWindowsOfCallsAndResponses(t *testing.T) {
	const (
		long  = "- {ct_call: }\n- start_timer: {name: t, length: 10s}\n"
		short = "- {ct_call: }\n- start_timer: {name: t, length: 1ms}\n" // the handset takes longer for anything
		ends  = "- user_action: end_call\n"
	)
	for _, c := range []struct {
		steps   string
		verdict record.Verdict
		reason  string
	}{
		{long + "- timer_expires: t\n" + ends + "- {purposes: [1], co_release: {at: t}}", record.Pass, ""},
		{long + ends + "- {purposes: [1], co_release: {at: t}}", record.Fail, "too early: got 0."},
		{short + ends + "- {purposes: [1], co_release: {before: t}}", record.Inconc, "the user took 0.1 s of t"},
		{short + "- {purposes: [1], ct_release: {before: t}}", record.Fail, "too late"},
		{short + "- user_action: request_transmission\n- {purposes: [1], transmission_queued: {before: t}}", record.Inconc, "the user took"},
		{long + "- {purposes: [1], co_release: {within: 3s}}", record.Fail, "no BYE came within 3s"},
		{"- {purposes: [1], ct_call: {within: 1ms}}", record.Fail, "no 200 to the INVITE came within 1ms"},
		{"- {purposes: [1], request_location: {within: 1ms}}", record.Fail, "no response to the MESSAGE came within 1ms"},
		{long + "- wait: 12s\n" + ends + "- {purposes: [1], co_release: {before: t}}", record.Error, "the bench was too slow"},
		{long + "- wait: 12s\n- {purposes: [1], ct_release: {before: t}}", record.Error, "the bench was too slow"},
	} {
		end, _ := checksOf(t, ownVideo(t, c.steps))
		if end.Verdict != c.verdict || !strings.Contains(end.Reason, c.reason) {
			t.Errorf("%s: got %s: %s", c.steps, end.Verdict, end.Reason)
		}
	}
}
