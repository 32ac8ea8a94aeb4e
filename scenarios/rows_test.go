package scenarios

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/template"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// quick leaves out the sign-in and the documents, which take most of a case's time.
const quick = "mcx.bootstrap=preshared media.hold=100ms"

// change is an edit of one message of the virtual handset.
type change struct {
	// message is a method, as in "INVITE"; a status with a method, as in "200 INVITE"; the name of a control message; or "HTTP".
	message string
	// skip is how many such messages go unchanged first.
	skip int
	edit template.Edit
}

// changing is a handset.Editor.
type changing struct {
	t       *testing.T
	mu      sync.Mutex
	changes []change
}

func (c *changing) apply(message string, s *template.Subject) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for i := range c.changes {
		if c.changes[i].message != message {
			continue
		}
		if c.changes[i].skip == 0 {
			if err := c.changes[i].edit(s); err != nil {
				c.t.Errorf("the %s could not be changed: %v", message, err)
			}
		}
		c.changes[i].skip--
	}
}

func (c *changing) SIP(m *sipmsg.Message, encryption *xmlenc.Key, integrity *xmlsig.Key) {
	_, message, _ := m.CSeq()
	if !m.IsRequest() {
		message = fmt.Sprint(m.Status, " ", message)
	}
	c.apply(message, &template.Subject{SIP: m, Encryption: encryption, Integrity: integrity})
}

func (c *changing) Control(m *tc.Message) { c.apply(m.Type.String(), &template.Subject{Control: m}) }

func (c *changing) HTTP(r *http.Request, body []byte) []byte {
	request := &template.HTTPRequest{Method: r.Method, URL: r.URL, Header: r.Header, Body: body}
	c.apply("HTTP", &template.Subject{HTTP: request})
	r.Method, r.URL = request.Method, request.URL
	return request.Body
}

// rehearse runs a case with a handset whose messages are changed.
func rehearse(t *testing.T, r runner.Rehearsal, c *Case, changes ...change) record.CaseEnd {
	t.Helper()
	editor := &changing{t: t, changes: slices.Clone(changes)}
	r.Editor = editor
	ends, err := runner.Rehearse(t.Context(), r, c.Script())
	testenv.Check(t, err)
	for _, left := range editor.changes {
		if left.skip >= 0 {
			t.Errorf("the handset sent too few of %s; the case ended as %s: %s", left.message, ends[0].Verdict, ends[0].Reason)
		}
	}
	return ends[0]
}

// sample is a change to a message in a built-in case, with its right result.
type sample struct {
	name, id string
	change
	// field is that of a finding that the case must fail with. It is empty if the case must pass.
	field string
	// remark is in a remark of a case that passes. If it is empty, there must be none.
	remark string
}

func checkSamples(t *testing.T, samples []sample) {
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			var r runner.Rehearsal
			c := selected(t, s.id)[0]
			if !needsServers(c) {
				r.Sets = strings.Fields(quick)
			}
			end := rehearse(t, r, c, s.change)
			found := slices.ContainsFunc(end.Findings, func(f record.Finding) bool { return f.Field == s.field })
			switch {
			case s.field != "" && (end.Verdict != record.Fail || !found):
				t.Errorf("got %s, want a failure on %s: %s", end.Verdict, s.field, end.Reason)
			case s.field == "" && (end.Verdict != record.Pass || (len(end.Remarks) == 0) != (s.remark == "")):
				t.Errorf("got %s with the remarks %q: %s", end.Verdict, end.Remarks, end.Reason)
			case s.field == "":
				testenv.Contains(t, strings.Join(end.Remarks, "\n"), s.remark)
			}
		})
	}
}

func TestEveryRowCanFail(t *testing.T) {
	rows := 0
	testenv.Check(t, SelfTestRows(t.Context(), RowOptions{}, func(p RowProof) {
		if rows++; !p.Caught {
			t.Errorf("%s, %s, in %s: %s", p.Table, p.Row, p.Case, p.Reason)
		}
	}))
	if rows < 300 {
		t.Errorf("there are only %d rows", rows)
	}
}
