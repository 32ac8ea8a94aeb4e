package influx

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	influxdb2 "github.com/influxdata/influxdb-client-go/v2"
	"github.com/influxdata/influxdb-client-go/v2/api/write"
	influxlog "github.com/influxdata/influxdb-client-go/v2/log"
	protocol "github.com/influxdata/line-protocol"

	"mcxbench/internal/settings"
)

const writeLimit = 10 * time.Second

// The client would log to standard error, through the console's live line.
func init() { influxlog.Log = nil }

// store is a connection to InfluxDB, which keeps one point for each time and set of tags. Both come
// from the journal, so a point that is written again, as after a lost answer, is still there once.
// One goroutine at a time may write.
type store struct {
	settings.Influx
	client    influxdb2.Client
	version1  bool      // it has taken a write on the route of version 1
	notBefore time.Time // by its last Retry-After
}

func newStore(s settings.Influx) *store {
	options := influxdb2.DefaultOptions().SetApplicationName("mcxbench").SetHTTPRequestTimeout(uint(writeLimit.Seconds()))
	// A redirect would turn the write into a GET, which any sign-in page answers with 200.
	options.HTTPClient().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &store{Influx: s, client: influxdb2.NewClientWithOptions(string(s.URL), s.Token, options)}
}

func (s *store) name() string { return string(s.URL) + " " + s.Org + " " + s.Bucket }

func (s *store) close() { s.client.Close() }

// rest is how much longer the store has asked to be left alone.
func (s *store) rest() time.Duration { return time.Until(s.notBefore) }

// lineProtocol has one line a point.
func lineProtocol(points []*write.Point) string {
	var lines strings.Builder
	encoder := protocol.NewEncoder(&lines)
	for _, p := range points {
		_, _ = encoder.Encode(p) // every point has a name and a field
	}
	return lines.String()
}

// write returns an error without the token. It is final if the store will never take these points.
func (s *store) write(ctx context.Context, lines string) (final bool, err error) {
	a, err := s.post(ctx, s.version1, lines)
	if err == nil && a.lacksRoute() { // before 1.8 there is no route of version 2
		if a, err = s.post(ctx, !s.version1, lines); err == nil && a.accepts() {
			s.version1 = !s.version1
		}
	}
	switch {
	case err != nil:
		return false, s.withoutToken(strings.Replace(err.Error(), context.Canceled.Error(), "no answer", 1))
	case a.accepts():
		return false, nil
	}
	if !a.isFinal() {
		s.notBefore = time.Now().Add(a.retryAfter)
	}
	return a.isFinal(), s.withoutToken(a.String())
}

func (s *store) withoutToken(cause string) error {
	_, password, _ := strings.Cut(s.Token, ":")
	for _, secret := range []string{s.Token, password} {
		if secret != "" {
			cause = strings.ReplaceAll(cause, secret, "…")
		}
	}
	return errors.New(oneLine(cause, 300))
}

// post leaves out the client's write API, which takes any 2xx for acceptance, and reads an answer of any size.
func (s *store) post(ctx context.Context, version1 bool, lines string) (answer, error) {
	service := s.client.HTTPService()
	query := url.Values{"org": {s.Org}, "bucket": {s.Bucket}, "precision": {"ns"}}
	address := service.ServerAPIURL() + "write?" + query.Encode()
	if version1 {
		address = service.ServerURL() + "write?" + version1Query(s.Bucket).Encode()
	}
	body := strings.NewReader(strings.TrimSuffix(lines, "\n"))
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, body)
	if err != nil {
		return answer{}, fmt.Errorf("influx.url: %w", err)
	}
	response, err := service.DoHTTPRequestWithResponse(request, func(r *http.Request) {
		if user, password, is := strings.Cut(s.Token, ":"); is && version1 {
			r.SetBasicAuth(user, password)
		}
	})
	if err != nil {
		return answer{}, err
	}
	defer func() { _ = response.Body.Close() }()
	return readAnswer(response, time.Now()), nil
}

// version1Query reads a bucket as 1.8 does: DATABASE, or DATABASE/RETENTION-POLICY.
func version1Query(bucket string) url.Values {
	database, policy, _ := strings.Cut(bucket, "/")
	query := url.Values{"db": {database}, "precision": {"n"}}
	if policy != "" {
		query.Set("rp", policy)
	}
	return query
}
