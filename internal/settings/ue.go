package settings

import (
	"net"
	"strings"
)

// UE is the handset under test.
type UE struct {
	AT struct {
		Port string `key:"port"`
		Baud int    `key:"baud" min:"300" max:"12000000"`
	} `key:"at"`
	MMI struct {
		Driver string `key:"driver" choices:"none,prompt,virtual"`
	} `key:"mmi"`
	Model    string `key:"model"`
	Firmware string `key:"firmware"`
}

func defaultUE() (ue UE) {
	ue.AT.Port, ue.AT.Baud = Virtual, 115200
	return ue
}

func (s *Settings) ueRules() []rule {
	virtual := s.UE.AT.Port == Virtual
	address, overTCP := strings.CutPrefix(s.UE.AT.Port, "tcp://")
	_, _, addressErr := net.SplitHostPort(address)
	return []rule{
		{s.UE.AT.Port == "", "ue.at.port", "give a serial device, tcp://host:port, none or virtual"},
		{overTCP && addressErr != nil, "ue.at.port", "a serial server is written tcp://host:port"},
		{s.UE.MMI.Driver == Virtual && !virtual, "ue.mmi.driver", "the virtual MMI works only on the virtual handset; use prompt or none"},
	}
}
