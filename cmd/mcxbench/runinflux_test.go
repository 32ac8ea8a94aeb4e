package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/record/influx"
	"mcxbench/internal/settings"
	"mcxbench/internal/testenv"
)

// pointsDue counts, in the journal, what each finished attempt owes the store.
func pointsDue(t *testing.T, dir string) (due int) {
	points := 0
	testenv.Check(t, record.Read(dir, func(e record.Event) error {
		switch {
		case e.CaseStart != nil:
			points = 0
		case e.Timing != nil, e.StepEnd != nil, e.AT != nil && e.AT.RoundTrip > 0, e.SCPI != nil && e.SCPI.RoundTrip > 0:
			points++
		case e.CaseEnd != nil && !e.CaseEnd.Unfinished:
			due += points + 1
		}
		return nil
	}))
	return due
}

func TestNoPointIsLostInAnOutage(t *testing.T) {
	db := testenv.StartInflux(t, "t0ken")
	target, err := url.Parse(db.URL)
	testenv.Check(t, err)
	var down atomic.Bool
	var written atomic.Int64
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if down.Load() {
			panic(http.ErrAbortHandler)
		}
		body, _ := io.ReadAll(r.Body)
		written.Add(int64(bytes.Count(bytes.TrimSpace(body), []byte("\n")) + 1))
		r.Body = io.NopCloser(bytes.NewReader(body))
		httputil.NewSingleHostReverseProxy(target).ServeHTTP(w, r)
	}))
	defer front.Close()
	store := settings.Influx{URL: settings.HTTPURL(front.URL), Bucket: "bench", Token: "t0ken"}
	push := func(dir string) {
		_, err := influx.Push(t.Context(), dir, store)
		testenv.Check(t, err)
	}
	stored := func(name string) (points int) {
		for _, from := range []string{"seconds) FROM mcxbench_case", "seconds) FROM mcxbench_step", "value) FROM mcxbench_timing"} {
			for _, row := range db.Query("SELECT count(" + from + " WHERE bench = '" + name + "'") {
				var n int
				testenv.Check(t, json.Unmarshal(row[0], &n))
				points += n
			}
		}
		return points
	}

	for name, later := range map[string]func(dir string){
		"back":    nil,
		"pushed":  push,
		"resumed": func(dir string) { resumed(t, dir, "--set", "influx.token=t0ken").ends(0) },
	} {
		var console testenv.Output
		dir, attempt := t.TempDir(), 0
		written.Store(0)
		order := bench.Order{
			Sets: []string{"name=" + name, "influx.url=" + front.URL, "influx.bucket=bench", "influx.token=t0ken"},
			Plan: bench.Plan{Cases: []string{shortCase(t, "a")}, Repeat: 4},
		}
		_, err := bench.RunPlan(t.Context(), order, meddling(func(s engine.Step) error {
			if s.Label == "2" {
				attempt++
				down.Store(attempt > 1 && (attempt < 4 || later != nil))
			}
			return nil
		}), bench.Options{Dir: dir, Console: &console})
		testenv.Check(t, err)
		if later != nil {
			testenv.Contains(t, console.String(), "points did not reach InfluxDB", "--push")
			spooled, err := os.ReadFile(filepath.Join(dir, "influx-spool", "0000004.lp"))
			testenv.Check(t, err)
			testenv.Contains(t, string(spooled), "format 1\n", "mcxbench_case,")
			down.Store(false)
			later(dir)
		}
		(&command{t: t, dir: dir}).verdicts("pass pass pass pass")
		due := pointsDue(t, dir)
		if _, err := os.Stat(filepath.Join(dir, "influx-spool")); err == nil || int(written.Load()) != due || stored(name) != due {
			t.Errorf("%s: %d points due, %d written, %d stored; the spool: %v", name, due, written.Load(), stored(name), err)
		}
		if push(dir); int(written.Load()) != 2*due || stored(name) != due {
			t.Errorf("%s, pushed again: %d points due, %d written, %d stored", name, due, written.Load(), stored(name))
		}
	}
}

func TestEveryQueryOfTheDashboardFindsData(t *testing.T) {
	db := testenv.StartInflux(t, "t0ken")
	runWithInflux(t, db.URL, "t0ken", "mcptt/6.3.2-update", "derived/mcptt/6.1.1.2", "mcvideo/6.1.2.1",
		"--set", "virtual.faults=update-as-full").ends(1)
	data, err := os.ReadFile("../../configs/grafana-dashboard.json")
	testenv.Check(t, err)
	type query struct{ Name, Type, Query string }
	var dashboard struct {
		Templating struct{ List []query }
		Panels     []struct{ Targets []query }
	}
	testenv.Check(t, json.Unmarshal(data, &dashboard))
	macros := []string{"$timeFilter", "time >= now() - 1h AND time <= now()", "$__interval", "1m"}
	for _, v := range dashboard.Templating.List {
		if v.Type == "query" {
			var values []string
			for _, row := range db.Query(v.Query) {
				values = append(values, strings.NewReplacer(`"`, "", "/", `\/`, ".", `\.`).Replace(string(row[0])))
			}
			macros = append(macros, "$"+v.Name, fmt.Sprintf("(%s)", strings.Join(values, "|")))
		}
	}
	if len(dashboard.Panels) == 0 {
		t.Error("the dashboard has no panel")
	}
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			if statement := strings.NewReplacer(macros...).Replace(target.Query); len(db.Query(statement)) == 0 {
				t.Errorf("no rows: %s", statement)
			}
		}
	}
}
