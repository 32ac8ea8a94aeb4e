package atcmd

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

// says is a modem that gives one line to the commands that begin so, and does not act on them.
func says(line string, starts ...string) habits {
	return habits{on: func(k *mock, command string, _ int) bool {
		for _, start := range starts {
			if strings.HasPrefix(command, start) {
				return k.say(line)
			}
		}
		return false
	}}
}

func TestRadioIsReadBack(t *testing.T) {
	actsLate := habits{on: func(k *mock, command string, n int) bool {
		if command == "AT+CFUN?" && n == 30 {
			k.level = "1"
		}
		return command == "AT+CFUN=1" && k.say("OK")
	}}
	for name, c := range map[string]struct {
		habits
		from, to string
		refusal  string
	}{
		"stays off":         {says("OK", "AT+CFUN="), "4", "4", "OK, but AT+CFUN? says that the radio is still off"},
		"stays on":          {says("OK", "AT+CFUN="), "1", "1", "OK, but AT+CFUN? says that the radio is still on"},
		"ignores level 4":   {says("OK", "AT+CFUN=4"), "1", "0", ""},
		"acts after its OK": {actsLate, "4", "1", ""},
		"has no read form":  {says("ERROR", "AT+CFUN?"), "4", "1", ""},
		"tells no state":    {says("OK", "AT+CFUN?"), "4", "1", ""},
	} {
		withMock(t, asBench, c.habits, func(t *testing.T, m *Modem, k *mock) {
			k.level = c.from
			err := m.SetRadio(t.Context(), c.from != "1")
			if isRefusal(err) != (c.refusal != "") || !strings.Contains(fmt.Sprint(err), c.refusal) || k.level != c.to {
				t.Errorf("%s: level %s, error %v", name, k.level, err)
			}
		})
	}
}

func TestOwnRadioCommandIsReadBackOnlyIfItIsCFUN(t *testing.T) {
	options := asBench
	options.RadioOn, options.RadioOff = "AT+XRADIO=1", "at+cfun=0"
	withMock(t, options, says("OK", "at+cfun"), func(t *testing.T, m *Modem, k *mock) {
		testenv.Check(t, m.SetRadio(t.Context(), true))
		k.level = "1"
		testenv.Fails(t, m.SetRadio(t.Context(), false), "still on")
	})
}

func TestTestModeIsReadBack(t *testing.T) {
	for refusal, h := range map[string]habits{
		"test mode is still off": says("OK", "AT+CATM="),
		"gives no state":         says("OK", "AT+CATM"),
		"":                       says("ERROR", "AT+CATM?"),
	} {
		withMock(t, asBench, h, func(t *testing.T, m *Modem, _ *mock) {
			err := m.SetTestMode(t.Context(), true)
			if isRefusal(err) != (refusal != "") || !strings.Contains(fmt.Sprint(err), refusal) {
				t.Errorf("got %v, want %q", err, refusal)
			}
			testenv.Check(t, m.SetTestMode(t.Context(), false))
		})
	}
}

func TestPortGoesWhileTheRadioIsSwitched(t *testing.T) {
	const away = 700 * time.Millisecond
	for name, c := range map[string]struct {
		on   func(k *mock, n int) bool
		sent int
		err  string
	}{
		"before the OK":  {func(k *mock, _ int) bool { k.level = "1"; return k.unplug(away) }, 1, ""},
		"after the OK":   {func(k *mock, _ int) bool { k.level = "1"; return k.say("OK") && k.unplug(away) }, 1, ""},
		"before it acts": {func(k *mock, n int) bool { return n == 1 && k.unplug(away) }, 2, ""},
		"and never acts": {func(k *mock, _ int) bool { return k.unplug(away) }, 2, "the radio is still off"},
		"and stays away": {func(k *mock, _ int) bool { return k.unplug(time.Hour) }, 1, "within 15s (timeouts.at)"},
	} {
		h := habits{on: func(k *mock, command string, n int) bool { return command == "AT+CFUN=1" && c.on(k, n) }}
		withMock(t, asBench, h, func(t *testing.T, m *Modem, k *mock) {
			err := m.SetRadio(t.Context(), true)
			failed := c.err != ""
			if (err != nil) != failed || isRefusal(err) || !strings.Contains(fmt.Sprint(err), c.err) {
				t.Errorf("%s: got %v", name, err)
			}
			if k.count("AT+CFUN=1") != c.sent || (m.Drops() > 0) != failed {
				t.Errorf("%s: %d drops, and it heard %q", name, m.Drops(), k.heard)
			}
		})
	}
}

func TestCMENumbersInWords(t *testing.T) {
	for line, want := range map[string]string{
		"+CME ERROR: 0": "(phone failure)", "+CME ERROR: 32": "emergency calls only", "+CME Error:18": "(SIM PUK2 required)",
		"+CME ERROR: 127": "(missing or unknown APN)", "+CME ERROR: 515": "maker's manual",
	} {
		withMock(t, asTool, says(line, "AT"), func(t *testing.T, m *Modem, _ *mock) {
			testenv.Fails(t, m.ResetUTC(t.Context()), line, want)
		})
	}
}
