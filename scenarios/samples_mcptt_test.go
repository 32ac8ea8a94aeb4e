package scenarios

import (
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/testenv"
)

const (
	listening     = "derived/mcptt/6.2.14"
	listenedTo    = "derived/mcptt/6.2.15"
	offersToSend  = "derived/mcptt/6.2.16"
	askedToListen = "derived/mcptt/6.2.17"
)

func TestSamplesOfMCPTTPrivateCalls(t *testing.T) {
	const forcing = "derived/mcptt/6.2.5"
	asksInCancellation := inSDP("INVITE", 2, `fmtp:MCPTT `, "${0}mc_implicit_request;")
	checkSamples(t, []sample{
		{"no Answer-Mode", "derived/mcptt/6.2.3", setHeader("INVITE", "Answer-Mode"), "Answer-Mode", ""},
		{"forced to be manual", forcing, setHeader("INVITE", "Priv-Answer-Mode", "Manual"), "Priv-Answer-Mode", ""},
		{"listener offers to send", listening, inOffer("recvonly", "sendrecv"), "direction of audio", ""},
		{"source offers to receive", offersToSend, inOffer("sendonly", "recvonly"), "direction of audio", ""},
		{"source answers both ways", listenedTo, inAnswer("sendonly", "sendrecv"), "direction of audio", ""},
		{"listener repeats the offer", askedToListen, inAnswer("recvonly", "sendonly"), "direction of audio", ""},

		{"asks in a cancellation", "derived/mcptt/6.2.1", asksInCancellation, "", "mc_implicit_request"},

		{"forced with require", forcing, setHeader("INVITE", "Priv-Answer-Mode", "auto;require"), "", ""},
		{"forced with Answer-Mode", forcing, setHeader("INVITE", "Answer-Mode", "Auto"), "", ""},
		{"ambient with Answer-Mode", offersToSend, setHeader("INVITE", "Answer-Mode", "Auto"), "", ""},
	})
}

func TestSamplesOfAnMCPTTConference(t *testing.T) {
	const following = "derived/mcptt/6.1.3.1"
	const withPIDF = "application/conference-info+xml, application/pidf+xml"
	inSubscribe := func(later int, name string, values ...string) change {
		c := setHeader("SUBSCRIBE", name, values...)
		c.skip = 1 + later // the first is to the registration state
		return c
	}
	checkSamples(t, []sample{
		{"no Accept-Contact", following, inSubscribe(0, "Accept-Contact"), "Accept-Contact", ""},
		{"accepts PIDF too", following, inSubscribe(0, "Accept", withPIDF), "", ""},
		{"no Accept-Contact in the dialog", following, inSubscribe(1, "Accept-Contact"), "", ""},
	})
}

func TestWhatTheSSSendsInAmbientListening(t *testing.T) {
	t.Parallel()
	const mayRelease = "Feature-Caps: *;+g.3gpp.mcptt.ambient-listening-call-release"
	const silent = "Alert-Info: <file:///dev/null>"
	texts := keptTraffic(t, listening, listenedTo, offersToSend, askedToListen)
	testenv.Contains(t, texts[0], mayRelease, "a=sendonly")
	testenv.Contains(t, texts[1], silent, "Priv-Answer-Mode: Auto\r\n", "a=recvonly", ">remote-init<", ">ambient-listening<")
	testenv.Contains(t, texts[2], mayRelease, "a=recvonly")
	testenv.Contains(t, texts[3], mayRelease, "a=sendonly", ">local-init<")
	if strings.Contains(texts[1], mayRelease) {
		t.Error("the user who is listened to may end a remotely initiated call")
	}
	if strings.Contains(texts[3], silent) {
		t.Error("the listener is asked to give no sign of the call")
	}
}

func TestBadAmbientCallsAreRefused(t *testing.T) {
	for _, c := range []struct{ service, arguments, want string }{
		{"mcvideo", "{private: local_ambient}", "no private: local_ambient for service mcvideo"},
		{"mcptt", "{private: video_pull}", "no private: video_pull for service mcptt"},
		{"mcptt", "{private: local_ambient, manual: true}", "cannot be manual"},
		{"mcptt", "{private: remote_ambient, option: b.i}", "has option b.ii"},
	} {
		steps := "[{purposes: 1, co_call: " + c.arguments + "}]"
		text := "{id: own, title: t, service: " + c.service + ", purposes: {1: p}, steps: " + steps + "}"
		_, err := Load(testenv.File(t, "own.yaml", text))
		testenv.Fails(t, err, "own.yaml:1:", c.want)
	}
}

func TestTheByeAfterABroadcastMayCrossTheUser(t *testing.T) {
	t.Parallel()
	// The BYE comes after the wait for the Floor Idle to take effect, when the user has been asked to end the call.
	sets := strings.Fields(quick + " virtual.latency=550ms")
	end := rehearse(t, runner.Rehearsal{Sets: sets}, selected(t, "derived/mcptt/6.1.1.8")[0])
	if end.Verdict != record.Pass {
		t.Errorf("got %s: %s", end.Verdict, end.Reason)
	}
}
