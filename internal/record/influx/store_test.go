package influx

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"mcxbench/internal/settings"
	"mcxbench/internal/testenv"
)

func storeAt(t *testing.T, handler http.HandlerFunc) settings.Influx {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return settings.Influx{URL: settings.HTTPURL(server.URL), Bucket: "bench"}
}

func onePoint() []*write.Point {
	return []*write.Point{write.NewPointWithMeasurement("m").AddField("value", 1.5).SetTime(time.Unix(1, 1))}
}

// send spools one point, and closes.
func send(t *testing.T, to settings.Influx) (spooled bool, err error) {
	s, err := NewSender(to, t.TempDir(), false)
	testenv.Check(t, err)
	s.add(onePoint())
	err = s.Close()
	_, missing := os.Stat(s.spool.batch(1))
	return missing == nil, err
}

func TestOnlyTheStoresAcceptanceEmptiesTheSpool(t *testing.T) {
	for _, c := range []struct {
		status     int
		body, want string
	}{
		{http.StatusFound, "", "/sign-in is not followed"},
		{http.StatusMovedPermanently, "", "is not followed"},
		{http.StatusTemporaryRedirect, "", "is not followed"},
		{http.StatusOK, "<html>Sign in</html>", "not InfluxDB"},
		{http.StatusOK, "", "not InfluxDB"},
		{http.StatusAccepted, `{"ok": true}`, "not InfluxDB"},
		{http.StatusBadRequest, "<html>no points for you</html>", "a web page came"},
		{http.StatusNotFound, `{"code": "not found", "message": "bucket \"bench\" not found"}`, `bucket "bench" not found`},
	} {
		to := storeAt(t, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path != "/api/v2/write" {
				t.Errorf("after %d it went on to %s", c.status, r.URL)
			}
			w.Header().Set("Location", "/sign-in")
			w.WriteHeader(c.status)
			_, _ = io.WriteString(w, c.body)
		})
		spooled, err := send(t, to)
		testenv.Fails(t, err, "1 points did not reach", c.want)
		if !spooled {
			t.Errorf("%d has emptied the spool", c.status)
		}
		testenv.Fails(t, Probe(t.Context(), to), c.want)
	}
}

// Versions 2 and 3 are played from the words in their sources.
func TestLaterVersionsTakeWritesAndPassTheProbe(t *testing.T) {
	for _, refusal := range []string{
		"",
		`{"code":"invalid","message":"writing requires points"}`,
		"incoming write was empty",
		`{"error":"write buffer error: incoming write was empty"}`,
	} {
		to := storeAt(t, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			switch {
			case r.URL.Path != "/api/v2/write" || r.Header.Get("Authorization") != "Token t0ken":
				w.WriteHeader(http.StatusUnauthorized)
			case strings.HasPrefix(string(body), "#") && refusal != "":
				http.Error(w, refusal, http.StatusBadRequest)
			default:
				w.WriteHeader(http.StatusNoContent)
			}
		})
		testenv.Fails(t, Probe(t.Context(), to), "401")
		to.Token = "t0ken"
		testenv.Check(t, Probe(t.Context(), to))
		if spooled, err := send(t, to); spooled || err != nil {
			t.Errorf("still spooled: %v; %v", spooled, err)
		}
	}
}

func TestVersion1NeedsNoProxy(t *testing.T) {
	db := testenv.StartInflux(t, "")
	to := settings.Influx{URL: settings.HTTPURL(db.DirectURL()), Bucket: "other"}
	testenv.Fails(t, Probe(t.Context(), to), "database not found")
	db.Query("CREATE RETENTION POLICY own ON bench DURATION INF REPLICATION 1")
	for bucket, from := range map[string]string{"bench": "m", "bench/own": "own.m"} {
		to.Bucket = bucket
		testenv.Check(t, Probe(t.Context(), to))
		if spooled, err := send(t, to); spooled || err != nil {
			t.Errorf("%s: still spooled: %v; %v", bucket, spooled, err)
		}
		if rows := db.Query("SELECT value FROM " + from + " WHERE time = 1000000001"); len(rows) != 1 {
			t.Errorf("%s holds %s", bucket, rows)
		}
	}
}

