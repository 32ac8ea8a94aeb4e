package csc

import "testing"

func FuzzNoSecretComesBeforeTheFirst(f *testing.F) {
	for _, message := range []string{
		"a=1&PassWord=x", "a=1&pwd=x", `{"client_Secret" : "x"}`, "a&refresh_token=x", "a=1&paſs=x",
		"GET /\r\nauthorization: BASIC eA==",
	} {
		f.Add(message)
	}
	f.Fuzz(func(t *testing.T, message string) {
		if at := secrets.FindStringIndex(message); at != nil && at[0] < firstSecret(message) {
			t.Errorf("a secret begins at %d, before %d", at[0], firstSecret(message))
		}
	})
}
