package atcmd

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

// answersToProbes are the ways in which a modem may treat them.
var answersToProbes = []string{"by name", "ERROR", "OK", "+CME Error:NOT_ALLOWED|OK"}

func treatProbe(k *mock, command, answer string) bool {
	return answer != "by name" && slices.Contains(probes, command) && k.say(strings.Split(answer, "|")...)
}

func TestStrayOKIsSwallowed(t *testing.T) {
	const ms = time.Millisecond
	for _, options := range []Options{asBench, asTool} {
		for _, refusal := range []string{"+CME Error:PACM(AP),NOT_ALLOWED_CRO", "+cme error : 3", "Error", "+CME ERROR: 3", "ERROR"} {
			for _, lag := range []time.Duration{-1, 0, 10 * ms, 300 * ms, 3000 * ms} { // -1 for no OK
				for _, answer := range answersToProbes {
					t.Run(fmt.Sprint(options.TimeoutName, refusal, lag, answer), func(t *testing.T) {
						h := habits{latency: 30 * ms, on: func(k *mock, command string, _ int) bool {
							if command != "AT+CUTCR" {
								return treatProbe(k, command, answer)
							}
							k.say(refusal)
							time.Sleep(lag)
							return lag < 0 || k.say("OK")
						}}
						withMock(t, options, h, func(t *testing.T, m *Modem, _ *mock) {
							if err := m.ResetUTC(t.Context()); !isRefusal(err) {
								t.Errorf("got %v, want a refusal", err)
							}
							wantInStep(t, m)
						})
					})
				}
			}
		}
	}
}

// A filter in front of the modem may send its OK after the modem has answered something else.
func TestStrayOKThatOvertakes(t *testing.T) {
	h := habits{on: func(k *mock, command string, _ int) bool {
		switch command {
		case "AT+CUTCR":
			return k.say("+CME Error:PACM(AP),NOT_ALLOWED_CRO")
		case "AT+CGMR":
			k.say("OK")
			time.Sleep(3 * time.Second)
		}
		return false
	}}
	withMock(t, asTool, h, func(t *testing.T, m *Modem, _ *mock) {
		testenv.Fails(t, m.ResetUTC(t.Context()), "NOT_ALLOWED_CRO")
		if lines, err := m.Command(t.Context(), "AT+CGMR"); err != nil || !slices.Equal(lines, []string{"1.0"}) {
			t.Errorf("got %q, %v", lines, err)
		}
		wantInStep(t, m)
	})
}

func TestPlainRefusalLeadsToNoProbeUnlessAskedFor(t *testing.T) {
	withMock(t, asTool, habits{}, func(t *testing.T, m *Modem, k *mock) {
		commands := []string{"AT+BAD", "ATE0", "AT+BAD", "AT+CGMM", "AT"}
		for _, command := range commands {
			if _, err := m.Command(t.Context(), command); (err != nil) != (command == "AT+BAD") {
				t.Errorf("%s: %v", command, err)
			}
		}
		if !slices.Equal(k.heard, commands) {
			t.Errorf("it heard %q", k.heard)
		}
	})
}

func TestLateAnswerIsNeverTaken(t *testing.T) {
	for _, takes := range []time.Duration{-1, 11 * time.Second, 16 * time.Second, 24 * time.Second} { // -1 for lost
		for _, latency := range []time.Duration{0, 400 * time.Millisecond} {
			for _, deaf := range []bool{false, true} {
				for _, answer := range answersToProbes {
					t.Run(fmt.Sprint(takes, latency, deaf, answer), func(t *testing.T) {
						h := habits{latency: latency, deafIfBusy: deaf, on: func(k *mock, command string, _ int) bool {
							if command != "AT+CFUN=1" {
								return treatProbe(k, command, answer)
							}
							time.Sleep(takes)
							return takes < 0
						}}
						withMock(t, asTool, h, func(t *testing.T, m *Modem, k *mock) {
							if _, err := m.Command(t.Context(), "AT+CFUN=1"); !errors.Is(err, ErrTimeout) {
								t.Fatalf("got %v, want a time-out", err)
							}
							wantInStep(t, m)
							if n := k.count("AT+CFUN=1"); n != 1 {
								t.Errorf("it was sent %d times", n)
							}
						})
					})
				}
			}
		}
	}
}

