package scenarios

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
)

func ownVideo(t *testing.T, steps string) *Case {
	t.Helper()
	c, err := Load(testenv.File(t, "own.yaml", "id: own\ntitle: t\nservice: mcvideo\npurposes: {1: p}\nsteps:\n"+steps))
	testenv.Check(t, err)
	return c
}

func TestABadNetworkChangesNoVerdict(t *testing.T) {
	for seed := range 4 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			sets := fmt.Sprint("mcx.bootstrap=preshared ims.transport=udp media.hold=100ms virtual.variations=lossy-udp,reliable-183 virtual.seed=", seed+1)
			allPass(t, onVirtual(t, sets, bench.Options{}, fitFor(sets, swept(t))...))
			if r := onVirtual(t, sets+" virtual.faults=no-end-ack", bench.Options{}, selected(t, "mcvideo/6.1.1.3")...)[0]; r.Verdict != "fail" || r.Step != "10" {
				t.Errorf("a fault under loss: got %+v", r)
			}
		})
	}
}

func TestCallsThatTheCasesLeaveOut(t *testing.T) {
	const call, long = "- user_action: group_call\n- {purposes: [1], co_call: {option: %s}}\n", "- {purposes: [1], ct_call: }\n- wait: 50m\n- {purposes: [1], ct_release: }"
	for _, c := range []struct{ sets, steps, verdict, reason string }{
		{"", long, "pass", ""},
		{"virtual.faults=no-session-refresh", long, "fail", "did not refresh it within 1800 s"},
		{"", fmt.Sprintf(call, "b.i") + "- user_check: transmission_granted\n- ct_release:", "pass", ""},
		{"virtual.faults=no-implicit-request", fmt.Sprintf(call, "a") + "- user_action: request_transmission\n- transmission_granted:\n- ct_release:", "pass", ""},
		{"", fmt.Sprintf(call, "c"), "fail", `SDP media: got "audio, video, application", want audio, video`},
		{"", "- {purposes: [1], ct_call: }\n- media_notification: {automatic: true}\n- user_check: reception_granted\n- ct_reception_end:", "pass", ""},
		{"pics.emergency_alert=true media.release=18", "- user_action: emergency_group_call\n- {purposes: [1], co_call: {priority: emergency}}", "pass", ""},
		{"", "- user_action: chat_call\n- {purposes: [1], co_call: }", "fail", `session-type: got "chat", want prearranged (TS 36.579-1 5.5.3.2.1-2)`},
		{"", "- user_action: group_call\n- wait: 1s\n- user_action: end_call\n- {purposes: [1], expect_silence: 1s}", "inconc", "INVITE sip:mcvideo-server-A@example.org before the user was asked"},
	} {
		if r := onVirtual(t, c.sets, bench.Options{}, ownVideo(t, c.steps))[0]; r.Verdict != c.verdict || !strings.Contains(r.Reason, c.reason) {
			t.Errorf("%s with %s: got %s: %s", c.steps, c.sets, r.Verdict, r.Reason)
		}
	}
}

func TestStepsOutOfOrderAreRefused(t *testing.T) {
	for steps, want := range map[string]string{
		"[{purposes: 1, co_release: }]":                                      "there is no call",
		"[{purposes: 1, ct_call: }, {co_call: }]":                            "has not ended",
		"[{purposes: 1, affiliation_change: {to: affiliated}}]":              "affiliation_subscription must come first",
		"[{purposes: 1, ct_call: }, {send_control: transmission_idel}]":      "transmission_idle",
		"[{purposes: 1, ct_call: }, {ct_modify: {priority: most_urgently}}]": "imminent_peril",
	} {
		_, err := Load(testenv.File(t, "own.yaml", "{id: own, title: t, service: mcvideo, purposes: {1: p}, steps: "+steps+"}"))
		testenv.Fails(t, err, "own.yaml:1:", want)
	}
}

func TestTimingsAndMediaAreRecorded(t *testing.T) {
	for faults, illicit := range map[string]bool{"": false, "virtual.faults=media-after-end": true} {
		dir := t.TempDir()
		allPass(t, onVirtual(t, faults, bench.Options{Dir: dir}, ownVideo(t, `
- user_action: group_call
- {purposes: [1], co_call: }
- user_action: end_transmission
- co_transmission_end:
- wait: 2s
- ct_modify: {priority: emergency}
- ct_modify: {priority: normal}
- ct_release:`)))
		first := map[string]float64{}
		for _, e := range slices.Backward(journal(t, dir)) {
			if e.Timing != nil {
				first[e.Timing.Name] = e.Timing.Value
			}
		}
		for _, name := range []string{"call_setup", "request_to_grant", "grant_to_first_rtp", "upgrade", "downgrade", "release"} {
			if first[name] < 0.02 || first[name] > 1 { // the virtual handset takes 20 ms to act
				t.Errorf("%s is %v", name, first[name])
			}
		}
		if first["audio_packets"] < 50 || first["audio_lost"] != 0 || first["video_packets"] < 10 || (first["packets_without_permission"] > 0) != illicit {
			t.Errorf("%s: got %v", faults, first)
		}
	}
}
