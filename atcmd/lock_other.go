//go:build !unix

package atcmd

// lockPort has nothing to do: Windows opens a COM port for one process only.
func lockPort(string) (unlock func(), err error) { return func() {}, nil }
