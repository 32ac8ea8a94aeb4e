package clock

import (
	"encoding/binary"
	"errors"
	"io"
	"net"
	"syscall"
	"time"
)

func enableStamps(conn net.Conn) bool {
	raw, err := conn.(syscall.Conn).SyscallConn()
	if err != nil {
		return false
	}
	var refused error
	err = raw.Control(func(fd uintptr) {
		refused = syscall.SetsockoptInt(int(fd), syscall.SOL_SOCKET, syscall.SO_TIMESTAMPNS, 1)
	})
	return err == nil && refused == nil
}

// stamp is zero if the control messages hold none.
func stamp(control []byte) time.Time {
	messages, _ := syscall.ParseSocketControlMessage(control)
	for _, m := range messages {
		if m.Header.Level != syscall.SOL_SOCKET || m.Header.Type != syscall.SCM_TIMESTAMPNS {
			continue
		}
		switch order := binary.NativeEndian; len(m.Data) { // a timespec is two longs
		case 16:
			return time.Unix(int64(order.Uint64(m.Data)), int64(order.Uint64(m.Data[8:])))
		case 8:
			return time.Unix(int64(order.Uint32(m.Data)), int64(order.Uint32(m.Data[4:])))
		}
	}
	return time.Time{}
}

func readStamped(conn net.Conn, buffer, control []byte) (n, size int, err error) {
	raw, err := conn.(syscall.Conn).SyscallConn()
	if err != nil {
		return 0, 0, err
	}
	waitErr := raw.Read(func(fd uintptr) bool {
		for err = syscall.EINTR; errors.Is(err, syscall.EINTR); {
			n, size, _, _, err = syscall.Recvmsg(int(fd), buffer, control, 0)
		}
		return !errors.Is(err, syscall.EAGAIN)
	})
	switch {
	case waitErr != nil:
		return 0, 0, waitErr
	case err != nil:
		return 0, 0, err
	case n == 0:
		return 0, 0, io.EOF
	}
	return n, size, nil
}
