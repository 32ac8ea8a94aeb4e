package testenv

import (
	"strings"
	"testing"
)

// Check ends the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Contains fails the test unless text holds every one of wanted.
func Contains(t testing.TB, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("want %q in:\n%s", want, text)
		}
	}
}

// Fails fails the test unless there is an error that holds every one of wanted.
func Fails(t testing.TB, err error, wanted ...string) {
	t.Helper()
	if err == nil {
		t.Errorf("got no error, want one with %q", wanted)
		return
	}
	Contains(t, err.Error(), wanted...)
}
