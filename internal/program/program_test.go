package program

import (
	"strings"
	"testing"
)

func TestTheCauseIsFoundWhereverItStands(t *testing.T) {
	trace := strings.Repeat("\tat com.example.ErrorHandler.run(ErrorHandler.java:12)\n", 200)
	chatter := strings.Repeat("working\n", 200)
	for _, c := range []struct {
		out  Output
		want string
	}{
		{Output{}, ""},
		{Output{Stdout: chatter + "Error type 3\n" + chatter}, "Error type 3"},
		{Output{Stderr: "java.lang.SecurityException: no\n" + trace}, "java.lang.SecurityException: no"},
		{Output{Stderr: "Permission denied\r\n" + chatter}, "Permission denied"},
		{Output{Stdout: "0 failures\n", Stderr: "the relay is stuck\n"}, "0 failures; the relay is stuck"},
		{Output{Stdout: "the relay is stuck\n"}, "the relay is stuck"},
		{Output{Stderr: "error 1\nerror 2\nerror 3\nerror 4\n"}, "error 1; error 2; error 4"},
	} {
		if got := c.out.Cause(); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func FuzzCause(f *testing.F) {
	f.Add("Error: é", "warning")
	f.Fuzz(func(t *testing.T, stdout, stderr string) {
		if cause := (Output{Stdout: stdout, Stderr: stderr}).Cause(); len(cause) > (maxCauses+2)*maxCause {
			t.Errorf("a cause of %d bytes", len(cause))
		}
	})
}
