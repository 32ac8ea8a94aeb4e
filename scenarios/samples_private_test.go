package scenarios

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/template"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/sdp"
)

func TestSamplesOfPrivateCalls(t *testing.T) {
	const calling, forcing, pulled = "mcvideo/6.2.3", "mcvideo/6.2.5", "mcvideo/6.4.2"
	const viewing, viewed = "mcvideo/6.7.1", "mcvideo/6.7.2"
	bareSDP := change{message: "200 INVITE", edit: func(s *template.Subject) error {
		bodies, err := template.Content(sdp.Type).Get(s)
		s.SIP.Body = []byte(strings.Join(bodies, ""))
		s.SIP.Set("Content-Type", sdp.Type)
		return err
	}}
	secondEntry := replaceIn("INVITE", resourcelist.Type, "</list>", `<entry uri="sip:c@example.org"/></list>`)
	checkSamples(t, []sample{
		{"no Answer-Mode", calling, setHeader("INVITE", "Answer-Mode"), "Answer-Mode", ""},
		{"two called users", calling, secondEntry, "entry uri", ""},
		{"both answer modes", forcing, setHeader("INVITE", "Answer-Mode", "Auto"), "Answer-Mode", ""},
		{"bare SDP where the default holds", "mcvideo/6.2.4", bareSDP, "Content-Type", ""},
		{"viewed client only receives", viewed, inAnswer("sendonly", "recvonly"), "direction of video", ""},

		{"forced without require", forcing, setHeader("INVITE", "Priv-Answer-Mode", "Auto"), "", "require"},
		{"answer without a direction", viewed, inAnswer(`a=sendonly\n`, ""), "", "direction of video"},
		{"pulled client asks", pulled, inAnswer(`fmtp:MCVideo `, "${0}mc_implicit_request;"), "", "mc_implicit_request"},

		{"bare SDP", "mcvideo/6.2.8", bareSDP, "", ""},
		{"bare SDP in a pull", pulled, bareSDP, "", ""},
		{"ambient with Answer-Mode", viewing, setHeader("INVITE", "Answer-Mode", "Auto"), "", ""},
		{"ambient without", viewing, setHeader("INVITE", "Answer-Mode"), "", ""},
	})
}

func TestWhereThePCKMayStand(t *testing.T) {
	body := template.Content(sdp.Type)
	at := func(places string) template.Edit {
		return template.SetTo([]string{places}, body, template.SDPKeyPlaces)
	}
	twoKeys := func(s *template.Subject) error {
		return cmp.Or(at("audio, video")(s), template.SetTo([]string{"10000001"}, body, template.SDPKeyIDs)(s))
	}
	for name, c := range map[string]struct {
		change
		field string
	}{
		"in each stream":   {change{message: "INVITE", edit: at("audio, video")}, ""},
		"for video only":   {change{message: "INVITE", edit: at("video")}, template.SDPKeyPlaces.Field},
		"two keys":         {change{message: "INVITE", edit: twoKeys}, template.SDPKeyIDs.Field},
		"another protocol": {inOffer(`key-mgmt:mikey`, "key-mgmt:other"), template.SDPKeyPlaces.Field},
		"no base64":        {inOffer(`key-mgmt:mikey .*`, "key-mgmt:mikey ?"), "MIKEY payloads"},
		"no data":          {inOffer(`key-mgmt:mikey .*`, "key-mgmt:mikey"), "MIKEY payloads"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			end := rehearse(t, runner.Rehearsal{Sets: []string{"media.hold=100ms"}}, selected(t, "mcvideo/6.2.3")[0], c.change)
			found := slices.ContainsFunc(end.Findings, func(f record.Finding) bool { return f.Field == c.field })
			if passed := end.Verdict == record.Pass; passed != (c.field == "") || !passed && !found {
				t.Errorf("got %s, want a finding on %q: %s", end.Verdict, c.field, end.Reason)
			}
		})
	}
}

func TestPrivateCallsThatTheCasesLeaveOut(t *testing.T) {
	t.Parallel()
	const transmit = "- user_action: request_transmission\n- transmission_granted:\n" +
		"- user_action: end_transmission\n- co_transmission_end:\n"
	for _, steps := range []string{
		// The key and the crypto sessions stay when the called side sends the next offer.
		"- user_action: private_call\n- {purposes: [1], co_call: {private: call, option: b.i}}\n" +
			"- user_action: end_transmission\n- co_transmission_end:\n- ct_modify: {priority: emergency}\n" + transmit + "- ct_release:",
		"- {purposes: [1], ct_call: {private: call, manual: true}}\n" + transmit + "- ct_release:",
		"- {purposes: [1], ct_call: {private: call}}\n- ct_release:\n- ct_call:\n" + transmit + "- ct_release:",
	} {
		if r := onVirtual(t, "media.hold=100ms", bench.Options{}, ownVideo(t, steps))[0]; r.Verdict != "pass" || r.Remarks > 0 {
			t.Errorf("%s: got %s with %d remarks: %s", steps, r.Verdict, r.Remarks, r.Reason)
		}
	}
}

