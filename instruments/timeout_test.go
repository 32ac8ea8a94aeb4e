package instruments

import (
	"net"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

func TestSetTimeoutHoldsForTheNextAnswer(t *testing.T) {
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	testenv.Check(t, err)
	defer func() { _ = silent.Close() }()
	resource := "TCPIP::" + strings.Replace(silent.Addr().String(), ":", "::", 1) + "::SOCKET"
	s, err := Open(t.Context(), resource, Options{Timeout: time.Hour})
	testenv.Check(t, err)
	defer func() { _ = s.Close() }()
	s.SetTimeout(20 * time.Millisecond)
	_, err = s.Query(t.Context(), "*IDN?")
	testenv.Fails(t, err, "within 20ms")
}
