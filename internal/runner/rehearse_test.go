package runner

import (
	"context"
	"errors"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// preambleOnly is a case whose one step is run.
func preambleOnly(id string, run func(context.Context, *engine.Attempt) error) *engine.Case {
	return &engine.Case{ID: id, Steps: func(a *engine.Attempt) []engine.Step {
		return []engine.Step{{Label: engine.Preamble, Run: func(ctx context.Context) error { return run(ctx, a) }}}
	}}
}

var (
	passing = preambleOnly("passing", func(context.Context, *engine.Attempt) error { return nil })
	broken  = preambleOnly("broken", func(context.Context, *engine.Attempt) error { return errors.New("no cable") })
)

func verdicts(ends []record.CaseEnd) (list []record.Verdict) {
	for _, end := range ends {
		list = append(list, end.Verdict)
	}
	return list
}

func TestRehearsalsRunSideBySide(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("MCXBENCH_UE_AT_PORT", "none") // which a rehearsal must not heed
	var all sync.WaitGroup
	for _, name := range []string{"a", "b", "c", "d"} {
		all.Go(func() {
			var events []record.Event
			sink := record.SinkFunc(func(e record.Event) { events = append(events, e) })
			rehearsal := Rehearsal{Sets: []string{"name=" + name}, Sinks: []record.Sink{sink}}
			ends, err := Rehearse(t.Context(), rehearsal, passing, broken, passing)
			want := []record.Verdict{record.Pass, record.Error, record.Pass}
			if err != nil || !slices.Equal(verdicts(ends), want) {
				t.Errorf("got %+v and %v, want %v", ends, err, want)
				return
			}
			first, last := events[0], events[len(events)-1]
			if first.RunStart == nil || first.RunStart.Bench != name || last.RunEnd == nil {
				t.Errorf("the sink of %s saw %+v first and %+v last", name, first, last)
			}
		})
	}
	all.Wait()
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("it left %v", left)
	}
}

// stamper adds a header to each SIP message.
type stamper struct{}

func (stamper) SIP(m *sipmsg.Message, _ *xmlenc.Key, _ *xmlsig.Key) { m.Add("Subject", "edited") }
func (stamper) Control(*tc.Message)                                 {}
func (stamper) HTTP(_ *http.Request, body []byte) []byte            { return body }

func TestTheSSGetsWhatTheEditorMade(t *testing.T) {
	switchOn := preambleOnly("on", func(ctx context.Context, a *engine.Attempt) error {
		if err := a.Modem.SetRadio(ctx, true); err != nil {
			return err
		}
		return a.Clock.Sleep(ctx, time.Minute)
	})
	var received []string
	sink := record.SinkFunc(func(e record.Event) {
		if e.SIP != nil && !e.SIP.Sent {
			received = append(received, e.SIP.Text)
		}
	})
	rehearsal := Rehearsal{
		Sets:   []string{"cells.driver=none", "mcx.bootstrap=preshared"},
		Editor: stamper{},
		Sinks:  []record.Sink{sink},
	}
	_, err := Rehearse(t.Context(), rehearsal, switchOn)
	testenv.Check(t, err)
	testenv.Contains(t, strings.Join(received, "\n"), "REGISTER sip:", "Subject: edited")
}

func TestARehearsalSaysWhyItDidNotFinish(t *testing.T) {
	for set, want := range map[string]string{
		"ue.mmi.driver=prompt":  "no person",
		"virtual.faults=none-1": "unknown fault",
		"recovery.max_errors=1": "no cable",
	} {
		_, err := Rehearse(t.Context(), Rehearsal{Sets: []string{set}}, broken, passing)
		testenv.Fails(t, err, want)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Rehearse(ended, Rehearsal{}, passing); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want context.Canceled", err)
	}
}
