package sdp

import (
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

const keyed = "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\n" +
	"a=key-mgmt:mikey AQ==\r\na=key-mgmt:other Ag==\r\n" +
	"m=video 4 RTP/SAVP 96\r\na=key-mgmt:mikey Aw==\r\n" +
	"m=application 6 udp MCVideo\r\na=key-mgmt:mikey BA==\r\n"

func TestMediaKeysLeaveOutThoseOfControl(t *testing.T) {
	text, err := Split([]byte(keyed))
	testenv.Check(t, err)
	if got := text.MediaKeys(); !slices.Equal(got, []string{"AQ==", "Aw=="}) {
		t.Errorf("got %q", got)
	}
}

func TestAnswerDirection(t *testing.T) {
	for _, c := range []struct{ session, stream, want string }{
		{"", "", ""},
		{"", "a=recvonly\r\n", SendOnly},
		{"a=sendonly\r\n", "", RecvOnly},
		{"", "a=inactive\r\n", Inactive},
		{"a=inactive\r\n", "a=sendrecv\r\n", ""},
	} {
		text := strings.NewReplacer("t=0 0\r\n", "t=0 0\r\n"+c.session, "SAVP 96\r\n", "SAVP 96\r\n"+c.stream).Replace(keyed)
		offer, err := Parse([]byte(text))
		testenv.Check(t, err)
		answer, got := Media{Kind: "video"}, ""
		answer.AnswerDirection(offer)
		for _, line := range answer.Section {
			got += line.Value
		}
		if got != c.want {
			t.Errorf("%q and %q: got %q, want %q", c.session, c.stream, got, c.want)
		}
	}
}

func FuzzMediaKeys(f *testing.F) {
	f.Add([]byte(keyed))
	f.Fuzz(func(_ *testing.T, data []byte) {
		text, _ := Split(data)
		text.MediaKeys()
	})
}
