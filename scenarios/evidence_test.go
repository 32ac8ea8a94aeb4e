package scenarios

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/template"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
)

// checksOf runs a case quickly, and returns its end and the checks of its steps.
func checksOf(t *testing.T, c *Case, changes ...change) (record.CaseEnd, []record.Check) {
	t.Helper()
	var checks []record.Check
	step := ""
	sink := record.SinkFunc(func(e record.Event) {
		if e.StepStart != nil {
			step = e.StepStart.Step
		}
		if e.Check != nil && step != "preamble" {
			checks = append(checks, *e.Check)
		}
	})
	end := rehearse(t, runner.Rehearsal{Sets: strings.Fields(quick), Sinks: []record.Sink{sink}}, c, changes...)
	return end, checks
}

func TestAPassCarriesItsEvidence(t *testing.T) {
	end, checks := checksOf(t, selected(t, "mcvideo/6.1.1.3")[0])
	held := 0
	for _, check := range checks {
		for _, row := range check.Rows {
			if held++; !row.Held || slices.Contains([]string{row.Field, row.Got, row.Want, row.Clause}, "") {
				t.Errorf("%s has %+v", check.Message, row)
			}
		}
	}
	if end.Verdict != record.Pass || len(end.Findings) > 0 || held <= 100 {
		t.Errorf("got %s with %d rows and the findings %v", end.Verdict, held, end.Findings)
	}
}

func setHeader(message, name string, values ...string) change {
	return change{message: message, edit: template.SetTo(values, template.Header(name))}
}

func replaceIn(message, mediaType, old, next string) change {
	content := template.Content(mediaType)
	return change{message: message, edit: func(s *template.Subject) error {
		bodies, err := content.Get(s)
		if err != nil || !strings.Contains(bodies[0], old) {
			return fmt.Errorf("it has no %q (%w)", old, err)
		}
		return content.Set(s, []string{strings.Replace(bodies[0], old, next, 1)})
	}}
}

// wantFindings takes each as "step: the start of its field".
func wantFindings(t *testing.T, end record.CaseEnd, want ...string) {
	t.Helper()
	for _, w := range want {
		if !slices.ContainsFunc(end.Findings, func(f record.Finding) bool { return strings.HasPrefix(f.Step+": "+f.Field, w) }) {
			t.Errorf("want %q among the findings %q", w, end.Findings)
		}
	}
}

func TestThreeFaultsInOneMessageAreAllNamed(t *testing.T) {
	faults := []change{
		setHeader("INVITE", "Supported", "path"),
		replaceIn("INVITE", sdp.Type, "t=0 0", "t=1 0"),
		replaceIn("INVITE", mc.MCVideo.InfoType(), "prearranged", "chat"),
	}
	end, _ := checksOf(t, selected(t, "mcvideo/6.1.1.3")[0], faults...)
	wantFindings(t, end, "2: Supported", "2: t=", "2: session-type")
	testenv.Contains(t, end.Reason, "step 2: ", "Supported", "t=", "session-type")

	// The SS refuses an INVITE without its signature.
	unsigned := change{message: "INVITE", edit: template.SetTo(nil, template.Part(mc.SignedType))}
	end, _ = checksOf(t, selected(t, "mcvideo/6.1.1.3")[0], append(faults, unsigned)...)
	wantFindings(t, end, "2: Supported", "2: t=", "2: session-type", "2: answer of the SS")
}

func TestKeepGoingNamesTheFaultsOfThreeMessages(t *testing.T) {
	c := selected(t, "mcvideo/6.1.1.3")[0]
	faults := []change{
		setHeader("INVITE", "Supported", "path"),
		setHeader("ACK", "Max-Forwards", "0"),
		setHeader("BYE", "Max-Forwards", "0"),
	}
	end := rehearse(t, runner.Rehearsal{Sets: strings.Fields(quick), KeepGoing: true}, c, faults...)
	wantFindings(t, end, "2: Supported", "2: Max-Forwards", "15: Max-Forwards")

	first := rehearse(t, runner.Rehearsal{Sets: strings.Fields(quick)}, c, faults[0])
	if end.Verdict != record.Fail || end.Reason != first.Reason || len(end.Findings) != 3 || len(first.Findings) != 1 {
		t.Errorf("got %s: %s; without going on: %s", end.Verdict, end.Reason, first.Reason)
	}
	if end.Purposes[1] != record.Fail || end.Purposes[3] != record.Fail || first.Purposes[3] != record.Inconc {
		t.Errorf("got the purposes %v; without going on: %v", end.Purposes, first.Purposes)
	}
}

