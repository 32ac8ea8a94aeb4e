//go:build !unix

package atcmd

import "go.bug.st/serial"

// lockPort has nothing to do: Windows opens a COM port for one process only.
func lockPort(string) (unlock func(), err error) { return func() {}, nil }

func openSerial(name string, baud int) (serial.Port, error) {
	return serial.Open(name, &serial.Mode{BaudRate: baud})
}
