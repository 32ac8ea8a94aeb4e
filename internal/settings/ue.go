package settings

import (
	"cmp"
	"net"
	"os"
	"strings"
	"time"

	"mcxbench/internal/mmi"
)

// UE is the handset under test.
type UE struct {
	AT struct {
		Port string `key:"port" is:"public"`
		Baud int    `key:"baud" is:"public" min:"300" max:"12000000"`
	} `key:"at"`
	MMI      MMI    `key:"mmi"`
	Quirks   Quirks `key:"quirks"`
	Model    string `key:"model" is:"public"`
	Firmware string `key:"firmware" is:"public"`
}

// Quirks are a handset's own AT commands for what the standard ones do not do on it.
type Quirks struct {
	Setup         mmi.ATCommand `key:"setup" is:"public"`
	RadioOn       mmi.ATCommand `key:"radio_on" is:"public"`
	RadioOff      mmi.ATCommand `key:"radio_off" is:"public"`
	Reset         mmi.ATCommand `key:"reset" is:"public"`
	ResetLocation mmi.ATCommand `key:"reset_location" is:"public"`
}

// Deviations lists those that are set.
func (q Quirks) Deviations() (list []string) {
	for _, quirk := range []struct {
		key     string
		command mmi.ATCommand
		does    string
	}{
		{"setup", q.Setup, "sent whenever the port opens"},
		{"radio_on", q.RadioOn, "in place of AT+CFUN=1"},
		{"radio_off", q.RadioOff, "in place of AT+CFUN=4"},
		{"reset", q.Reset, "in place of AT+CFUN=1,1"},
		{"reset_location", q.ResetLocation, "in place of AT+CUTCR"},
	} {
		if quirk.command != "" {
			list = append(list, "ue.quirks."+quirk.key+"="+string(quirk.command)+": "+quirk.does)
		}
	}
	return list
}

// MMI is who does what a case asks of the user.
type MMI struct {
	Driver   string        `key:"driver" is:"public" choices:"none,prompt,virtual,exec,at,android"`
	Patience time.Duration `key:"patience" is:"public" min:"0s" max:"10m"`
	Exec     struct {
		Actions mmi.ByAction[mmi.Program] `key:"actions" is:"secret"`
		Checks  mmi.ByCheck[mmi.Program]  `key:"checks" is:"secret"`

		BeforeCase mmi.Program `key:"before_case" is:"secret"`
		AfterCase  mmi.Program `key:"after_case" is:"secret"`
		OnFailure  mmi.Program `key:"on_failure" is:"secret"`
		Dir        string      `key:"dir" is:"public"`
	} `key:"exec"`
	Android AndroidPhone `key:"android"`
	AT      struct {
		Actions mmi.ByAction[mmi.ATCommand] `key:"actions" is:"public"`
		Checks  mmi.ByCheck[mmi.ATQuery]    `key:"checks" is:"public"`
	} `key:"at"`
}

func defaultUE() (ue UE) {
	ue.AT.Port, ue.AT.Baud, ue.MMI.Patience = Virtual, 115200, 5*time.Second
	return ue
}

func (s *Settings) ueRules() []rule {
	virtual := s.UE.AT.Port == Virtual
	address, overTCP := strings.CutPrefix(s.UE.AT.Port, "tcp://")
	_, _, addressErr := net.SplitHostPort(address)
	m := s.UE.MMI
	hasHook := m.Exec.BeforeCase != nil || m.Exec.AfterCase != nil || m.Exec.OnFailure != nil
	dir, dirErr := os.Stat(cmp.Or(m.Exec.Dir, "."))
	return append([]rule{
		{s.UE.AT.Port == "", "ue.at.port", "give a serial device, tcp://host:port, none or virtual"},
		{overTCP && addressErr != nil, "ue.at.port", "a serial server is written tcp://host:port"},
		{s.UE.MMI.Driver == Virtual && !virtual, "ue.mmi.driver",
			"the virtual MMI works only on the virtual handset; use android, exec, at, prompt or none"},
		{s.UE.Quirks != Quirks{} && s.UE.AT.Port == None, "ue.at.port", "ue.quirks are AT commands, so they need a port"},
		{m.Driver == "exec" && len(m.Exec.Actions)+len(m.Exec.Checks) == 0 && !hasHook, "ue.mmi.driver",
			"exec needs commands under ue.mmi.exec.actions or ue.mmi.exec.checks"},
		{m.Driver == "at" && len(m.AT.Actions)+len(m.AT.Checks) == 0, "ue.mmi.driver", "at needs commands under ue.mmi.at.actions or ue.mmi.at.checks"},
		{m.Driver == "at" && s.UE.AT.Port == None, "ue.mmi.driver", "at needs the handset's port, and ue.at.port is none"},
		{m.Driver == "exec" && (dirErr != nil || !dir.IsDir()), "ue.mmi.exec.dir", "there is no folder " + m.Exec.Dir},
	}, s.androidRules()...)
}