func TestKeepGoingChangesNoVerdictAndNoReason(t *testing.T) {
	for _, c := range swept(t) {
		faults := c.file.Faults
		if !*thorough {
			faults = faults[:1]
		}
		t.Run(c.ID(), func(t *testing.T) {
			t.Parallel()
			for _, f := range faults {
				end := rehearse(t, runner.Rehearsal{Sets: []string{"virtual.faults=" + string(f.Fault)}, KeepGoing: true}, c)
				if end.Verdict != record.Fail || !strings.HasPrefix(end.Reason, "step "+f.Step+": ") || end.Findings[0].Step != f.Step {
					t.Errorf("%s, due at step %s: %s: %s", f.Fault, f.Step, end.Verdict, end.Reason)
				}
			}
		})
	}
}

func TestACaseOverridesARow(t *testing.T) {
	const steps = "- user_action: group_call\n- {purposes: [1], co_call: {rows: [%s]}}"
	for rows, want := range map[string]string{
		"{table: 5.5.2.5.1-1, field: answer-mode, is: AUTO}":                        "pass",
		"{table: 5.5.2.5.1-1, field: Answer-Mode, is: Manual, clause: our table 1}": `fail step after preamble: Answer-Mode: got "Auto", want Manual (our table 1)`,
		"{table: 5.5.2.5.1-1, header: Subject, want: present}":                      "fail step after preamble: Subject: got none, want present (the case)",
		"{table: 5.5.2.5.1-1, header: Subject, is: x, optional: true}":              "pass",
		"{table: 5.5.2.5.1-1, header: Supported, lists: 100rel}":                    "fail step after preamble: Supported",
		"{table: 5.5.2.1.1-1, field: Request-URI, same_as: session_uri}":            "pass",
		"{table: 5.5.3.2.1-2, field: mcvideo-request-uri, same_as: group_t}":        "fail step after preamble: mcvideo-request-uri",
		"{table: 5.5.2.2.1-1, field: Request-URI, want: anything}":                  "error step after preamble: the case overrides a row of table TS 36.579-1 5.5.2.2.1-1",
	} {
		end, _ := checksOf(t, ownVideo(t, fmt.Sprintf(steps, rows)))
		if got := string(end.Verdict) + " " + end.Reason; !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s", rows, got)
		}
	}

	waiving := ownVideo(t, fmt.Sprintf(steps, "{table: 5.5.2.5.1-1, field: Supported, want: anything}"))
	if end, _ := checksOf(t, waiving, setHeader("INVITE", "Supported")); end.Verdict != record.Pass {
		t.Errorf("a row that the case replaces still holds: %s", end.Reason)
	}
}

func TestBadOverridesAreRefused(t *testing.T) {
	for rows, want := range map[string]string{
		"{table: 5.5.2.5.1, field: Supported, is: x}":                 "did you mean 5.5.2.5.1-1?",
		"{table: 5.5.2.5.1-1, field: Suported, is: x}":                `did you mean "Supported"?`,
		"{table: 5.5.2.5.1-1, field: Supported}":                      "give one of is, lists, same_as and want",
		"{table: 5.5.2.5.1-1, is: x}":                                 "give either field or header",
		"{table: 5.5.2.5.1-1, field: Supported, same_as: group_z}":    "group_a",
		"{table: 5.5.3.2.1-2, header: Supported, want: absent}":       "it has no headers",
		"{table: 5.5.2.5.1-1, field: Supported, is: x, want: absent}": "give one of",
	} {
		_, err := Load(testenv.File(t, "own.yaml", "{id: own, title: t, service: mcvideo, purposes: {1: p}, steps: {purposes: 1, co_call: {rows: ["+rows+"]}}}"))
		testenv.Fails(t, err, "own.yaml:1:", want)
	}
}

func TestShowRows(t *testing.T) {
	var out strings.Builder
	testenv.Check(t, selected(t, "mcvideo/6.1.1.3")[0].ShowRows(t.Context(), &out))
	text := strings.Join(strings.Fields(out.String()), " ")
	testenv.Contains(t, text, "Step 2: the INVITE TS 36.579-1 5.5.2.5.1-1", "Answer-Mode Manual [MANUAL]", "group A", "not checked: ", "Step 15: the BYE")
	if strings.Contains(text, "127.0.0.1") {
		t.Error("the tables show the values of one run")
	}
}

func TestAnAckThatRepeatsTheLastCSeqIsJudged(t *testing.T) {
	repeats := setHeader("ACK", "CSeq", "1 ACK")
	repeats.skip = 1
	end, _ := checksOf(t, selected(t, "mcvideo/6.1.1.1")[0], repeats)
	testenv.Contains(t, end.Reason, `CSeq: got "1"`, "in the ACK")
}
