package instruments

import (
	"testing"

	"mcxbench/internal/testenv"
)

func TestResources(t *testing.T) {
	for resource, want := range map[string]endpoint{
		"TCPIP::192.0.2.1::5025::SOCKET":                   {overSocket, "192.0.2.1", 5025, ""},
		"tcpip0::cmw.example::5025::socket":                {overSocket, "cmw.example", 5025, ""},
		"TCPIP::[2001:db8::1]::5025::SOCKET":               {overSocket, "2001:db8::1", 5025, ""},
		"TCPIP::192.0.2.1::hislip0::INSTR":                 {overHiSLIP, "192.0.2.1", 4880, "hislip0"},
		"TCPIP12::cmw.example::HiSLIP1":                    {overHiSLIP, "cmw.example", 4880, "hislip1"},
		"TCPIP::[fe80::1%eth0]::hislip0,4881::instr":       {overHiSLIP, "fe80::1%eth0", 4881, "hislip0"},
		"TCPIP::192.0.2.1":                                 {overVXI11, "192.0.2.1", 0, "inst0"},
		"TCPIP0::192.0.2.1::INSTR":                         {overVXI11, "192.0.2.1", 0, "inst0"},
		"TCPIP::[2001:db8::1]::INST1":                      {overVXI11, "2001:db8::1", 0, "inst1"},
		"TCPIP::192.0.2.1,1024::inst0::INSTR":              {overVXI11, "192.0.2.1", 1024, "inst0"},
		"TCPIP::gateway.example::GPIB0,20::INSTR":          {overVXI11, "gateway.example", 0, "gpib0,20"},
		"TCPIP::gateway.example::gpib,20,1":                {overVXI11, "gateway.example", 0, "gpib,20,1"},
		"TCPIP::gateway.example::COM1,488::INSTR":          {overVXI11, "gateway.example", 0, "COM1,488"},
		"TCPIP::gateway.example::usb0[2391::1031::MY1::0]": {overVXI11, "gateway.example", 0, "usb0[2391::1031::MY1::0]"},
	} {
		if got, err := parseResource(resource + " "); err != nil || got != want {
			t.Errorf("%s: got %v, %v; want %v", resource, got, err, want)
		}
	}
	for resource, want := range map[string]string{
		"TCPIP::192.0.2.1::70000::SOCKET":    "1 to 65535",
		"TCPIP::192.0.2.1::hislip0,0::INSTR": "1 to 65535",
		"TCPIP::192.0.2.1,4880::hislip0":     "follows the device",
		"TCPIP::192.0.2.1::5025":             "a raw socket is written",
		"TCPIP::192.0.2.1::5025::INSTR":      "a raw socket is written",
		"TCPIP::192.0.2.1::SOCKET":           "a raw socket is written",
		"TCPIP::fe80::1::INSTR":              "goes in brackets",
		"TCPIP::[cmw.example]::INSTR":        "only an IPv6 address",
		"TCPIP::192.0.2.1::hislip0,x":        "want TCPIP::",
		"GPIB0::20::INSTR":                   "want TCPIP::",
		"":                                   "want TCPIP::",
	} {
		testenv.Fails(t, CheckResource(resource), "not a VISA resource", want)
	}
}
