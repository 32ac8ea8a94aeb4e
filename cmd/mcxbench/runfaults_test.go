//go:build linux

package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"go.bug.st/serial"
	"golang.org/x/sys/unix"

	"mcxbench/bench"
	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/virtual/cmw500"
	"mcxbench/internal/virtual/handset"
	"mcxbench/internal/virtual/smbv"
	"mcxbench/internal/wire/mc"
)

// cable joins the bench to a device. It can be cut, or stall, until it is mended.
type cable struct {
	mu           sync.Mutex
	ends         []io.Closer
	cut, stalled bool
	plug         func() // makes the serial port appear
}

func (c *cable) locked(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f()
}

func (c *cable) stall() { c.locked(func() { c.stalled = true }) }

func (c *cable) pull() {
	c.locked(func() {
		for _, end := range c.ends {
			_ = end.Close()
		}
		c.cut, c.ends = true, nil
	})
}

func (c *cable) mend() {
	var wasCut bool
	c.locked(func() { wasCut, c.cut, c.stalled = c.cut, false, false })
	if wasCut && c.plug != nil {
		c.plug()
	}
}

func (c *cable) carry(from io.Reader, to io.Writer) {
	for data := make([]byte, 4096); ; {
		n, err := from.Read(data)
		if err != nil {
			return
		}
		c.locked(func() {
			if !c.stalled {
				_, _ = to.Write(data[:n])
			}
		})
	}
}

// lanCable returns the resource that leads to an instrument through it.
func lanCable(t *testing.T, instrument string) (*cable, string) {
	parts, c := strings.Split(instrument, "::"), &cable{}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testenv.Check(t, err)
	t.Cleanup(func() { _ = listener.Close(); c.pull() })
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			far, err := net.Dial("tcp", net.JoinHostPort(parts[1], parts[2]))
			if err != nil {
				return
			}
			cut := false
			if c.locked(func() { cut, c.ends = c.cut, append(c.ends, near, far) }); cut {
				c.pull()
			}
			go c.carry(far, near)
			go func() { c.carry(near, far); _ = far.Close() }()
		}
	}()
	return c, resource(listener.Addr().String())
}

