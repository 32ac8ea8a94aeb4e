package atcmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"strings"
	"syscall"

	"go.bug.st/serial"
)

// lockedPort is a serial port with the lock that keeps other users out.
type lockedPort struct {
	serial.Port
	unlock func()
}

func (p lockedPort) Close() error {
	defer p.unlock()
	return p.Port.Close()
}

func openPort(ctx context.Context, name string, baud int) (io.ReadWriteCloser, error) {
	if address, ok := strings.CutPrefix(name, "tcp://"); ok {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
		if err != nil {
			return nil, fmt.Errorf("AT port %s: %w; check that the serial server runs and has no other client", name, err)
		}
		return newServerConn(conn), nil
	}
	unlock, err := lockPort(name)
	if err != nil {
		return nil, explain(name, err)
	}
	port, err := openSerial(name, baud)
	if err != nil {
		unlock()
		return nil, explain(name, err)
	}
	return lockedPort{port, unlock}, nil
}

// explain says what to do about a port that does not open.
func explain(name string, err error) error {
	var portErr *serial.PortError
	is := func(code serial.PortErrorCode) bool { return errors.As(err, &portErr) && portErr.Code() == code }
	switch {
	case errors.Is(err, syscall.EBUSY) || is(serial.PortBusy):
		return fmt.Errorf("AT port %s is busy: another program has it open. Often that is ModemManager: "+
			"stop it, or give the device the udev tag ID_MM_DEVICE_IGNORE", name)
	case errors.Is(err, fs.ErrNotExist) || is(serial.PortNotFound):
		return fmt.Errorf("AT port %s does not exist: check the cable and the name. "+
			"On Linux the names in /dev/serial/by-id/ survive a reset of the handset", name)
	case errors.Is(err, fs.ErrPermission) || is(serial.PermissionDenied):
		return fmt.Errorf("AT port %s: permission denied. On Linux, join the port's group (usually dialout) and log in again", name)
	}
	return fmt.Errorf("AT port %s does not open as a serial port: %w", name, err)
}
