package atcmd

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
	"mcxbench/internal/wire/at"
)

// turn is a command that the script expects and the bytes that it sends back. In a reply, ¶ is a pause
// of 8 s and † ends the connection.
type turn struct{ command, reply string }

// scripted is a modem that follows a script, in a synctest bubble.
type scripted struct {
	*Modem
	mu          sync.Mutex
	turns       []turn
	unsolicited []string
	failedOpens int // of the next reopening
}

func play(t *testing.T, options Options, turns []turn, test func(*testing.T, *scripted)) {
	t.Helper()
	for _, chunk := range []int{1 << 20, 1} { // whole, and a byte at a time
		synctest.Test(t, func(t *testing.T) {
			s := &scripted{turns: turns}
			options.OnLine = func(l Line) {
				if l.Kind == Unsolicited {
					s.unsolicited = append(s.unsolicited, l.Text)
				}
			}
			var served sync.WaitGroup
			var err error
			s.Modem, err = newModem(t.Context(), "script", options, func(context.Context) (io.ReadWriteCloser, error) {
				if s.failedOpens > 0 {
					s.failedOpens--
					return nil, errors.New("no such port")
				}
				near, far := net.Pipe()
				served.Go(func() { s.serve(t, far, chunk) })
				return near, nil
			})
			testenv.Check(t, err)
			test(t, s)
			testenv.Check(t, s.Close())
			if served.Wait(); len(s.turns) > 0 {
				t.Errorf("never sent: %v", s.turns)
			}
		})
	}
}

func (s *scripted) serve(t *testing.T, conn net.Conn, chunk int) {
	commands := make(chan string, 16) // the port's buffer
	go func() {
		defer close(commands)
		for in := bufio.NewReader(conn); ; {
			line, err := in.ReadString('\r')
			if err != nil {
				return
			}
			commands <- strings.TrimSuffix(line, "\r")
		}
	}()
	defer func() { _ = conn.Close() }()
	for command := range commands {
		s.mu.Lock()
		if len(s.turns) == 0 || s.turns[0].command != command {
			s.mu.Unlock()
			t.Errorf("got %q, and the script has %v", command, s.turns)
			return
		}
		reply, hangUp := strings.CutSuffix(s.turns[0].reply, "†")
		s.turns = s.turns[1:]
		s.mu.Unlock()
		for i, burst := range strings.Split(reply, "¶") {
			time.Sleep(time.Duration(min(i, 1)) * 8 * time.Second)
			for piece := range slices.Chunk([]byte(burst), chunk) {
				_, _ = conn.Write(piece)
			}
		}
		if hangUp {
			return
		}
	}
}

const ok = "\r\nOK\r\n"

