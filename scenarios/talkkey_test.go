package scenarios

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/testenv"
)

const talking = `
- user_action: group_call
- {purposes: [1], co_call: {}}
`

func TestTheTalkKeyIsReleasedHoweverACaseEnds(t *testing.T) {
	for _, c := range []struct {
		name, sets, steps string
		interrupted       bool
		verdict           record.Verdict
	}{
		{name: "by a step", steps: "- user_action: release_talk_key\n- floor_release: {}", verdict: record.Pass},
		{name: "after a pass", verdict: record.Pass},
		{name: "after a failure", sets: " virtual.faults=wrong-session-type", verdict: record.Fail},
		{name: "after an error", steps: "- send_scpi: {to: cells, command: NONSense 1}", verdict: record.Error},
		{name: "after an interruption", steps: "- wait: 10s", interrupted: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			ctx, interrupt := context.WithCancel(t.Context())
			defer interrupt()
			var done []string
			sink := record.SinkFunc(func(e record.Event) {
				if e.MMI != nil && e.MMI.Answer == "done" && strings.Contains(e.MMI.Text, "talk key") {
					done = append(done, e.MMI.Text)
					if c.interrupted {
						interrupt()
					}
				}
			})
			rehearsal := runner.Rehearsal{Sets: strings.Fields(quick + c.sets), Sinks: []record.Sink{sink}}
			ends, err := runner.Rehearse(ctx, rehearsal, own(t, talking+c.steps).Script())
			if !c.interrupted {
				testenv.Check(t, err)
				if ends[0].Verdict != c.verdict {
					t.Errorf("got %s: %s", ends[0].Verdict, ends[0].Reason)
				}
			}
			want := []string{mmi.Actions[mmi.GroupCall] + "; keep the talk key down", mmi.Actions[mmi.ReleaseTalkKey]}
			if !slices.Equal(done, want) {
				t.Errorf("the user did %q, want %q", done, want)
			}
		})
	}
}

func TestTheTalkKeyWithALabsCommands(t *testing.T) {
	testenv.Program(t, "mkdir", "coreutils")
	const steps = "- user_action: press_talk_key\n- {purposes: [1], expect_silence: 1s}"
	pressed := filepath.Join(t.TempDir(), "pressed")
	released := filepath.Join(pressed, "released") // which can be made only after the first
	exec := fmt.Sprintf("mmi: {driver: exec, exec: {actions: {press_talk_key: [mkdir, %q], release_talk_key: [mkdir, %q]}}}",
		pressed, released)
	for _, c := range []struct{ ue, verdict, reason string }{
		{exec, "pass", ""},
		{"mmi: {driver: at, at: {actions: {press_talk_key: AT, release_talk_key: AT+NONE}}}", "error", "release_talk_key"},
		{"mmi: {driver: at, at: {actions: {press_talk_key: AT}}}", "skipped", `for "release_talk_key"`},
	} {
		if r := onLab(t, c.ue, steps); r.Verdict != c.verdict || !strings.Contains(r.Reason, c.reason) {
			t.Errorf("%s: got %s: %s", c.ue, r.Verdict, r.Reason)
		}
	}
	_, err := os.Stat(released)
	testenv.Check(t, err)
}

func TestAProcedureOfTheOtherServiceIsRefused(t *testing.T) {
	for service, procedure := range map[string]string{"mcptt": "transmission_granted", "mcvideo": "floor_granted"} {
		text := fmt.Sprintf("id: own\ntitle: t\nservice: %s\npurposes: {1: p}\nsteps:%s- %s: {}", service, talking, procedure)
		_, err := Load(testenv.File(t, "own.yaml", text))
		testenv.Fails(t, err, "floor control", "transmission control", "service "+service)
	}
}
