package instruments

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"mcxbench/internal/testenv"
)

// turn is a line that the script expects and the bytes that it sends back. A reply that begins with
// ¶ comes after a minute; † ends the connection.
type turn struct{ command, reply string }

const (
	askError = "SYSTem:ERRor?"
	noError  = "0,\"No error\"\n"
)

// play runs a test against a scripted instrument, and returns the trace.
func play(t *testing.T, turns []turn, test func(*testing.T, *Session)) (trace string) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		var mu sync.Mutex
		var served sync.WaitGroup
		serve := func(conn net.Conn) {
			defer func() { _ = conn.Close() }()
			for in := bufio.NewScanner(conn); in.Scan(); {
				mu.Lock()
				if len(turns) == 0 || turns[0].command != in.Text() {
					mu.Unlock()
					t.Errorf("got %q, and the script has %q", in.Text(), turns)
					return
				}
				reply, late := strings.CutPrefix(turns[0].reply, "¶")
				turns = turns[1:]
				mu.Unlock()
				if late {
					time.Sleep(time.Minute)
				}
				reply, hangUp := strings.CutSuffix(reply, "†")
				if reply != "" {
					_, _ = io.WriteString(conn, reply)
				}
				if hangUp {
					return
				}
			}
		}
		s := newSession("script", Options{OnLine: func(l Line) { trace += l.Text + "\n" }}, func(context.Context) (transport, error) {
			near, far := net.Pipe()
			served.Go(func() { serve(far) })
			return newSocket(near), nil
		})
		test(t, s)
		testenv.Check(t, s.Close())
		if served.Wait(); len(turns) > 0 {
			t.Errorf("never sent: %q", turns)
		}
	})
	return trace
}

func wantAnswer(t *testing.T, s *Session, query, want string) {
	t.Helper()
	if got, err := s.Query(t.Context(), query); err != nil || got != want {
		t.Errorf("%s: got %q, %v; want %q", query, got, err, want)
	}
}

func TestNoStaleAnswerAfterATimeOut(t *testing.T) {
	play(t, []turn{{"*OPC?", "¶1\n"}, {askError, noError}, {"*IDN?", "ACME,X1,0,1.0\n"}}, func(t *testing.T, s *Session) {
		if _, err := s.Query(t.Context(), "*OPC?"); !errors.Is(err, ErrTimeout) {
			t.Errorf("got %v, want a time-out", err)
		}
		time.Sleep(2 * time.Minute)
		wantAnswer(t, s, "*IDN?", "ACME,X1,0,1.0")
	})
}

func TestBlocks(t *testing.T) {
	for reply, want := range map[string]string{
		"#15ab\ncd\r\n":      "ab\ncd",
		"#13ab\r\n":          "ab\r",
		"#(3)a\nb\n":         "a\nb",
		"#10\n":              "",
		"#0abc\n":            "abc",
		"#H1F\r\n":           "#H1F",
		"1,#12\n\n,2\n":      "1,#12\n\n,2",
		"\"a,#15\",#B101\n":  `"a,#15",#B101`,
		"one\nunasked for\n": "one",
	} {
		play(t, []turn{{"DATA?", reply}, {"*IDN?", "id\n"}}, func(t *testing.T, s *Session) {
			wantAnswer(t, s, "DATA?", want)
			wantAnswer(t, s, "*IDN?", "id")
		})
	}
}

func TestEveryFormOfNoError(t *testing.T) {
	for _, reply := range []string{"+0,\"No error\"\n", noError, "0 No Error\n", "0\r\n", "-0, \"\"\n"} {
		play(t, []turn{{"OUTP 1", ""}, {askError, reply}}, func(t *testing.T, s *Session) { testenv.Check(t, s.Set(t.Context(), "OUTP 1")) })
	}
}

func TestUnknownQueryReportsItsError(t *testing.T) {
	play(t, []turn{{"BOGUS?", ""}, {askError, "-113,\"Undefined header\"\n"}, {askError, noError}}, func(t *testing.T, s *Session) {
		_, err := s.Query(t.Context(), "BOGUS?")
		testenv.Fails(t, err, "BOGUS?", "-113", "Undefined header")
	})
}