func TestAnswersAndUnsolicitedResults(t *testing.T) {
	for name, c := range map[string]struct{ command, reply, lines, unsolicited string }{
		"URC before the answer":      {"AT+CEREG?", "\r\n+CEREG: 2\r\n\r\n+CEREG: 2,1,\"0001\",\"01A2D001\",7\r\n" + ok, `+CEREG: 2,1,"0001","01A2D001",7`, "+CEREG: 2"},
		"empty fields":               {"AT+CEREG?", "\r\n+CEREG: 4,,,,,,\"00100001\",\"00000110\"\r\n\r\n+CEREG: 4,4\r\n" + ok, "+CEREG: 4,4", `+CEREG: 4,,,,,,"00100001","00000110"`},
		"unquoted URC":               {"AT+CEREG?", "\r\n+CEREG: 2,11\r\n\r\n+CEREG: 1,0001,00000200,7\r\n" + ok, "+CEREG: 2,11", "+CEREG: 1,0001,00000200,7"},
		"URC of a sibling":           {"AT+CREG?", "\r\n+CGREG: 1,1\r\n\r\n+CREG: 1,\"01\",\"02\"\r\n\r\n+CREG: 0,1\r\n" + ok, "+CREG: 0,1", `+CGREG: 1,1|+CREG: 1,"01","02"`},
		"URC during a set":           {"AT+CEREG=2", "\r\n+CEREG: 1\r\n" + ok, "", "+CEREG: 1"},
		"test form":                  {"AT+CEREG=?", "\r\n+CEREG: (0-2)\r\n" + ok, "+CEREG: (0-2)", ""},
		"CSCON":                      {"at+cscon?", "\r\n+CSCON: 1,7,4\r\n\r\n+CSCON: 3, 1,7,4\r\n" + ok, "+CSCON: 3, 1,7,4", "+CSCON: 1,7,4"},
		"CIREGU":                     {"AT+CIREG?", "\r\n+CIREGU: 1,5\r\n\r\n+CIREG: 2,1\r\n" + ok, "+CIREG: 2,1", "+CIREGU: 1,5"},
		"URC before a bare answer":   {"AT+CIMI", "\r\n+CSCON: 1\r\nRING\r\n^BOOT:1\r\n\r\n001010000000001\r\n" + ok, "001010000000001", "+CSCON: 1|RING|^BOOT:1"},
		"SMS text is not a result":   {"AT+CIMI", "\r\n+CMT: \"1\",,\"t\"\r\nOK\r\n\r\n001010000000001\r\n" + ok, "001010000000001", `+CMT: "1",,"t"|OK`},
		"a call ends meanwhile":      {"AT+CFUN?", "\r\nNO CARRIER\r\n\r\n+CFUN: 1\r\n" + ok, "+CFUN: 1", "NO CARRIER"},
		"echo":                       {"AT+CIMI", "AT+CIMI\r\r\n001010000000001\r\n" + ok, "001010000000001", ""},
		"bare LF":                    {"AT+CPIN?", "\r\n+CPIN: READY\r\n\nOK\r\n", "+CPIN: READY", ""},
		"extra CR":                   {"AT+CPIN?", "\r\n+CPIN: READY\r\r\n" + ok, "+CPIN: READY", ""},
		"pause before OK":            {"AT+CEREG?", "\r\n+CEREG: 1,0\r\n¶" + ok, "+CEREG: 1,0", ""},
		"leading NUL":                {"AT", "\x00" + ok, "", ""},
		"URC right after the result": {"AT+CSCON?", "\r\n+CSCON: 1,1\r\n" + ok + "\r\n+CSCON: 0\r\n", "+CSCON: 1,1", "+CSCON: 0"},
		"ATI":                        {"ATI", "\r\nModel: X\r\n+GCAP: +CGSM\r\n+CEREG: 1\r\n" + ok, "Model: X|+GCAP: +CGSM", "+CEREG: 1"},
		"two commands on a line":     {"AT+CFUN?;+GMR", "\r\n+CFUN: 1\r\n+CGMR: 2\r\n" + ok, "+CFUN: 1|+CGMR: 2", ""},
		"CONNECT":                    {"ATD*99#", "\r\nCONNECT 150000000\r\n", "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, Options{}, []turn{{c.command, c.reply}}, func(t *testing.T, s *scripted) {
				lines, err := s.Command(t.Context(), c.command)
				synctest.Wait()
				if got, urcs := strings.Join(lines, "|"), strings.Join(s.unsolicited, "|"); err != nil || got != c.lines || urcs != c.unsolicited {
					t.Errorf("got %q, unsolicited %q, error %v", got, urcs, err)
				}
			})
		})
	}
}

func TestRefusals(t *testing.T) {
	for result, cme := range map[string]int{
		"ERROR": -1, "+CME ERROR: 10": 10, "+CME ERROR: SIM not inserted": 10, "+CME ERROR:": -1, "+CMS ERROR: 500": -1, "+EXT ERROR: 1": -1,
		"NO CARRIER": -1, "NO DIALTONE": -1, "BUSY": -1, "NO ANSWER": -1, "COMMAND NOT SUPPORT": -1, "MODEM ERROR: 3": -1, "NA": -1,
		"+CME Error:PACM(AP),NOT_ALLOWED_CRO": -1, "+cme error: 3": 3, "+CME ERROR:4": 4, "+CME  ERROR : 0": 0, "CME ERROR 13": 13,
		"+CME ERROR: sim_busy": 14, "+CME ERROR: Network failure": 117, "+CME ERROR": -1, "+Cms Error: 302": -1,
		"Error": -1, "error": -1, "ERROR: 3": -1, "ERROR:not allowed": -1, "Command not supported": -1, "No Carrier": -1,
	} {
		play(t, Options{}, []turn{{"ATD1;", "\r\n" + result + " \r\n"}}, func(t *testing.T, s *scripted) {
			_, err := s.Command(t.Context(), "ATD1;")
			var refused *ResultError
			if !errors.As(err, &refused) || refused.Result != result || refused.CME != cme {
				t.Errorf("%s: got %#v", result, err)
			}
		})
	}
}

