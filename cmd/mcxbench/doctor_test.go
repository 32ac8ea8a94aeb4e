package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"net"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/clock"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/virtual/cmw500"
	"mcxbench/internal/virtual/smbv"
)

func startDoctor(t *testing.T, sets string, args ...string) *command {
	args = append([]string{"doctor", "--out", filepath.Join(t.TempDir(), "not", "yet"), "mcvideo/6.9.*"}, args...)
	for set := range strings.FieldsSeq(sets) {
		args = append(args, "--set", set)
	}
	return start(t, args...)
}

// onLoopback serves each connection with talk, and returns the port.
func onLoopback(t *testing.T, talk func(net.Conn)) int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testenv.Check(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() {
				talk(conn)
				_ = conn.Close()
			}()
		}
	}()
	return listener.Addr().(*net.TCPAddr).Port
}

// withOptions stands before a virtual instrument: it answers *OPT?, and logs the rest and each new connection.
func withOptions(t *testing.T, resource, options string, log io.Writer) string {
	parts := strings.Split(resource, "::")
	return fmt.Sprintf("TCPIP::127.0.0.1::%d::SOCKET", onLoopback(t, func(conn net.Conn) {
		_, _ = fmt.Fprintln(log, "connected")
		instrument, err := net.Dial("tcp", parts[1]+":"+parts[2])
		if err != nil {
			return
		}
		defer func() { _ = instrument.Close() }()
		go func() { _, _ = io.Copy(conn, instrument) }()
		for lines := bufio.NewScanner(conn); lines.Scan(); {
			if lines.Text() == "*OPT?" {
				_, _ = fmt.Fprintln(conn, options)
			} else {
				_, _ = fmt.Fprintln(io.MultiWriter(log, instrument), lines.Text())
			}
		}
	}))
}

func TestDoctorTriesInstrumentsWithRFOff(t *testing.T) {
	box, err := cmw500.Start(air.Setup{Clock: clock.Wall{}}, true)
	testenv.Check(t, err)
	defer box.Close()
	generator, err := smbv.Start(air.SkySetup{Clock: clock.Wall{}}, true)
	testenv.Check(t, err)
	defer generator.Close()
	var log testenv.Output
	sets := "ue.at.port=none ims.listen=127.0.0.1:0 cells.driver=cmw500 gnss.driver=smbv100b cells.resource=" + withOptions(t, box.Resource(), "KS500,KS5100", &log) +
		" gnss.resource=" + withOptions(t, generator.Resource(), "SMBVB-B103,SMBVB-K44", &log)
	startDoctor(t, sets, "--config", ipOnly).ends(0, "takes the settings of the cells", "does not list option KS510", "it has option K44", "cannot reach 127.0.0.1",
		"skipped  mcvideo/6.9.2", "1 of 2 cases can run", "Problems: 0. Warnings: 2.")
	testenv.Contains(t, log.String(), "SIGN2:CELL:TAC", "OUTPut1:STATe 0")
	if n := strings.Count(log.String(), "connected\n"); n != 2 {
		t.Errorf("%d connections to two instruments", n)
	}
	if on := regexp.MustCompile(`(CELL|OUTPut1):STATe (ON|1)`).FindString(log.String()); on != "" {
		t.Errorf("it sent %s", on)
	}
	startDoctor(t, sets+" cells.level=-31", "--config", ipOnly).ends(3, "Cell 1 cannot be set up", "-222")

	config, err := bench.LoadConfig(ipOnly, strings.Fields(sets)...)
	testenv.Check(t, err)
	release, err := bench.Lock(config, "a test")
	testenv.Check(t, err)
	defer release()
	before := log.String()
	if startDoctor(t, sets, "--config", ipOnly).ends(3, "in use", "a test"); log.String() != before {
		t.Error("it touched a bench that is in use")
	}
}

func TestDoctorNamesEveryProblem(t *testing.T) {
	taken := onLoopback(t, func(net.Conn) {})
	nowhere := testenv.FreeAddr(t)
	startDoctor(t, fmt.Sprintf("ims.listen=127.0.0.1:%d ue.at.port=%s cells.driver=cmw500 cells.resource=TCPIP::127.0.0.1::%d::SOCKET influx.url=http://%s influx.bucket=b recovery.power_cycle=./no-relay",
		taken, filepath.Join(t.TempDir(), "ttyUSB9"), nowhere.Port(), nowhere), "--config", ipOnly, "--out", filepath.Join(testenv.File(t, "file", ""), "runs")).
		ends(3, "PROBLEM  listeners", "PROBLEM  handset", "check the cable", "PROBLEM  cells", "PROBLEM  InfluxDB", "PROBLEM  recovery", "PROBLEM  results", "Problems: 6.")
	t.Setenv("PATH", t.TempDir())
	startDoctor(t, "ims.listen=127.0.0.1:0", "--config", "../../configs/adb.yaml", "mcvideo/6.1.1.1").ends(3, `PROBLEM  phone      exec: "adb"`, "ue.mmi.android.adb", "can run  mcvideo/6.1.1.1")
}

