//go:build !linux

package clock

import (
	"errors"
	"net"
	"time"
)

func enableStamps(net.Conn) bool { return false }

func stamp([]byte) time.Time { return time.Time{} }

func readStamped(net.Conn, []byte, []byte) (n, size int, err error) {
	return 0, 0, errors.ErrUnsupported
}
