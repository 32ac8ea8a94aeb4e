// Package md8475 is a virtual Anritsu MD8475B with a running simulation. Its commands are flat
// keywords on a raw socket, not SCPI, and it knows only those that are documented for it.
package md8475

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"mcxbench/internal/virtual/air"
)

// maxLine is the limit of a command line; a longer one ends the connection.
const maxLine = 4096

// refused is the answer to ERROR? after a bad command. Only the meaning of 0 is documented.
const refused = 1

// values are the patterns of the settings of a BTS.
var values = map[string]*regexp.Regexp{
	"BAND":         regexp.MustCompile(`^[1-9]\d{0,2}$`),
	"DLCHAN":       regexp.MustCompile(`^\d{1,6}$`),
	"BANDWIDTH":    regexp.MustCompile(`^(1\.4|3|5|10|15|20)MHz$`),
	"PHYCELLID":    regexp.MustCompile(`^([1-4]?\d?\d|50[0-3])$`),
	"MCC":          regexp.MustCompile(`^\d{3}$`),
	"MNC":          regexp.MustCompile(`^\d{2,3}$`),
	"OUTOFSERVICE": regexp.MustCompile(`^(IN|OUT)$`),
}

var perBTS = regexp.MustCompile(`^([A-Z_]+)(?:\? *| ([^,]+),)BTS([1-5])$`)

// Instrument is the virtual MD8475B.
type Instrument struct {
	*air.Site
	listener net.Listener
	stop     context.CancelFunc
	running  sync.WaitGroup

	mu        sync.Mutex
	settings  map[setting]string
	lastError int
}

type setting struct {
	keyword string
	station *air.Station
}

// Start serves an MD8475B whose BTS1, BTS2 and so on are the cells of the setup.
func Start(setup air.Setup) (*Instrument, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	life, stop := context.WithCancel(context.Background())
	box := &Instrument{listener: listener, stop: stop, settings: map[setting]string{}}
	box.Site = air.NewSite(setup, &box.mu)
	box.running.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			box.running.Go(func() {
				defer context.AfterFunc(life, func() { _ = conn.Close() })()
				box.serve(conn)
				_ = conn.Close()
			})
		}
	})
	return box, nil
}

// Resource is the instrument's VISA resource string.
func (box *Instrument) Resource() string {
	return "TCPIP::" + strings.Replace(box.listener.Addr().String(), ":", "::", 1) + "::SOCKET"
}

// Close stops the instrument and ends its connections.
func (box *Instrument) Close() {
	_ = box.listener.Close()
	box.stop()
	box.running.Wait()
}

func (box *Instrument) serve(conn net.Conn) {
	lines := bufio.NewScanner(conn)
	lines.Buffer(nil, maxLine)
	for lines.Scan() {
		for command := range strings.SplitSeq(lines.Text(), ";") {
			if answer := box.execute(strings.TrimSpace(command)); answer != "" {
				_, _ = fmt.Fprintln(conn, answer)
			}
		}
	}
}

func (box *Instrument) execute(command string) (answer string) {
	box.mu.Lock()
	defer box.mu.Unlock()
	lastError := box.lastError
	box.lastError = 0
	switch command {
	case "ERROR?":
		return strconv.Itoa(lastError)
	case "*IDN?":
		return "ANRITSU,MD8475B,virtual,mcxbench"
	case "STAT?":
		return "RUNNING"
	}
	m := perBTS.FindStringSubmatch(command)
	if m == nil || int(m[3][0]-'1') >= len(box.Stations) {
		box.lastError = refused
		return ""
	}
	s, value := setting{m[1], box.Stations[m[3][0]-'1']}, m[2]
	switch pattern := values[s.keyword]; {
	case s.keyword == "CALLSTAT" && value == "":
		return callState(s.station)
	case s.keyword == "OUTOFSERVICE" && value == "":
		return map[bool]string{true: "IN", false: "OUT"}[s.station.On()]
	case pattern != nil && value == "":
		return box.settings[s]
	case pattern != nil && pattern.MatchString(value):
		box.set(s, value)
	default:
		box.lastError = refused
	}
	return ""
}

func (box *Instrument) set(s setting, value string) {
	switch box.settings[s] = value; s.keyword {
	case "MCC":
		s.station.MCC = value
	case "MNC":
		s.station.MNC = value
	case "OUTOFSERVICE":
		s.station.Switch(value == "IN")
	}
}

func callState(station *air.Station) string {
	switch {
	case station.HasConnection():
		return "NONE,COMMUNICATION"
	case station.HasHandset():
		return "IDLE,NONE"
	}
	return "POWEROFF,NONE"
}