func TestDoctorNamesChecksThatNobodyCanMake(t *testing.T) {
	file := testenv.File(t, "c.yaml", goodCase+"- user_check: {text: 'Blue?'}\n- user_check: registered\n- user_check: registered")
	startDoctor(t, "", file).ends(0, "VIRTUAL handset", `nobody can check "Blue?" (`, "2 of 3 cases can run")
	startDoctor(t, "ue.mmi.driver=none", file).ends(0, `nobody can check "Blue?", registered (`)
	startDoctor(t, "ue.mmi.driver=prompt", file).ends(0, "somebody must stay", "3 of 3 cases can run")
}

func TestDoctorReadsTheSIM(t *testing.T) {
	for _, c := range []struct {
		pin, radio, imsi, want string
		status                 int
	}{
		{"+CPIN: READY\r\nOK", "1", "001010000000001", "ok       SIM", 0},
		{"+CPIN: READY\r\nOK", "1", "001010000000002", "usim.imsi is 001010000000001", 3},
		{"+CPIN: SIM PIN\r\nOK", "1", "", "wants its SIM PIN", 3},
		{"+CPIN: NOT READY\r\nOK", "1", "", "the card is not ready: it is still starting", 3},
		{"+CPIN: NOT READY\r\nOK", "0", "", "send AT+CFUN=1", 0},
		{"+CPIN: \"ph-net pin\"\r\nOK", "0", "", "locked to another network", 3},
		{"+CPIN: BLOCKED\r\nOK", "1", "", `state as "BLOCKED", which is not READY`, 3},
		{"+CME ERROR: 10", "1", "", "SIM not inserted", 3},
		{"+CME ERROR: 13", "0", "", "send AT+CFUN=1", 0},
	} {
		port := onLoopback(t, func(conn net.Conn) {
			answers := map[string]string{"AT+CPIN?\r": c.pin, "AT+CFUN?\r": "+CFUN: " + c.radio + "\r\nOK", "AT+CIMI\r": c.imsi + "\r\nOK"}
			in := bufio.NewReader(conn)
			for line, err := in.ReadString('\r'); err == nil; line, err = in.ReadString('\r') {
				_, _ = fmt.Fprintf(conn, "\r\n%s\r\n", cmp.Or(answers[line], "OK"))
			}
		})
		startDoctor(t, fmt.Sprint("ims.listen=127.0.0.1:0 usim.imsi=001010000000001 ue.at.port=tcp://127.0.0.1:", port), "--config", ipOnly).ends(c.status, c.want)
	}
	startDoctor(t, "usim.imsi=262010000000001").ends(0, "would be roaming")
}

func TestDoctorWarnsOfADiskTooSmallForThePlan(t *testing.T) {
	dir := t.TempDir()
	free, err := freeSpace(dir)
	testenv.Check(t, err)
	fit := int(free / roomPerAttempt)
	for attempts, want := range map[int]bench.Health{fit / 2: bench.Healthy, 2 * fit: bench.Warning} {
		if got := checkFolder(filepath.Join(dir, "runs"), attempts); got.Health != want {
			t.Errorf("%d attempts in %d bytes: %v", attempts, free, got)
		}
	}

	out, err := exec.Command(testenv.Program(t, "df", "coreutils"), "-Pk", dir).Output()
	testenv.Check(t, err)
	columns := strings.Fields(strings.Split(string(out), "\n")[1])
	if kib, _ := strconv.ParseUint(columns[3], 10, 64); kib<<10 < free/2 || kib<<10 > 2*free { // others write meanwhile
		t.Errorf("%d bytes are free, but df says:\n%s", free, out)
	}
}

func TestDoctorTimesAPlanAndTriesTheStore(t *testing.T) {
	short := testenv.File(t, "c.yaml", goodCase+"- wait: 29m\n")
	plan := testenv.File(t, "plan.yaml", fmt.Sprintf("cases: ['%s']\nrepeat: 12", short))
	start(t, "doctor", "--out", t.TempDir(), "--plan", plan, "--set", "gnss.first_fix=1m").ends(0, "in about 29 min a round and 5.8 h for 12 rounds")
	start(t, "doctor", "--out", t.TempDir(), "mcvideo/6.9.1", "--set", "gnss.first_fix=9m").ends(0, "in about 10 min")

	db := testenv.StartInflux(t, "t0ken")
	store := "influx.url=" + db.URL + " influx.bucket=bench influx.token=t0ken"
	startDoctor(t, store).ends(0, "ok       InfluxDB")
	startDoctor(t, store+" influx.bucket=other").ends(3, "PROBLEM  InfluxDB")
	if out := startDoctor(t, store+" influx.token=wr0ng").ends(3, "PROBLEM  InfluxDB").stdout.String(); strings.Contains(out, "wr0ng") {
		t.Errorf("the token shows:\n%s", out)
	}
	if rows := db.Query("SHOW SERIES"); len(rows) > 0 {
		t.Errorf("it left %s", rows)
	}
}