func TestVersion1GetsTheTokenAsUserAndPassword(t *testing.T) {
	to := storeAt(t, func(w http.ResponseWriter, r *http.Request) {
		switch user, password, _ := r.BasicAuth(); {
		case r.URL.Path != "/write":
			http.NotFound(w, r)
		case user != "lab" || password != "se:same":
			http.Error(w, "refused "+password, http.StatusUnauthorized)
		default:
			w.WriteHeader(http.StatusNoContent)
		}
	})
	to.Token = "lab:se:same"
	testenv.Check(t, Probe(t.Context(), to))
	to.Token = "lab:wr0ng"
	testenv.Fails(t, Probe(t.Context(), to), "refused …")
}

// inMemory answers without a socket, so that the clock of a test can skip.
type inMemory http.HandlerFunc

func (handle inMemory) RoundTrip(r *http.Request) (*http.Response, error) {
	if err := r.Context().Err(); err != nil {
		return nil, err
	}
	w := httptest.NewRecorder()
	handle(w, r)
	return w.Result(), nil
}

func senderTo(t *testing.T, handle inMemory) *Sender {
	s, err := NewSender(settings.Influx{URL: "http://influx.example", Bucket: "bench"}, t.TempDir(), false)
	testenv.Check(t, err)
	s.store.client.Options().HTTPClient().Transport = handle
	return s
}

func TestRetryAfterIsHonoured(t *testing.T) {
	const rest = 90 * time.Second
	for _, asDate := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			var writes []time.Duration
			began := time.Now()
			s := senderTo(t, func(w http.ResponseWriter, _ *http.Request) {
				writes = append(writes, time.Since(began))
				w.Header().Set("Retry-After", "90")
				if asDate {
					w.Header().Set("Retry-After", time.Now().Add(rest).UTC().Format(http.TimeFormat))
				}
				w.WriteHeader(http.StatusTooManyRequests)
			})
			s.add(onePoint())
			time.Sleep(rest + 10*time.Second)
			testenv.Fails(t, s.Close(), "429", "try again after 1m30s")
			if len(writes) != 2 || writes[1] != rest || time.Since(began) != rest+10*time.Second {
				t.Errorf("writes at %v, and the end at %v", writes, time.Since(began))
			}
		})
	}
}

func TestAPushWaitsOutAShortRetryAfter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, open := newStore(settings.Influx{URL: "http://influx.example"}), time.Now().Add(20*time.Second)
		s.client.Options().HTTPClient().Transport = inMemory(func(w http.ResponseWriter, _ *http.Request) {
			if time.Now().Before(open) {
				w.Header().Set("Retry-After", "20")
				w.WriteHeader(http.StatusServiceUnavailable)
				return
			}
			w.WriteHeader(http.StatusNoContent)
		})
		_, err := writePatiently(t.Context(), s, "m value=1")
		testenv.Check(t, err)
	})
}

func TestASlowStoreDoesNotHoldUpAnInterruptedRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := senderTo(t, func(w http.ResponseWriter, _ *http.Request) {
			time.Sleep(2 * time.Second)
			w.WriteHeader(http.StatusNoContent)
		})
		for range 20 {
			s.add(onePoint())
		}
		began := time.Now()
		s.Hurry()
		testenv.Fails(t, s.Close(), "17 points did not reach")
		if took := time.Since(began); took > closeLimit+2*time.Second {
			t.Errorf("it took %v", took)
		}
	})
}

func FuzzAnswer(f *testing.F) {
	f.Add(429, "99999999999999999", `{"message": "slow down"}`)
	f.Add(302, "Mon, 02 Jan 2090 15:04:05 GMT", "<html>")
	f.Fuzz(func(t *testing.T, status int, header, body string) {
		headers := http.Header{"Retry-After": {header}, "Location": {header}}
		response := &http.Response{StatusCode: status, Header: headers, Body: io.NopCloser(strings.NewReader(body))}
		if a := readAnswer(response, time.Now()); a.retryAfter < 0 || a.retryAfter > maxRetryAfter || a.String() == "" {
			t.Errorf("got %+v", a)
		}
	})
}
