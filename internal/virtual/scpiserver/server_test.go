package scpiserver

import (
	"bufio"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func instrument(t testing.TB) func(message string) string {
	level, name := 0.0, ""
	s := &Server{}
	testenv.Check(t, s.Start("id", []Command{Number("SOURce1[:POWer]:LEVel", &level, -10, 10), String("SOURce1:NAME", &name)}))
	t.Cleanup(s.Close)
	return func(message string) string {
		units, _ := readMessage(bufio.NewReader(strings.NewReader(message + "\n")))
		return strings.Join(s.execute(units), ";")
	}
}

func TestProgramMessages(t *testing.T) {
	send := instrument(t)
	for _, c := range [][2]string{
		{"sour:lev 5;LEVEL?;:SOURCE1:POW:LEV?;*IDN?", "5.000000E+00;5.000000E+00;id"},
		{`SOUR:NAME "a;b, c";NAME?`, `"a;b, c"`},
		{"SOURC:LEV?", ""},
		{"SOUR2:LEV 1;:SOUR:LEV 11;LEV;LEV x;LEV?", "5.000000E+00"},
		{"SYST:ERR?;ERR?;ERR?;ERR?;ERR?;ERR?", `-113,"Undefined header;SOURC:LEV?";-113,"Undefined header;SOUR2:LEV";-222,"Data out of range;:SOUR:LEV";` +
			`-109,"Missing parameter;LEV";-104,"Data type error;LEV";0,"No error"`},
	} {
		if got := send(c[0]); got != c[1] {
			t.Errorf("%s: got %s, want %s", c[0], got, c[1])
		}
	}
}

func FuzzMessage(f *testing.F) {
	f.Add(`SOUR:NAME 'a',#13a;b;:SOUR:LEV #H1;*IDN?`)
	send := instrument(f)
	f.Fuzz(func(t *testing.T, message string) {
		if send(message); send("*IDN?") != "id" {
			t.Error("the instrument no longer answers")
		}
	})
}