func TestTimeOutShowsTheLines(t *testing.T) {
	play(t, Options{}, []turn{{"AT+CPIN?", "\r\n+CPIN: READY\r\n"}}, func(t *testing.T, s *scripted) {
		_, err := s.Command(t.Context(), "AT+CPIN?")
		testenv.Fails(t, err, "no final result within 10s", "+CPIN: READY")
	})
}

func TestPortComesBackAndIsSetUpAgain(t *testing.T) {
	turns := []turn{{"ATE0", ok}, {"AT+CFUN=1,1", ok + "†"}, {"ATE0", "\r\nERROR\r\n"}, {"AT+CIMI", "\r\n001010000000001\r\n" + ok}}
	play(t, Options{Setup: []string{"ATE0"}}, turns, func(t *testing.T, s *scripted) {
		_, err := s.Command(t.Context(), "AT+CFUN=1,1")
		testenv.Check(t, err)
		s.failedOpens = 20
		if imsi, err := s.IMSI(t.Context()); err != nil || imsi != "001010000000001" {
			t.Errorf("got %q, %v", imsi, err)
		}
	})
}

func TestPortThatStaysAway(t *testing.T) {
	play(t, Options{}, []turn{{"AT+CUTCR", "†"}}, func(t *testing.T, s *scripted) {
		testenv.Fails(t, s.ResetUTC(t.Context()), "vanished") // and the command is not repeated
		s.failedOpens = 1000
		testenv.Fails(t, s.ResetUTC(t.Context()), "did not come back within 10s", "no such port")
	})
}

func TestWhatIsNoATPort(t *testing.T) {
	for want, reply := range map[string]string{"not an AT port": "~" + strings.Repeat("\x00", 100), "over the limit": strings.Repeat("x", MaxLine+1)} {
		play(t, Options{}, []turn{{"AT", reply}}, func(t *testing.T, s *scripted) {
			_, err := s.Command(t.Context(), "AT")
			testenv.Fails(t, err, want)
		})
	}
}

func TestQuietBeforeACommand(t *testing.T) {
	play(t, Options{Quiet: 20 * time.Millisecond}, []turn{{"AT", ok}, {"AT", ok}}, func(t *testing.T, s *scripted) {
		start := time.Now()
		_, _ = s.Command(t.Context(), "AT")
		_, _ = s.Command(t.Context(), "AT")
		if got := time.Since(start); got != 20*time.Millisecond {
			t.Errorf("two commands took %v of simulated time", got)
		}
	})
}

func TestOneCommandAtATime(t *testing.T) {
	play(t, Options{}, nil, func(t *testing.T, s *scripted) {
		for _, command := range []string{"AT\rAT+CFUN=0", "AT\x1a", "+CFUN=1", ""} {
			_, err := s.Command(t.Context(), command)
			testenv.Fails(t, err, fmt.Sprintf("%q", command))
		}
	})
}

func FuzzLines(f *testing.F) {
	f.Add("AT+CEREG?", []byte("\r\n+CEREG: 2\r\n+CEREG: 2,1,\"0001\",05,1A2D001,7\r\n+CESQ: 1,2,3,4,5,6\r\n+CME ERROR: 10\r\n"))
	f.Add("AT+CGMM", []byte("\xff\xfb\x01\xff\xfa\x2c\xff\xf0$GPGSV,1*79\r\n+CME Error:x\r\nOK\r\n+CFUN: 1\r\nOK\r\n"))
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		c := parseCommand(text)
		waiting := ledger{current: &exchange{command: c}, owed: []debt{{command: c}}, suspectOK: true}
		probing := ledger{owed: []debt{{command: c}}}
		probing.owed = append(probing.owed, probing.freshProbe())
		_ = readLines(serverConn{in: bufio.NewReader(bytes.NewReader(data))}, func(line string) {
			if line == "" || strings.ContainsAny(line, "\r\n\x00") {
				t.Errorf("line %q", line)
			}
			waiting.sort(line)
			probing.sort(line)
			parseRegistration(at.Split(line))
			parseSignal(at.Split(line))
			at.Split(line).Addresses(0)
		})
	})
}
