package influx

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"time"

	influxdb2 "github.com/influxdata/influxdb-client-go/v2"
	influxhttp "github.com/influxdata/influxdb-client-go/v2/api/http"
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
type store struct {
	settings.Influx
	client influxdb2.Client
}

func newStore(s settings.Influx) store {
	options := influxdb2.DefaultOptions().SetApplicationName("mcxbench").SetHTTPRequestTimeout(uint(writeLimit.Seconds()))
	return store{s, influxdb2.NewClientWithOptions(string(s.URL), s.Token, options)}
}

func (s store) name() string { return string(s.URL) + " " + s.Org + " " + s.Bucket }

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
func (s store) write(ctx context.Context, lines string) (final bool, err error) {
	if err = s.client.WriteAPIBlocking(s.Org, s.Bucket).WriteRecord(ctx, strings.TrimSuffix(lines, "\n")); err == nil {
		return false, nil
	}
	var answer *influxhttp.Error
	final = errors.As(err, &answer) && (answer.StatusCode == http.StatusUnprocessableEntity || answer.StatusCode == http.StatusRequestEntityTooLarge ||
		answer.StatusCode == http.StatusBadRequest)
	cause := strings.Replace(err.Error(), context.Canceled.Error(), "no answer", 1)
	if s.Token != "" {
		cause = strings.ReplaceAll(cause, s.Token, "…")
	}
	return final, errors.New(oneLine(cause, 300))
}
