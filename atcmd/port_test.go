package atcmd

import (
	"bufio"
	"io"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/creack/pty"

	"mcxbench/internal/testenv"
)

// answer gives one line to the first command.
func answer(conn io.ReadWriter, line string) {
	if _, err := bufio.NewReader(conn).ReadString('\r'); err == nil {
		_, _ = io.WriteString(conn, "\r\n"+line+"\r\n"+ok)
	}
}

// plug makes a pseudo-terminal appear under a name, as udev does in /dev/serial/by-id.
func plug(t *testing.T, name, imsi string) (unplug func()) {
	t.Helper()
	master, slave, err := pty.Open()
	if err != nil {
		t.Skip("no pseudo-terminals:", err)
	}
	testenv.Check(t, os.Symlink(slave.Name(), name))
	go answer(master, imsi)
	unplug = func() { _, _, _ = os.Remove(name), slave.Close(), master.Close() }
	t.Cleanup(unplug)
	return unplug
}

func wantIMSI(t *testing.T, m *Modem, want string) {
	t.Helper()
	if got, err := m.IMSI(t.Context()); err != nil || got != want {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestSerialPortIsExclusiveAndFollowsItsName(t *testing.T) {
	name := filepath.Join(t.TempDir(), "by-id")
	unplug := plug(t, name, "001010000000001")
	m, err := Open(t.Context(), name, Options{})
	testenv.Check(t, err)
	defer func() { _ = m.Close() }()
	wantIMSI(t, m, "001010000000001")

	_, err = Open(t.Context(), name, Options{})
	testenv.Fails(t, err, "busy", "ModemManager", "ID_MM_DEVICE_IGNORE")

	unplug()
	<-m.link.stopped
	plug(t, name, "001010000000002")
	wantIMSI(t, m, "001010000000002")
}

func TestSerialServer(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testenv.Check(t, err)
	go func() {
		if conn, err := listener.Accept(); err == nil {
			answer(conn, "001010000000001")
			_ = conn.Close()
		}
	}()
	m, err := Open(t.Context(), "tcp://"+listener.Addr().String(), Options{})
	testenv.Check(t, err)
	wantIMSI(t, m, "001010000000001")
	_, _ = m.Close(), listener.Close()
	_, err = Open(t.Context(), "tcp://"+listener.Addr().String(), Options{})
	testenv.Fails(t, err, "serial server")
}

func TestPortsThatDoNotOpen(t *testing.T) {
	_, err := Open(t.Context(), filepath.Join(t.TempDir(), "ttyUSB9"), Options{})
	testenv.Fails(t, err, "ttyUSB9 does not exist", "check the cable")
	_, err = Open(t.Context(), testenv.File(t, "plain", ""), Options{})
	testenv.Fails(t, err, "does not open as a serial port")
	testenv.Fails(t, explain("ttyUSB0", fs.ErrPermission), "permission denied", "dialout")
}

func TestAProgramThatIsStartedDoesNotInheritThePort(t *testing.T) {
	name := filepath.Join(t.TempDir(), "modem")
	plug(t, name, "001")
	port, err := openPort(t.Context(), name, 115200)
	testenv.Check(t, err)
	defer func() { _ = port.Close() }()
	device, _ := os.Readlink(name)
	held, err := exec.CommandContext(t.Context(), "ls", "-l", "/proc/self/fd").Output()
	if err != nil {
		t.Skip("no /proc:", err)
	}
	if strings.Contains(string(held), device+"\n") {
		t.Errorf("it holds %s:\n%s", device, held)
	}
}
