package testenv

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os/exec"
	"testing"
)

// Influx is a real InfluxDB 1.x with the database "bench", behind the write route of version 2.
type Influx struct {
	// URL takes writes that carry the token.
	URL string

	t      testing.TB
	direct *url.URL
}

// StartInflux runs influxd on loopback until the test ends.
func StartInflux(t testing.TB, token string) *Influx {
	t.Helper()
	program, dir := Program(t, "influxd", "influxdb"), t.TempDir()
	db := &Influx{t: t, direct: &url.URL{Scheme: "http", Host: FreeAddr(t).String()}}
	config := fmt.Sprintf("reporting-disabled = true\nreporting-enabled = false\nbind-address = %q\n[meta]\ndir = '%[2]s/meta'\n[data]\ndir = '%[2]s/data'\nwal-dir = '%[2]s/wal'\n"+
		"[monitor]\nstore-enabled = false\n[http]\nbind-address = %q\n", FreeAddr(t), dir, db.direct.Host)
	var log Output
	server := exec.CommandContext(t.Context(), program, "-config", File(t, "influxdb.conf", config))
	server.Stdout, server.Stderr = &log, &log
	Check(t, server.Start())
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_ = server.Wait()
	}()
	t.Cleanup(func() { <-ended })
	if !log.Await("Listening for signals", ended) {
		t.Fatalf("influxd ended:\n%s", &log)
	}
	db.Query("CREATE DATABASE bench")

	proxy := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.Out.URL = db.direct.JoinPath("write")
		r.Out.URL.Path, r.Out.URL.RawQuery = "/write", url.Values{"db": {r.In.URL.Query().Get("bucket")}, "precision": {"n"}}.Encode()
	}}
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/api/v2/write" || r.URL.Query().Get("precision") != "ns" || r.Header.Get("Authorization") != "Token "+token {
			http.Error(w, "refused "+r.Header.Get("Authorization"), http.StatusUnauthorized)
			return
		}
		proxy.ServeHTTP(w, r)
	}))
	t.Cleanup(front.Close)
	db.URL = front.URL
	return db
}

// DirectURL is the server's own address, which has only the routes of version 1 and asks for no token.
func (db *Influx) DirectURL() string { return db.direct.String() }

// Query returns the rows that an InfluxQL statement gives, each without its time, as JSON values.
func (db *Influx) Query(statement string) (rows [][]json.RawMessage) {
	db.t.Helper()
	response, err := http.PostForm(db.direct.JoinPath("query").String(), url.Values{"db": {"bench"}, "q": {statement}})
	Check(db.t, err)
	defer func() { _ = response.Body.Close() }()
	var answer struct {
		Error   string
		Results []struct {
			Error  string
			Series []struct{ Values [][]json.RawMessage }
		}
	}
	Check(db.t, json.NewDecoder(response.Body).Decode(&answer))
	if answer.Error != "" || answer.Results[0].Error != "" {
		db.t.Fatalf("%s: %+v", statement, answer)
	}
	for _, series := range answer.Results[0].Series {
		for _, row := range series.Values {
			rows = append(rows, row[1:])
		}
	}
	return rows
}
