package instruments

import (
	"context"
	"fmt"
	"net"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/record/capture"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/scpiserver"
)

func output(t *testing.T, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	c := exec.CommandContext(t.Context(), program, args...)
	c.Stderr = &stderr
	out, err := c.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", program, err, out, &stderr)
	}
	return string(out)
}

func socketPortOf(t *testing.T, server *scpiserver.Server) string {
	e, err := parseResource(server.Resource())
	testenv.Check(t, err)
	return fmt.Sprint(e.port)
}

func TestLXIToolsAndWeFindTheSameInstrument(t *testing.T) {
	lxi := testenv.Program(t, "lxi", "lxi-tools")
	if !testenv.InNamespace(t) {
		return
	}
	server := virtual(t)
	testenv.Check(t, server.ServePortmapper())
	s := open(t, "TCPIP0::127.0.0.1::INSTR")
	for _, options := range [][]string{{}, {"--raw", "--port", socketPortOf(t, server)}} {
		word := fmt.Sprint("word", len(options))
		testenv.Contains(t, output(t, lxi, append([]string{"scpi", "--address", "127.0.0.1", "--timeout", "60", "DATA " + word + ";*IDN?"}, options...)...), identity)
		wantAnswer(t, s, "DATA?", word)
	}
}

const pyvisaScript = `
import sys, pyvisa
block = list(range(256)) * 3
for resource in sys.argv[1:]:
    with pyvisa.ResourceManager("@py").open_resource(resource, timeout=60000, read_termination="\n", write_termination="\n") as i:
        i.write_binary_values("DATA ", block, datatype="B")
        same = i.query_binary_values("DATA?", datatype="B") == block
        if resource.endswith("INSTR"):
            i.write("*OPC?")
            i.clear()
        i.write("BOGUS")
        print(i.query("*IDN?"), same, i.query("SYST:ERR?"))
`

func TestPyVISATalksToTheVirtualInstrument(t *testing.T) {
	testenv.Program(t, "pyvisa-info", "python3-pyvisa and python3-pyvisa-py")
	if !testenv.InNamespace(t) {
		return
	}
	server := virtual(t)
	testenv.Check(t, server.ServePortmapper())
	// Debian's packages serve Debian's Python, which need not be the first on the path. Its pyvisa-py 0.5 has no HiSLIP.
	got := output(t, "/usr/bin/python3", "-c", pyvisaScript, server.Resource(), "TCPIP::127.0.0.1::inst0::INSTR")
	if want := strings.Repeat(identity+" True -113,\"Undefined header;BOGUS\"\n", 2); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// tapped copies a connection into a capture.
type tapped struct {
	net.Conn
	to            *capture.Writer
	local, remote string
}

func (c tapped) tap(sent bool, data []byte) {
	if len(data) > 0 {
		p := &record.Packet{Sent: sent, Transport: "TCP", Local: c.local, Remote: c.remote, Bytes: data}
		c.to.Take(record.Event{Time: time.Now(), Media: p})
	}
}

func (c tapped) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	c.tap(false, p[:n])
	return n, err
}

func (c tapped) Write(p []byte) (int, error) {
	c.tap(true, p)
	return c.Conn.Write(p)
}

func TestTSharkDecodesBothSides(t *testing.T) {
	tshark := testenv.Program(t, "tshark", "tshark")
	dir := t.TempDir()
	file, err := capture.Create(dir)
	testenv.Check(t, err)
	file.Take(record.Event{RunStart: &record.RunStart{}})
	localPort := 60000 // made up, since tshark takes some ports for other protocols
	for over, shownAs := range map[string]string{scpiserver.HiSLIP: "127.0.0.1:4880", scpiserver.VXI11: "127.0.0.1:1024"} {
		e, err := parseResource(resourceOver(t, virtual(t), over))
		testenv.Check(t, err)
		s := newSession(over, Options{Timeout: time.Minute}, func(ctx context.Context) (transport, error) {
			return e.open(ctx, func(ctx context.Context, port uint16) (net.Conn, error) {
				conn, err := e.dialTCP(ctx, port)
				localPort++
				return tapped{conn, file, fmt.Sprint("127.0.0.1:", localPort), shownAs}, err
			})
		})
		block := strings.Repeat("0123456789", 7000)
		testenv.Check(t, s.SetBlock(t.Context(), "DATA ", []byte(block)))
		wantAnswer(t, s, "DATA?", block)
		giveUp(t, s, "BOGUS?")
		wantAnswer(t, s, "*IDN?", identity)
		testenv.Check(t, s.Close())
	}
	testenv.Check(t, file.Close())
	got := output(t, tshark, "-n", "-r", filepath.Join(dir, capture.Name), "-T", "fields", "-e", "_ws.col.Info", "-e", "_ws.expert.message", "-e", "_ws.malformed")
	for line := range strings.Lines(got) {
		if !strings.HasSuffix(line, "\t\t\n") {
			t.Errorf("tshark objects: %s", line)
		}
	}
	testenv.Contains(t, got, "Initialize hislip0", "AsyncInitializeResponse", "AsyncMaximumMessageSizeResponse", "Data DATA #570000", "Data #800070000",
		"AsyncDeviceClearAcknowledge", "DeviceClearComplete [Synchronized mode]", "DataEnd *IDN?", "DataEnd "+identity,
		"CREATE_LINK Call inst0", "DEVICE_WRITE Call LID=2 *IDN?", "No Error "+identity, "DEVICE_CLEAR Call LID=2", "DESTROY_LINK Call LID=2")
}
