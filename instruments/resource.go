package instruments

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
)

type protocol string

const (
	overSocket protocol = "raw sockets"
	overHiSLIP protocol = "HiSLIP"
	overVXI11  protocol = "VXI-11"
)

const maxResource = 512

// endpoint is what a VISA resource string names.
type endpoint struct {
	protocol protocol
	host     string
	port     uint16 // 0 has VXI-11 ask the port mapper
	device   string
}

var (
	tcpipResource = regexp.MustCompile(`(?i)^TCPIP\d*::(?:\[([^\]]+)\]|([\w.-]+))(?:,(\d+))?(?:::(.*))?$`)
	socketPort    = regexp.MustCompile(`(?i)^(\d+)::SOCKET$`)
	hislipDevice  = regexp.MustCompile(`(?i)^(hislip\w*)(?:,(\d+))?$`)
	// A gateway's devices are gpib0,5 or gpib0,5,2, and usb0[2391::1031::MY44::0].
	vxi11Device = regexp.MustCompile(`(?i)^([a-z][\w-]*(?:,\w+){0,2})(\[[\w:.-]+\])?$`)
	usualDevice = regexp.MustCompile(`(?i)^(inst|gpib|hislip)[\d,]*$`)
	instrSuffix = regexp.MustCompile(`(?i)(^|::)INSTR$`)
)

// CheckResource refuses a VISA resource string that Open could not use.
func CheckResource(resource string) error {
	_, err := parseResource(resource)
	return err
}

func parseResource(resource string) (endpoint, error) {
	refuse := func(why string) (endpoint, error) {
		return endpoint{}, fmt.Errorf("%.100q is not a VISA resource that works here: %s", resource, why)
	}
	const forms = "want TCPIP::host::port::SOCKET, TCPIP::host::hislip0::INSTR or TCPIP::host::inst0::INSTR"
	m := tcpipResource.FindStringSubmatch(strings.TrimSpace(resource))
	if m == nil || len(resource) > maxResource {
		return refuse(forms)
	}
	if address, err := netip.ParseAddr(m[1]); m[1] != "" && (err != nil || !address.Is6()) {
		return refuse("only an IPv6 address goes in brackets")
	}
	e, port, rest := endpoint{host: m[1] + m[2]}, m[3], m[4]
	device := cmp.Or(instrSuffix.ReplaceAllString(rest, ""), "inst0")
	switch socket, hislip := socketPort.FindStringSubmatch(rest), hislipDevice.FindStringSubmatch(device); {
	case socket != nil && port == "":
		e.protocol, port = overSocket, socket[1]
	case hislip != nil && port == "":
		e.protocol, e.device, port = overHiSLIP, hislip[1], cmp.Or(hislip[2], "4880")
	case hislip != nil:
		return refuse("the port of HiSLIP follows the device, as in TCPIP::host::hislip0,4880::INSTR")
	case strings.EqualFold(device, "SOCKET"), device[0] >= '0' && device[0] <= '9':
		return refuse("a raw socket is written TCPIP::host::5025::SOCKET, and an IPv6 address goes in brackets")
	case vxi11Device.MatchString(device) && !strings.HasPrefix(strings.ToLower(device), "hislip"):
		e.protocol, e.device = overVXI11, device
	default:
		return refuse(forms)
	}
	// VISA ignores letter case, and instruments may not. Other names, such as a gateway's COM1, stay as written.
	if usualDevice.MatchString(e.device) {
		e.device = strings.ToLower(e.device)
	}
	if port != "" {
		n, err := strconv.ParseUint(port, 10, 16)
		if err != nil || n == 0 {
			return refuse("a port is 1 to 65535")
		}
		e.port = uint16(n)
	}
	return e, nil
}

// dialer connects to a port of the instrument.
type dialer func(ctx context.Context, port uint16) (net.Conn, error)

func (e endpoint) dialTCP(ctx context.Context, port uint16) (net.Conn, error) {
	return new(net.Dialer).DialContext(ctx, "tcp", net.JoinHostPort(e.host, strconv.Itoa(int(port))))
}

func (e endpoint) open(ctx context.Context, dial dialer) (t transport, err error) {
	switch e.protocol {
	case overHiSLIP:
		t, err = openHiSLIP(ctx, dial, e)
	case overVXI11:
		t, err = openVXI11(ctx, dial, e)
	default:
		t, err = openSocket(ctx, dial, e)
	}
	if err != nil {
		return nil, fmt.Errorf("%w; check that the instrument is on, its address, and that remote control over %s is enabled", err, e.protocol)
	}
	return t, nil
}
