package serve

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/ss"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
)

func TestOrders(t *testing.T) {
	for line, want := range map[string]order{
		" \t":  {},
		"Talk": {verb: talkVerb},
		"call": {verb: callVerb},
		"CALL Imminent-Peril MCVideo broadcast": {
			verb: callVerb, service: mc.MCVideo, kind: ss.Kind{Priority: mc.ImminentPeril, Broadcast: true},
		},
		"call private manual sip:Anna@example.org": {
			verb: callVerb, user: "sip:Anna@example.org", manual: true, kind: ss.Kind{Private: mc.PrivateCall},
		},
	} {
		if got, err := parseOrder(line); err != nil || got != want {
			t.Errorf("%q: got %+v, %v; want %+v", line, got, err, want)
		}
	}
	for line, want := range map[string]string{
		"cal":                    `did you mean "call"`,
		"call privat":            `did you mean "private"`,
		"call mcptt mcvideo":     "cannot have both mcptt and mcvideo",
		"call group private":     "cannot have both group and private",
		"call private broadcast": "a private call cannot be a broadcast",
		"end now":                "end takes no more words",
	} {
		_, err := parseOrder(line)
		testenv.Fails(t, err, want)
	}
}

func TestALongLineCostsOnlyItself(t *testing.T) {
	input := "\ufefftalk\r\n" + strings.Repeat("end ", 3*maxLine) + "\nstop"
	var got []string
	readOrders(t.Context(), strings.NewReader(input), func(o order, err error) { got = append(got, fmt.Sprint(o.verb, err)) })
	if want := []string{"talk<nil>", "the line is over the limit of 4096 bytes", "stop<nil>"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzOrder(f *testing.F) {
	f.Add("call mcvideo private emergency manual sip:a@example.org")
	f.Fuzz(func(t *testing.T, line string) {
		o, err := parseOrder(line)
		if err == nil && o.service != "" && !slices.Contains(mc.Services, o.service) {
			t.Errorf("%q gives the service %q", line, o.service)
		}
	})
}
