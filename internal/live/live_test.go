package live

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
	"mcxbench/internal/testenv/browser"
)

func started(t *testing.T, config Config) *Page {
	t.Helper()
	p, err := Start(config)
	testenv.Check(t, err)
	t.Cleanup(p.Close)
	return p
}

func TestAPortAloneIsOnLoopbackAndNeedsNoToken(t *testing.T) {
	for _, listen := range []string{"0", ":0", "127.0.0.1:0"} {
		p := started(t, Config{Listen: listen})
		if !strings.HasPrefix(p.URL(), "http://127.0.0.1:") || strings.Contains(p.URL(), "token") {
			t.Errorf("%q gives %s", listen, p.URL())
		}
		_, err := Start(Config{Listen: p.address.String()})
		testenv.Fails(t, err, "the live page cannot listen", p.address.String())
	}
	_, err := Start(Config{Listen: "http://a:1"})
	testenv.Fails(t, err, "PORT or HOST:PORT")
}

// The requests go straight to the handler, so nothing listens on these addresses or dials them.
func TestWhoMayStopTheRun(t *testing.T) {
	const lab, loopback = "192.0.2.1:80", "127.0.0.1:80"
	for name, c := range map[string]struct {
		listen, given, host, query, header, value string
		status                                    int
	}{
		"loopback":                    {listen: loopback, host: loopback, status: 200},
		"a tunnel":                    {listen: loopback, host: "localhost:9000", header: "Origin", value: "http://localhost:9000", status: 200},
		"another origin":              {listen: loopback, host: loopback, header: "Origin", value: "http://example.org", status: 403},
		"another port":                {listen: loopback, host: loopback, header: "Sec-Fetch-Site", value: "same-site", status: 403},
		"a foreign host":              {listen: loopback, host: "example.org", header: "Origin", value: "http://example.org", status: 421},
		"a token given for loopback":  {listen: loopback, given: "a b", host: loopback, status: 403},
		"the lab, no token":           {listen: lab, host: lab, status: 403},
		"the lab, an empty token":     {listen: lab, host: lab, query: "token=", status: 403},
		"the lab, as if loopback":     {listen: lab, host: loopback, status: 403},
		"the lab, a wrong token":      {listen: lab, given: "a b", host: lab, query: "token=a", status: 403},
		"the lab, the given token":    {listen: lab, given: "a b", host: lab, query: "token=a+b", status: 200},
		"the lab, the printed token":  {listen: lab, host: lab, query: "printed", status: 200},
		"the token, another origin":   {listen: lab, host: lab, query: "printed", header: "Origin", value: "null", status: 403},
		"the token, a foreign host":   {listen: lab, host: "example.org", query: "printed", status: 421},
		"the token, another's number": {listen: lab, host: "192.0.2.2", query: "printed", status: 421},
	} {
		address := netip.MustParseAddrPort(c.listen)
		p := newPage(Config{Token: c.given}, address.Addr().String(), address)
		if printed, _ := url.Parse(p.URL()); c.query == "printed" {
			c.query = printed.RawQuery
		}
		ctx := context.WithValue(t.Context(), http.LocalAddrContextKey, net.TCPAddrFromAddrPort(address))
		request, response := httptest.NewRequestWithContext(ctx, "POST", "http://"+c.host+"/stop?"+c.query, nil), httptest.NewRecorder()
		if c.header != "" {
			request.Header.Set(c.header, c.value)
		}
		if p.server.Handler.ServeHTTP(response, request); response.Code != c.status || p.Stopping() != (c.status == 200) {
			t.Errorf("%s: status %d and stopping %v, want %d", name, response.Code, p.Stopping(), c.status)
		}
	}
}

func TestQuestionsThatNobodyAnswers(t *testing.T) {
	user, seen := started(t, Config{Listen: "0", MMITimeout: time.Hour}).MMI(), make(chan struct{})
	close(seen)
	testenv.Check(t, user.Act(t.Context(), mmi.Request{Seen: seen}))

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := user.Check(ctx, mmi.Request{Seen: seen}); !errors.Is(err, context.Canceled) {
		t.Errorf("a check that only the handset answered ended with %v", err)
	}
	if _, err := started(t, Config{Listen: "0", MMITimeout: time.Nanosecond}).MMI().Check(t.Context(), mmi.Request{}); !errors.Is(err, mmi.ErrNoAnswer) {
		t.Errorf("got %v, want no answer", err)
	}
}

