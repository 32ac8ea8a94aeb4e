//go:build unix

package atcmd

import (
	"errors"

	"golang.org/x/sys/unix"
)

// lockPort takes flock on the device, because the exclusive mode of a terminal does not stop root.
func lockPort(name string) (unlock func(), err error) {
	fd, err := unix.Open(name, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	unlock = func() { _ = unix.Close(fd) }
	if err := unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		unlock()
		return nil, unix.EBUSY
	}
	return unlock, nil
}
