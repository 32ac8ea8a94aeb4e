package scenarios

import (
	"regexp"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/testenv"
)

const quickBench = "mcx.bootstrap=preshared media.hold=100ms "

// What only a draft prints must pass there. The faults of the published case show that it fails in that one.
func TestADraftPassesWhatItPrints(t *testing.T) {
	for _, c := range []struct{ id, fault string }{
		{"mcvideo/6.1.1.1-draft", "always-implicit-request"},
		{"mcvideo/6.1.2.2-draft", "always-implicit-request"},
		{"mcvideo/6.1.3.1-draft", "mcptt-info-for-conference"},
		{"mcvideo/6.1.3.1-draft", "unsubscribes-outside-dialog"},
		{"mcvideo/6.1.1.6-draft", "ignores-reception-mode"},
	} {
		allPass(t, onVirtual(t, quickBench+"virtual.faults="+c.fault, bench.Options{}, selected(t, c.id)...))
	}
}

// sentInClear returns the SIP that the SS sends in each case, when they run one after the other.
func sentInClear(t *testing.T, ids ...string) map[string]string {
	t.Helper()
	sent, id := map[string]string{}, ""
	collect := record.SinkFunc(func(e record.Event) {
		if e.CaseStart != nil {
			id = e.CaseStart.ID
		} else if e.SIP != nil && e.SIP.Sent {
			sent[id] += e.SIP.Text
		}
	})
	rehearsal := runner.Rehearsal{Sets: strings.Fields(quickBench + "mcx.encrypt_xml=false"), Sinks: []record.Sink{collect}}
	var scripts []*engine.Case
	for _, c := range selected(t, ids...) {
		scripts = append(scripts, c.Script())
	}
	ends, err := runner.Rehearse(t.Context(), rehearsal, scripts...)
	testenv.Check(t, err)
	for i, end := range ends {
		if end.Verdict != record.Pass {
			t.Errorf("%s: %s: %s", ids[i], end.Verdict, end.Reason)
		}
	}
	return sent
}

func TestTheSSSendsTheConferenceTablesOfEachEdition(t *testing.T) {
	sent := sentInClear(t, "mcvideo/6.1.3.1", "mcvideo/6.1.3.1-draft")
	for text, isPublished := range map[string]bool{
		"Contact: <sip:conference-event-package@cf.example.org>": true,
		"Subscription-State: active;expires=3600":                true,
		`<endpoint entity="sip:user-a@ims.example.org"`:          true,
		`<endpoint entity="sip:user-c@ims.example.org"`:          true,
		"mc_granted":                  true,
		`state="full" version="2"`:    false,
		"<session-type>prearranged</": false,
	} {
		inPublished, inDraft := strings.Contains(sent["mcvideo/6.1.3.1"], text), strings.Contains(sent["mcvideo/6.1.3.1-draft"], text)
		if inPublished != isPublished || inDraft == isPublished {
			t.Errorf("%s: in the published case %v, in the draft %v", text, inPublished, inDraft)
		}
	}
}

func TestOnlyThePublishedCancellationOfTheSSHasAlertInd(t *testing.T) {
	sent := sentInClear(t, "mcvideo/6.1.1.2", "mcvideo/6.1.1.2-draft")
	falseAlert := regexp.MustCompile(`<alert-ind[^>]*>\s*<mcvideoBoolean>false<`)
	// The upgrade to emergency has one in both.
	for id, want := range map[string]int{"mcvideo/6.1.1.2": 2, "mcvideo/6.1.1.2-draft": 1} {
		if got := len(falseAlert.FindAllString(sent[id], -1)); got != want {
			t.Errorf("%s has %d, want %d", id, got, want)
		}
	}
}
