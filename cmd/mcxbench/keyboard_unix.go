//go:build unix

package main

import (
	"errors"
	"io"
	"os/signal"
	"syscall"
	"time"
)

// keyboard lets "serve &" go on in the background of a shell, where a read of the terminal would stop it.
func keyboard(in io.Reader) io.Reader {
	signal.Ignore(syscall.SIGTTIN)
	return patientReader{in}
}

// patientReader waits for the foreground.
type patientReader struct{ io.Reader }

func (r patientReader) Read(p []byte) (int, error) {
	for {
		n, err := r.Reader.Read(p)
		if n > 0 || !errors.Is(err, syscall.EIO) {
			return n, err
		}
		time.Sleep(time.Second)
	}
}
