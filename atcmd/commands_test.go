package atcmd

import (
	"context"
	"fmt"
	"testing"
)

func shown[T any](ask func(*Modem, context.Context) (T, error)) func(*testing.T, *Modem) string {
	return func(t *testing.T, m *Modem) string {
		value, err := ask(m, t.Context())
		if err != nil {
			return "error"
		}
		return fmt.Sprint(value)
	}
}

func TestTypedCommands(t *testing.T) {
	answer := func(command, line string) []turn { return []turn{{command, "\r\n" + line + "\r\n" + ok}} }
	registration, signal, addresses := shown((*Modem).Registration), shown((*Modem).Signal), shown((*Modem).Addresses)
	for _, c := range []struct {
		ask   func(*testing.T, *Modem) string
		turns []turn
		want  string
	}{
		{registration, answer("AT+CEREG?", "+CEREG: 1,2"), "{2 false 0 0}"},
		{registration, answer("AT+CEREG?", "+CEREG: 2,1, 00A1, 1A2D001 ,7"), "{1 true 161 27447297}"},
		{registration, answer("AT+CEREG?", "+CEREG: 2,1,0010,00000200,7"), "{1 true 16 512}"},
		{registration, answer("AT+CEREG?", "+CEREG: 2,1,00A1,05,1A2D001,7"), "{1 true 161 27447297}"},
		{registration, answer("AT+CEREG?", `+CEREG: 2,2,"FFFE","FFFFFFFF",7`), "{2 false 0 0}"},
		{registration, answer("AT+CEREG?", `+CEREG:4,10,"0001","00000102",7,,,"00100001","00000110"`), "{10 true 1 258}"},
		{registration, []turn{{"AT+CEREG?", ok}}, "error"},
		{signal, answer("AT+CESQ", "+CESQ:99,99,255,255,20,62"), "{true -79 -10}"},
		{signal, answer("AT+CESQ", "+CESQ: 99,99,255,255,255,255"), "{false 0 0}"},
		{signal, answer("AT+CESQ", "+CESQ: 99"), "error"},
		{addresses, answer("AT+CGPADDR", "+CGPADDR: 1\r\n+CGPADDR: 2,\"192.0.2.1\",\"32.1.13.184.0.0.0.0.0.0.0.0.0.0.0.1\"\r\n+CGPADDR: 3,0.0.0.0,2001:db8::2"), "[192.0.2.1 2001:db8::1 2001:db8::2]"},
		{shown((*Modem).Radio), answer("AT+CFUN?", "+CFUN: 1,0"), "true"},
		{shown((*Modem).Radio), answer("AT+CFUN?", "+CFUN: 19"), "false"},
		{shown((*Modem).SIM), append([]turn{{"AT+CPIN?", "\r\n+CME ERROR: 14\r\n"}}, answer("AT+CPIN?", "+CPIN: SIM PIN2")...), "SIM PIN2"},
		{shown((*Modem).IMSI), answer("AT+CIMI", "garbage\r\n001010000000001"), "001010000000001"},
		{shown((*Modem).PLMN), append([]turn{{"AT+COPS=3,2", ok}}, answer("AT+COPS?", `+COPS: 0,2,"00101",7`)...), "00101"},
		{shown((*Modem).PLMN), append([]turn{{"AT+COPS=3,2", ok}}, answer("AT+COPS?", "+COPS: 0")...), ""},
		{shown((*Modem).Identity), []turn{{"AT+CGMI", "\r\nAcme\r\n" + ok}, {"AT+CGMM", "\r\n+CGMM: \"X 1\"\r\n" + ok}, {"AT+CGMR", "\r\nERROR\r\n"}, {"AT+CGSN", "\r\n123\r\n" + ok}}, "{Acme X 1  123}"},
		{func(t *testing.T, m *Modem) string { return fmt.Sprint(m.SetRadio(t.Context(), false)) }, []turn{{"AT+CFUN=4", "\r\nERROR\r\n"}, {"AT+CFUN=0", ok}, {"AT+CFUN?", "\r\n+CFUN: 0\r\n" + ok}}, "<nil>"},
	} {
		play(t, Options{}, c.turns, func(t *testing.T, s *scripted) {
			if got := c.ask(t, s.Modem); got != c.want {
				t.Errorf("%q: got %s, want %s", c.turns, got, c.want)
			}
		})
	}
}