func TestHungModemGetsNoCommandUntilItIsBack(t *testing.T) {
	for _, deaf := range []bool{false, true} {
		h := habits{deafIfBusy: deaf, on: func(_ *mock, command string, _ int) bool {
			if command == "AT+HANG" {
				time.Sleep(75 * time.Second)
			}
			return false
		}}
		withMock(t, asTool, h, func(t *testing.T, m *Modem, k *mock) {
			_, _ = m.Command(t.Context(), "AT+HANG")
			for range 3 {
				_, err := m.Command(t.Context(), "AT+CFUN=1")
				testenv.Fails(t, err, "not sent", "--timeout")
			}
			if wantInStep(t, m); k.count("AT+CFUN=1") > 0 {
				t.Errorf("it heard %q", k.heard)
			}
		})
	}
}

func TestModemsThatLoseWhatComesFirst(t *testing.T) {
	loses := func(lost string) habits {
		return habits{on: func(_ *mock, command string, n int) bool { return command == lost && n == 1 }}
	}
	for name, h := range map[string]habits{
		"autobaud":              {on: func(k *mock, _ string, _ int) bool { return len(k.heard) <= 3 }},
		"the first ATE0":        loses("ATE0"),
		"a switch of the radio": loses("AT+CFUN=1"),
		"a query":               loses("AT+CGMM"),
		"asleep after 5 s":      {sleepsAfter: 5 * time.Second},
		"asleep after 0.3 s":    {sleepsAfter: 300 * time.Millisecond},
		"asleep, says ERROR":    {sleepsAfter: time.Second, needsAT: true},
		"awake but slow":        {latency: 2 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			withMock(t, asBench, h, func(t *testing.T, m *Modem, k *mock) {
				for _, on := range []bool{true, false} {
					testenv.Check(t, m.SetRadio(t.Context(), on))
					time.Sleep(time.Minute)
					_, err := m.Command(t.Context(), "AT+XCALL")
					testenv.Check(t, err)
					time.Sleep(time.Minute)
				}
				if wantInStep(t, m); k.level != "4" || k.count("AT+XCALL") != 2 {
					t.Errorf("level %s after %q", k.level, k.heard)
				}
			})
		})
	}
}

func TestProbesWakeAModemThatSleeps(t *testing.T) {
	withMock(t, asTool, habits{sleepsAfter: 300 * time.Millisecond}, func(t *testing.T, m *Modem, k *mock) {
		_, err := m.Command(t.Context(), "AT+CGMR")
		testenv.Fails(t, err, "no final result")
		if lines, err := m.Command(t.Context(), "AT+CGMM"); err != nil || lines[0] != "M1" || k.count("AT+CGMR") > 0 {
			t.Errorf("got %q, %v after %q", lines, err, k.heard)
		}
	})
}

func TestOnlySafeCommandsAreRepeated(t *testing.T) {
	for command, want := range map[string]int{
		"AT+CIMI": 2, "at+xstate?": 2, "AT+CEREG=2": 2, "AT+CATM=1,1": 2,
		"AT+XCALL=1": 1, "AT+XCALL=1;+XSTATE?": 1, "ATD112;": 1, "AT+CFUN=1,1": 1, `AT+CPIN="0000"`: 1, "AT+CUTCR": 1,
	} {
		for _, vanishes := range []bool{false, true} {
			h := habits{on: func(k *mock, heard string, _ int) bool {
				return heard == command && (!vanishes || k.unplug(time.Second))
			}}
			withMock(t, asBench, h, func(t *testing.T, m *Modem, k *mock) {
				if _, err := m.Command(t.Context(), command); err == nil || k.count(command) != want {
					t.Errorf("%s: got %v after %q", command, err, k.heard)
				}
			})
		}
	}
}

func TestSlowCommandNamesTheSetting(t *testing.T) {
	for _, deaf := range []bool{false, true} {
		h := habits{deafIfBusy: deaf, on: func(_ *mock, command string, _ int) bool {
			if command == "AT+CFUN=4" {
				time.Sleep(30 * time.Second)
			}
			return false
		}}
		withMock(t, asBench, h, func(t *testing.T, m *Modem, _ *mock) {
			err := m.SetRadio(t.Context(), false)
			if testenv.Fails(t, err, "AT+CFUN=4", "within 15s", "timeouts.at"); strings.Contains(err.Error(), "baud") {
				t.Errorf("it blames the port: %v", err)
			}
			wantInStep(t, m)
		})
	}
	silent := habits{on: func(*mock, string, int) bool { return true }}
	withMock(t, asBench, silent, func(t *testing.T, m *Modem, _ *mock) {
		testenv.Fails(t, m.SetRadio(t.Context(), false), "AT port", "baud rate", "timeouts.at")
	})
}