func TestBadPrivateCallsAreRefused(t *testing.T) {
	for arguments, want := range map[string]string{
		"{forced: true}": "only a private call",
		"{private: call, priority: imminent_peril}": "cannot be a chat",
		"{private: remote_ambient, manual: true}":   "cannot be manual",
		"{private: video_pul}":                      "video_pull",
	} {
		text := "{id: own, title: t, service: mcvideo, purposes: {1: p}, steps: [{purposes: 1, ct_call: " + arguments + "}]}"
		_, err := Load(testenv.File(t, "own.yaml", text))
		testenv.Fails(t, err, "own.yaml:1:", want)
	}
}

func TestAPrivateCallSaysWhatItLacks(t *testing.T) {
	t.Parallel()
	for sets, want := range map[string][]string{
		quick: {"no MIKEY message carries its key", "cannot serve a user profile"},
		"mcx.protect_media=false media.hold=100ms": {"a private call has no PCK"},
	} {
		end := rehearse(t, runner.Rehearsal{Sets: strings.Fields(sets)}, selected(t, "mcvideo/6.2.6")[0])
		testenv.Contains(t, string(end.Verdict)+strings.Join(end.Deviations, "\n"), append(want, "pass")...)
	}
}

// keptTraffic returns the SIP and the HTTP of each case of a run that passes with keep_registered.
func keptTraffic(t *testing.T, ids ...string) (texts []string) {
	t.Helper()
	run := runKept(t.Context(), t, "media.hold=100ms", bench.Plan{}, selected(t, ids...)...)
	allPass(t, run.results)
	var text strings.Builder
	for _, e := range run.events {
		switch {
		case e.HTTP != nil:
			text.WriteString(e.HTTP.Text)
		case e.SIP != nil:
			text.WriteString(cmp.Or(e.SIP.Decrypted, e.SIP.Text))
		case e.CaseEnd != nil:
			texts = append(texts, text.String())
			text.Reset()
		}
	}
	return texts
}

func TestWhatTheSSSendsInPrivateCalls(t *testing.T) {
	t.Parallel()
	texts := keptTraffic(t, "mcvideo/6.2.3", "mcvideo/6.2.6", "mcvideo/6.2.7", "mcvideo/6.7.1", "mcvideo/6.7.2")
	testenv.Contains(t, texts[0], "allow-automatic-commencement>true", "allow-private-call>true")
	testenv.Contains(t, texts[1], "allow-automatic-commencement>false", "Priv-Answer-Mode: Auto;require", "Resource-Priority")
	testenv.Contains(t, texts[2], "allow-automatic-commencement>true", "SIP/2.0 180 Ringing")
	testenv.Contains(t, texts[3], "Feature-Caps: *;+g.3gpp.mcvideo.ambient-viewing-call-release", "a=sendonly")
	testenv.Contains(t, texts[4], "Alert-Info: <file:///dev/null>", "a=recvonly", ">remote-init<", ">ambient-viewing<")
}

func TestACheckThatTheUserIsNotTold(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "false", "coreutils")
	exec := func(checks string) string {
		return "mmi: {driver: exec, patience: 10ms, exec: {checks: {" + checks + "}}}"
	}
	at := func(check string) string {
		return "mmi: {driver: at, patience: 10ms, at: {checks: {registered: " + check + "}}}"
	}
	for _, c := range []struct{ ue, verdict, reason string }{
		{exec("registered: [false]"), "pass", ""},
		{exec("registered: [true]"), "fail", "got yes, want no"},
		{exec("registered: [./absent]"), "error", "./absent"},
		{exec("emergency: [false]"), "inconc", "has no registered"},
		{at("{command: 'AT+CEREG?', expect: '+CEREG: 2,0*'}"), "pass", ""},
		{at("{command: 'AT+CEREG?', expect: '+CEREG: 2,1,*'}"), "fail", "got yes, want no"},
		{at("{command: AT+NONE, expect: a}"), "error", "+CME ERROR: 4"},
	} {
		if r := onLab(t, c.ue, "- {purposes: [1], user_check_not: registered}"); r.Verdict != c.verdict || !strings.Contains(r.Reason, c.reason) {
			t.Errorf("%s: got %s: %s", c.ue, r.Verdict, r.Reason)
		}
	}
}
