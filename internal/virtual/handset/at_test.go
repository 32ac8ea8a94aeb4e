package handset

import (
	"io"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
)

// converse returns what a handset without sockets answers to the input of its AT port.
func converse(input string) string {
	var out strings.Builder
	h := newHandset(Config{Clock: clock.NewSkipping(time.Now())})
	h.port = &atPort{}
	h.port.serve(struct {
		io.Reader
		io.Writer
	}{strings.NewReader(input), &out}, h.command)
	return out.String()
}

func TestThePortOutlivesALongLine(t *testing.T) {
	for _, filler := range []string{"X", " "} {
		if got := converse("AT" + strings.Repeat(filler, 3*maxCommand) + "X\rAT\r"); got != "\r\nERROR\r\n\r\nOK\r\n" {
			t.Errorf("got %q", got)
		}
	}
}

func FuzzCommand(f *testing.F) {
	f.Add("ATE1\rAT+CMEE=1\rAT+CFUN=1\rat+cereg?\rAT+CATM=1,1\rAT+CUTCR\rAT+CESQ\rAT+CFUN=4")
	f.Fuzz(func(t *testing.T, input string) {
		if got := converse(input + "\rAT\r"); !strings.HasSuffix(got, "\r\nOK\r\n") {
			t.Errorf("the last AT is not answered: %q", got)
		}
	})
}