func TestErrorQueueIsEmptiedAndSecretsStayOut(t *testing.T) {
	const key = "00112233445566778899AABBCCDDEEFF"
	turns := []turn{{"KEY #H" + key, ""}, {askError, "-222,\"Out of range;KEY #H" + key[:20] + ", \"\"x\"\"\"\n"}, {askError, "-221,\"Conflict\"\n"}, {askError, noError}}
	var text string
	trace := play(t, turns, func(t *testing.T, s *Session) {
		s.Hide(key)
		err := s.Set(t.Context(), "KEY #H"+key)
		var queued *Error
		if !errors.As(err, &queued) || queued.Code != -222 {
			t.Fatalf("got %v", err)
		}
		text = err.Error()
	})
	if testenv.Contains(t, text, `KEY #H…, "x"`, "then -221"); strings.Contains(text+trace, "112233") {
		t.Errorf("the key shows:\n%s\n%s", text, trace)
	}
}

func TestReconnectsAFewTimes(t *testing.T) {
	play(t, append([]turn{{"A?", "1\n†"}, {"B?", "2\n"}}, slices.Repeat([]turn{{"C?", "†"}}, 8)...), func(t *testing.T, s *Session) {
		wantAnswer(t, s, "A?", "1")
		wantAnswer(t, s, "B?", "2")
		_, err := s.Query(t.Context(), "C?")
		testenv.Fails(t, err, "dropped the connection")
	})
}

func TestCompleteWaitsLongerAndBlocksAreFramed(t *testing.T) {
	turns := []turn{{"STAT 1", ""}, {"*OPC?", "¶+1\n"}, {askError, noError}, {"DATA 'f',#2100123456789", ""}, {askError, noError}}
	play(t, turns, func(t *testing.T, s *Session) {
		testenv.Check(t, s.Complete(t.Context(), "STAT 1", 2*time.Minute))
		testenv.Check(t, s.SetBlock(t.Context(), "DATA 'f',", []byte("0123456789")))
		testenv.Fails(t, s.Send(t.Context(), "A\n*RST"), "control character")
	})
}

func TestOversizedBlockIsRefusedUnread(t *testing.T) {
	_, err := readAnswer(bufio.NewReader(strings.NewReader("#9999999999")))
	testenv.Fails(t, err, "over the limit")
}

func TestMessageText(t *testing.T) {
	if got := Fields(`"6 (->5, Voice)", 'it''s',NAV`); fmt.Sprintf("%q", got) != `["6 (->5, Voice)" "it's" "NAV"]` {
		t.Errorf("Fields: %q", got)
	}
	for message, want := range map[string]bool{"A 1;*OPC?": true, "DATA? 'f'": true, `TEXT "why; not?"`: false, "A 1": false} {
		if IsQuery(message) != want {
			t.Errorf("IsQuery(%q) is not %v", message, want)
		}
	}
	for text, want := range map[string]float64{"-7.900000E+01": -79, "#B100000010": 258, "#hFF": 255, "+3": 3} {
		if got, err := Number(text); err != nil || got != want {
			t.Errorf("Number(%q) is %v, %v", text, got, err)
		}
	}
}

func FuzzAnswer(f *testing.F) {
	f.Add([]byte("#15ab\ncd\r\n"))
	f.Add([]byte("-113,\"a \"\"b\"\"\",#(2)xy\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		answer, err := readAnswer(bufio.NewReader(bytes.NewReader(data)))
		if err == nil && !bytes.HasPrefix(data, answer) {
			t.Errorf("%q is not how the input begins", answer)
		}
		wholeBlock(answer)
		_, _ = parseError(string(answer))
		_, _ = Number(string(answer))
		_, _ = parseResource(string(data))
		if got := Fields(Quote(string(data))); len(got) != 1 || got[0] != string(data) {
			t.Errorf("quoted, it comes back as %q", got)
		}
	})
}