// usbCable returns a port that vanishes when it is pulled, and comes back as another device behind the same name.
func usbCable(t *testing.T, modem string) (*cable, string) {
	name, c := filepath.Join(t.TempDir(), "usb-handset"), &cable{}
	c.plug = func() {
		far, err := serial.Open(modem, &serial.Mode{})
		if err != nil {
			t.Error(err)
			return
		}
		master, slave, _ := pty.Open()
		// The run's lock on the device outlasts a pull. An open slave keeps its number from other tests.
		t.Cleanup(func() { _ = slave.Close() })
		// Only a descriptor that does not block can be closed under its reader.
		fd, _ := unix.FcntlInt(master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
		_, _, _ = unix.SetNonblock(fd, true), master.Close(), os.Symlink(slave.Name(), name)
		near := os.NewFile(uintptr(fd), name)
		c.locked(func() { c.ends = []io.Closer{removal(name), near, far} })
		go c.carry(far, near)
		go c.carry(near, far)
	}
	c.plug()
	t.Cleanup(c.pull)
	return c, name
}

type removal string

func (r removal) Close() error { return os.Remove(string(r)) }

// hurried lets an instrument settle in a twentieth of its time.
type hurried struct {
	clock.Wall
	since time.Time
}

func (h hurried) Now() time.Time { return h.since.Add(20 * time.Since(h.since)) }

// cabledBench is the virtual devices on the wall clock, which the run takes for real ones.
type cabledBench struct {
	modem, cells, gnss *cable
	sets               []string
	radiating          func() bool
}

func newCabledBench(t *testing.T) *cabledBench {
	box, err := cmw500.Start(air.Setup{Clock: hurried{since: time.Now()}}, true)
	testenv.Check(t, err)
	t.Cleanup(box.Close)
	generator, err := smbv.Start(air.SkySetup{Clock: hurried{since: time.Now()}}, true)
	testenv.Check(t, err)
	t.Cleanup(generator.Close)
	listen := testenv.FreeAddr(t)
	phone, err := handset.Start(handset.Config{Clock: clock.Wall{}, LTE: box, Sky: generator, Provisioning: handset.Provisioning{
		IMSI: "001010123456789", PCSCF: listen, Domain: "ims.example.org", IMPU: "sip:user-a@ims.example.org", IMPI: "user-a@ims.example.org",
		ServiceIDs: map[mc.Service]string{mc.MCPTT: "sip:mcptt-user-a@example.org", mc.MCVideo: "sip:mcvideo-user-a@example.org"},
	}})
	testenv.Check(t, err)
	t.Cleanup(phone.Close)

	b := &cabledBench{radiating: func() bool { _, fix := generator.Fix(); return fix || len(box.Cells()) > 0 }}
	var port, cells, gnss string
	b.modem, port = usbCable(t, phone.Port())
	b.cells, cells = lanCable(t, box.Resource())
	b.gnss, gnss = lanCable(t, generator.Resource())
	relay, _ := device(t, '\n', func(string) string { b.modem.mend(); return "1\n" })
	b.sets = []string{
		"ue.at.port=" + port, "cells.driver=cmw500", "cells.resource=" + cells, "gnss.driver=smbv100b", "gnss.resource=" + gnss, "gnss.first_fix=0s",
		"ims.listen=" + listen.String(), "mcx.encrypt_xml=false", "usim.k=" + strings.Repeat("0", 32), "timeouts.at=1s", "timeouts.scpi=1s", "timeouts.response=2s",
		fmt.Sprintf("recovery.power_cycle=env,%s=1,%s,scpi,--resource,%s,CYCLE?", asProgram, os.Args[0], resource(relay)),
	}
	return b
}

func TestNoBenchFaultIsBookedAgainstTheHandset(t *testing.T) {
	head := "title: t\nservice: mcptt\npurposes: {1: p}\nsteps:\n"
	// No report comes, so only a fault of the bench keeps the first case from failing.
	cases := []string{
		testenv.File(t, "a.yaml", "id: a\n"+head+"- start_timer: {name: t, length: 500ms}\n- {step: cut, purposes: [1], expect_location_report: {before: t, only: []}}"),
		testenv.File(t, "b.yaml", "id: b\n"+head+"- {purposes: [1], expect_silence: 10ms}"),
	}
	var all sync.WaitGroup // they mostly wait, so more may run at once than t.Parallel allows
	for name, c := range map[string]struct {
		fault          func(*cabledBench)
		verdicts, told string
	}{
		"no fault":              {func(*cabledBench) {}, "fail pass", "no location report came"},
		"port unplugged":        {func(b *cabledBench) { b.modem.pull() }, "error pass", "the port vanished|recovery: modem reset|recovery: power cycle"},
		"port back at once":     {func(b *cabledBench) { b.modem.pull(); b.modem.mend() }, "error pass", "vanished|recovery: radio off and on"},
		"modem hangs":           {func(b *cabledBench) { b.modem.stall() }, "error pass", "no final result|recovery: modem reset|recovery: power cycle"},
		"cells drop":            {func(b *cabledBench) { b.cells.pull() }, "error pass", "CELL:STATe|setting up the instruments again"},
		"cells stall":           {func(b *cabledBench) { b.cells.stall() }, "error pass", "CELL:STATe|no answer within 1s"},
		"GNSS drops":            {func(b *cabledBench) { b.gnss.pull() }, "error pass", "BB:GNSS|setting up the instruments again"},
		"GNSS stalls":           {func(b *cabledBench) { b.gnss.stall() }, "error pass", "BB:GNSS|no answer within 1s"},
		"handset gone for good": {func(b *cabledBench) { b.modem.pull() }, "error error", "recovery: power cycle did not work|Stopped: 2 bench errors in a row"},
	} {
		all.Go(func() {
			t.Run(name, func(t *testing.T) {
				b := newCabledBench(t)
				var console testenv.Output
				go func() { // an instrument is back while the recovery waits for it
					select {
					case <-console.Shows("recovery: trying for up to"):
						b.cells.mend()
						b.gnss.mend()
					case <-t.Context().Done():
					}
				}()
				order := bench.Order{File: ipOnly, Sets: append(b.sets, "recovery.max_errors=2"), Plan: bench.Plan{Cases: cases}}
				if c.verdicts == "error error" {
					order.Sets, order.Plan.Repeat = append(order.Sets, "recovery.boot=100ms", "recovery.power_cycle=false"), 9
				}
				dir := t.TempDir()
				_, err := bench.RunPlan(t.Context(), order, meddling(func(s engine.Step) error {
					if s.Label == "cut" {
						c.fault(b)
					}
					return nil
				}), bench.Options{Dir: dir, Console: &console})
				testenv.Check(t, err)
				(&command{t: t, dir: dir}).verdicts(c.verdicts)
				if testenv.Contains(t, console.String(), strings.Split(c.told, "|")...); b.radiating() || t.Failed() {
					t.Errorf("RF on: %v\n%s", b.radiating(), &console)
				}
			})
		})
	}
	all.Wait()
}
