//go:build unix

package atcmd

import (
	"errors"
	"os"
	"strconv"
	"syscall"

	"go.bug.st/serial"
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

// openSerial keeps the port from the programs that the bench starts, which go.bug.st/serial does not:
// a daemon such as adb's would hold it for ever. The library hides its descriptor, so it is searched for.
func openSerial(name string, baud int) (serial.Port, error) {
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	port, err := serial.Open(name, &serial.Mode{BaudRate: baud})
	var device, open unix.Stat_t
	if err != nil || unix.Stat(name, &device) != nil {
		return port, err
	}
	descriptors, _ := os.ReadDir("/dev/fd")
	for _, entry := range descriptors {
		if fd, _ := strconv.Atoi(entry.Name()); fd > 2 && unix.Fstat(fd, &open) == nil && open.Mode&unix.S_IFMT == unix.S_IFCHR && open.Rdev == device.Rdev {
			unix.CloseOnExec(fd)
		}
	}
	return port, nil
}
