package adb

import (
	"errors"
	"strings"
	"testing"

	"mcxbench/internal/program"
)

// An answer that lacks the phone's own status must never pass for one of a command that has ended.
func FuzzUnwrap(f *testing.F) {
	f.Add("done\r\n"+marker+"1\r\n", "* daemon started successfully\n", 0)
	f.Add("", "adb: device offline\n", 1)
	f.Add("<?xml", "", 0)
	f.Fuzz(func(t *testing.T, stdout, stderr string, status int) {
		out, err := Unwrap(program.Output{Status: status, Stdout: stdout, Stderr: stderr})
		hasStatus := strings.Contains(strings.ReplaceAll(stdout, "\r", ""), marker)
		if err == nil && !hasStatus || errors.Is(err, ErrAway) && status == 0 {
			t.Errorf("got %+v and %v", out, err)
		}
	})
}
