package influx

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const (
	maxAnswer = 64 << 10
	// maxRetryAfter keeps one wrong header from stopping the points of a whole night.
	maxRetryAfter = time.Hour
)

// answer is the response to a write, from InfluxDB or from whatever stands in its place.
type answer struct {
	status     int
	words      string
	isJSON     bool
	retryAfter time.Duration
}

func readAnswer(r *http.Response, now time.Time) answer {
	body, _ := io.ReadAll(io.LimitReader(r.Body, maxAnswer)) // the status counts, even if the rest is lost
	a := answer{status: r.StatusCode, words: strings.TrimSpace(string(body)), retryAfter: retryAfter(r.Header, now)}
	var said struct{ Message, Error string } // version 2 has the first, and versions 1 and 3 the second
	a.isJSON = json.Unmarshal(body, &said) == nil
	switch target, err := r.Location(); {
	case a.status/100 == 3 && err == nil:
		target.User, target.RawQuery, target.Fragment = nil, "", ""
		a.words = "a redirect to " + target.String() + " is not followed; influx.url must be the store's own address"
	case a.status/100 == 2:
		a.words = "that is not InfluxDB, which takes a write with 204; check influx.url, and any proxy"
	case a.isJSON:
		a.words = cmp.Or(said.Message, said.Error, a.words)
	case strings.HasPrefix(a.words, "<"):
		a.words = "a web page came, which is not from InfluxDB; check influx.url, and any proxy"
	}
	return a
}

// retryAfter is RFC 9110 10.2.3. A date is held to the sender's own clock, if it gives that.
func retryAfter(h http.Header, now time.Time) time.Duration {
	value := h.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 64); err == nil {
		return time.Duration(min(seconds, uint64(maxRetryAfter/time.Second))) * time.Second
	}
	date, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if theirs, err := http.ParseTime(h.Get("Date")); err == nil {
		now = theirs
	}
	return min(max(date.Sub(now), 0), maxRetryAfter)
}

// accepts holds for the one status with which versions 1, 2 and 3 take a write.
func (a answer) accepts() bool { return a.status == http.StatusNoContent }

// lacksRoute tells an unknown path from an unknown bucket, of which InfluxDB tells in JSON.
func (a answer) lacksRoute() bool { return a.status == http.StatusNotFound && !a.isJSON }

func (a answer) isFinal() bool {
	switch a.status {
	case http.StatusBadRequest, http.StatusUnprocessableEntity:
		return true
	case http.StatusRequestEntityTooLarge:
		return a.retryAfter == 0 // RFC 9110 15.5.14
	}
	return false
}

func (a answer) String() string {
	text := strings.TrimSpace(fmt.Sprint(a.status, " ", http.StatusText(a.status)))
	if a.retryAfter > 0 {
		text += fmt.Sprintf(", try again after %v", a.retryAfter.Round(time.Second))
	}
	if a.words != "" {
		text += ": " + a.words
	}
	return text
}
