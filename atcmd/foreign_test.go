package atcmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"mcxbench/internal/testenv"
)

func TestForeignLinesEnterNoAnswer(t *testing.T) {
	for _, foreign := range []string{
		"$GPGSV,1,1,00*79", "$GNRMC,,V,,,,,,,,,,N*4D", "$PQTMVER,MODULE*58", "$BDGSA,A,1", "!AIVDM,1,1,,A,1,0*26",
		"1,00,,,*79", "\xb5\x62\x01\x07", "\x1b[0;32mready\x1b[0m", "RDY", "APP RDY", "Call Ready", "^SYSSTART",
		"U-Boot 2018.03", "*** Booting Zephyr OS ***", "B -    1216 - PBL, Start", "[   12.345678] usb 1-1: reset",
		"[00:00:01.250,000] <inf> main: up", "[DEBUG] rrc idle", "I (123) modem: up", "D/RILJ ( 812): poll",
		"ser2net port tcp,2000 device serialdev, /dev/ttyS0, 9600n81,local [,9600N81,CLOCAL] (Debian GNU/Linux)",
	} {
		for _, command := range []string{"AT+CGMM", "ATI"} {
			play(t, Options{}, []turn{{command, foreign + "\r\n\r\nM1\r\n" + foreign + "\r\n" + ok}}, func(t *testing.T, s *scripted) {
				if lines, err := s.Command(t.Context(), command); err != nil || !slices.Equal(lines, []string{"M1"}) {
					t.Errorf("%s: got %q, %v", command, lines, err)
				}
			})
		}
	}
}

func TestTextOfUnknownForm(t *testing.T) {
	for _, c := range []struct{ command, reply, want string }{
		{"AT+CFUN?", "rrc idle\r\n+cfun: 1\r\n", "+cfun: 1"},
		{"AT", "rrc idle\r\n", ""},
		{"AT+CGMM", "rrc idle\r\nAT+CGMM\r\r\nM1\r\n", "M1"},
		{"AT+CGMM", "T+CGMM\r\r\nM1\r\n", "M1"},
		{"AT+CGMR", "V1.2 [Jan 01 2020 10:00:00]\r\nBootloader: 3\r\n", "V1.2 [Jan 01 2020 10:00:00]|Bootloader: 3"},
		{"AT+XSTAT", "Errors: 0\r\nerror rate: 0\r\n", "Errors: 0|error rate: 0"},
		{"AT+XNMEA", "+XNMEA: $GPGSV,1,1,00*79\r\n", "+XNMEA: $GPGSV,1,1,00*79"},
		{"AT+CMGR=1", "+CMGR: 0,,5\r\nError\r\n", "+CMGR: 0,,5|Error"},
	} {
		play(t, Options{}, []turn{{c.command, c.reply + "\r\nok\r\n"}}, func(t *testing.T, s *scripted) {
			if lines, err := s.Command(t.Context(), c.command); err != nil || strings.Join(lines, "|") != c.want {
				t.Errorf("%q: got %q, %v", c.reply, lines, err)
			}
		})
	}
}

func TestIdentityKeepsWhatComesTwice(t *testing.T) {
	chatters := habits{on: func(k *mock, command string, n int) bool {
		k.say(fmt.Sprint("tick ", len(k.heard)))
		return command == "AT+CGMR" && k.say("1.0", "build 7", "OK")
	}}
	withMock(t, asBench, chatters, func(t *testing.T, m *Modem, _ *mock) {
		if id, err := m.Identity(t.Context()); err != nil || id != (Identity{"Acme", "M1", "1.0 build 7", "123"}) {
			t.Errorf("got %q, %v", id, err)
		}
	})
}

func TestGreetingAndTelnetAreDropped(t *testing.T) {
	const negotiation = "\xff\xfb\x03\xff\xfd\x0d\xff\xfa\x2c\x6b\x0a\xff\xff\xff\xf0"
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		go func() {
			for _, piece := range []string{negotiation + "Welcome to rack 4\r\n", "Port 2\r\n"} {
				time.Sleep(150 * time.Millisecond)
				_, _ = io.WriteString(far, piece)
			}
			answer(far, "M"+negotiation+"\xff\xf11")
		}()
		var shown []string
		options := Options{OnLine: func(l Line) {
			if l.Kind != Stale {
				shown = append(shown, l.Text)
			}
		}}
		m, err := newModem(t.Context(), "server", options, func(context.Context) (io.ReadWriteCloser, error) {
			return newServerConn(near), nil
		})
		testenv.Check(t, err)
		_, err = m.Command(t.Context(), "AT+CGMM")
		if testenv.Check(t, errors.Join(err, m.Close())); !slices.Equal(shown, []string{"AT+CGMM", "M1", "OK"}) {
			t.Errorf("got %q", shown)
		}
	})
}

// startSer2net returns once the server has written its process ID, which it does after it has opened its ports.
func startSer2net(t *testing.T, program, config string) {
	t.Helper()
	server := exec.CommandContext(t.Context(), program, "-n", "-u", "-P", "/dev/fd/1", "-c", config)
	out, err := server.StdoutPipe()
	testenv.Check(t, err)
	testenv.Check(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() })
	var pid int
	if _, err := fmt.Fscanln(out, &pid); err != nil {
		t.Fatalf("ser2net has not started: %v", err)
	}
}

func TestThroughSer2net(t *testing.T) {
	program := testenv.Program(t, "ser2net", "ser2net")
	for name, accepter := range map[string]string{"raw": "tcp", "telnet": "telnet,tcp", "rfc2217": "telnet(rfc2217),tcp"} {
		t.Run(name, func(t *testing.T) {
			device, addr := filepath.Join(t.TempDir(), "modem"), testenv.FreeAddr(t)
			plug(t, device, "M1")
			config := testenv.File(t, "ser2net.yaml", fmt.Sprintf(`connection: &modem
  accepter: %s,%s,%d
  connector: serialdev,%s,115200n81,local
  options:
    banner: \r\nrack 4, port \p device \d [\B]\r\n\r\n
`, accepter, addr.Addr(), addr.Port(), device))
			startSer2net(t, program, config)
			m, err := Open(t.Context(), "tcp://"+addr.String(), Options{})
			testenv.Check(t, err)
			defer func() { _ = m.Close() }()
			if lines, err := m.Command(t.Context(), "AT+CGMM"); err != nil || !slices.Equal(lines, []string{"M1"}) {
				t.Errorf("got %q, %v", lines, err)
			}
		})
	}
}