func TestAnAnswerCountsOnceAndForItsOwnQuestion(t *testing.T) {
	p := started(t, Config{Listen: "0"})
	p.update(func(s *state) { s.Question = &question{ID: "second", answer: make(chan bool, 1)} })
	if got := fmt.Sprint(p.answer("first", true), p.answer("second", true), p.answer("second", false)); got != "false true false" {
		t.Errorf("answers taken: %s", got)
	}
}

func TestPageInChromium(t *testing.T) {
	const markup = `<img src=x id=planted><script>document.title="run"</script>`
	tab, p := browser.Start(t), started(t, Config{Listen: "0", Token: "a&b c", MMITimeout: 2 * time.Minute})
	for _, e := range []record.Event{
		{RunStart: &record.RunStart{Bench: "lab-2", VirtualDevices: []string{"GNSS generator"}, Cases: []string{"mcvideo/6.9.1", "mcvideo/6.1.1.5"}, Repeat: 3}},
		{CaseStart: &record.CaseStart{ID: "mcvideo/6.9.1"}},
		{CaseEnd: &record.CaseEnd{Verdict: record.Fail, Reason: "step 3: ReportID: got " + markup}},
		{CaseStart: &record.CaseStart{ID: "mcvideo/6.9.1", Retry: 1}},
		{CaseEnd: &record.CaseEnd{Verdict: record.Pass}},
		{CaseStart: &record.CaseStart{ID: "mcvideo/6.1.1.5", Title: "Emergency group call"}},
	} {
		p.Take(e)
	}
	bare, _, _ := strings.Cut(p.URL(), "?")
	tab.Open(bare)
	tab.Await("body", "The token is missing")
	tab.Open(p.URL())
	tab.Await("#status", "Running: 1 of 6 done")
	testenv.Contains(t, tab.Text("body"), "Virtual run", "1 fail", "1 pass", markup)
	p.Take(record.Event{StepStart: &record.StepStart{Step: "2", Text: "The handset sends an INVITE"}})
	p.Take(record.Event{Wait: &record.Wait{For: "the INVITE", Until: time.Now().Add(time.Hour)}})
	tab.Await("#wait", "s for the INVITE")

	outcome := make(chan string)
	for i, c := range []struct{ button, want string }{{"Done", "<nil>"}, {"Cannot", mmi.ErrCannot.Error()}, {"Yes", "true <nil>"}, {"No", "false <nil>"}} {
		request := mmi.Request{Text: fmt.Sprint("Make emergency group call ", i, map[bool]string{true: markup}[i > 0])}
		go func() {
			if i < 2 {
				outcome <- fmt.Sprint(p.MMI().Act(t.Context(), request))
			} else {
				outcome <- fmt.Sprint(p.MMI().Check(t.Context(), request))
			}
		}()
		tab.Await("#text", request.Text)
		button := []string{"#yes", "#no"}[i%2]
		if tab.Await(button+":enabled", c.button); i == 0 {
			tab.Fits("live")
		}
		if tab.Click(button); <-outcome != c.want {
			t.Errorf("%s did not give %s", c.button, c.want)
		}
	}
	if got := tab.Eval(`document.querySelectorAll("#planted").length`); got != "0" {
		t.Error("the handset's text became an element")
	}

	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprint(w, "another origin") }))
	defer other.Close()
	tab.Open(other.URL)
	tab.Eval(fmt.Sprintf(`fetch(%q, {method: "POST", mode: "no-cors"})`, strings.Replace(p.URL(), "/?", "/stop?", 1)))
	if p.Stopping() {
		t.Fatal("another origin stopped the run")
	}

	tab.Open(p.URL())
	tab.Eval("window.confirm = () => true")
	tab.Click("#stop")
	if tab.Await("#stop", "Stopping after this case"); !p.Stopping() {
		t.Error("the run was not told to stop")
	}
	p.Take(record.Event{CaseEnd: &record.CaseEnd{Verdict: record.Pass}})
	p.Take(record.Event{RunEnd: &record.RunEnd{Stopped: "asked on the live page"}})
	p.Close()
	tab.Await("#status", "Stopped: 2 of 6 done")

	killed := started(t, Config{Listen: "0"})
	tab.Open(killed.URL())
	tab.Await("#status", "Running")
	killed.Close()
	tab.Await("#trouble", "No contact with the bench")
}
