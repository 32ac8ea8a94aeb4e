package handset

import (
	"fmt"
	"strconv"
	"strings"

	"mcxbench/internal/virtual/air"
)

type modemState struct {
	echo        bool
	cmee, cereg int
	numericPLMN bool
	testMode    bool
}

// The +CME ERROR numbers that the handset uses (TS 27.007 9.2.1).
const (
	notAllowed   = 3
	notSupported = 4
)

// command answers one line from the AT port.
func (h *Handset) command(line string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.modem.echo {
		h.port.write(line + "\r")
	}
	command, isAT := strings.CutPrefix(strings.ToUpper(line), "AT")
	if !isAT {
		return
	}
	answer, known := h.query(command)
	cme := 0
	if known {
		h.port.send(answer)
	} else {
		cme = h.set(command)
	}
	switch {
	case cme == 0:
		h.port.send("OK")
	case h.modem.cmee == 0:
		h.port.send("ERROR")
	default:
		h.port.send("+CME ERROR: " + strconv.Itoa(cme))
	}
}

func (h *Handset) query(command string) (answer string, known bool) {
	var radio radioState
	level := 4
	if h.session != nil {
		radio, level = h.session.radioState, 1
	}
	cell := radio.serving
	switch {
	case command == "+CGMI":
		return "mcxbench", true
	case command == "+CGMM":
		return "virtual handset", true
	case command == "+CGMR":
		return "virtual", true
	case command == "+CGSN":
		return "001010000000008", true
	case command == "+CIMI":
		return h.config.IMSI, true
	case command == "+CPIN?":
		return "+CPIN: READY", true
	case command == "+CMEE?":
		return fmt.Sprintf("+CMEE: %d", h.modem.cmee), true
	case command == "+CFUN?":
		return fmt.Sprintf("+CFUN: %d", level), true
	case command == "+CEREG?":
		return fmt.Sprintf("+CEREG: %d,%s", h.modem.cereg, h.registration()), true
	case command == "+CATM?" && !h.varies(NoTestCommands):
		if h.modem.testMode {
			return "+CATM: 1,1", true
		}
		return "+CATM: 0", true
	case command == "+COPS?" && cell != nil && h.modem.numericPLMN:
		return fmt.Sprintf(`+COPS: 0,2,"%s%s",7`, cell.MCC, cell.MNC), true
	case command == "+COPS?":
		return "+COPS: 0", true
	case command == "+CESQ" && cell != nil:
		return fmt.Sprintf("+CESQ: 99,99,255,255,20,%d", min(int(cell.Level)+141, 97)), true
	case command == "+CESQ":
		return "+CESQ: 99,99,255,255,255,255", true
	case command == "+CGCONTRDP" && len(radio.pdns) > 0:
		return describePDNs(radio.pdns, parametersLine), true
	case command == "+CGPADDR" && len(radio.pdns) > 0:
		return describePDNs(radio.pdns, addressLine), true
	case command == "+CGPADDR":
		return "+CGPADDR: 1", true
	}
	return "", false
}

// set returns 0, or the number of the error.
func (h *Handset) set(command string) int {
	if h.varies(NoTestCommands) && (strings.HasPrefix(command, "+CATM") || command == "+CUTCR") {
		return notSupported
	}
	digit := func() int { return int(command[len(command)-1] - '0') }
	switch command {
	case "":
	case "E0", "E1":
		h.modem.echo = digit() == 1
	case "+CMEE=0", "+CMEE=1":
		h.modem.cmee = digit()
	case "+CEREG=0", "+CEREG=1", "+CEREG=2":
		h.modem.cereg = digit()
	case "+COPS=3,2":
		h.modem.numericPLMN = true
	case "+CFUN=0", "+CFUN=4":
		h.radioOff()
	case "+CFUN=1":
		h.radioOn()
	case "+CATM=0":
		h.modem.testMode = false
	case "+CATM=1,1":
		if h.varies(TestModeOutOfCoverage) && h.session != nil && h.session.serving != nil {
			return notAllowed
		}
		h.modem.testMode = true
	case "+CUTCR":
		if !h.modem.testMode {
			return notAllowed
		}
		h.forgetFix()
	default:
		return notSupported
	}
	return 0
}

// describePDNs answers a command with a line for each PDN connection.
func describePDNs(pdns []air.PDN, line func(cid int, pdn air.PDN) string) string {
	lines := make([]string, len(pdns))
	for i, pdn := range pdns {
		lines[i] = line(i+1, pdn)
	}
	return strings.Join(lines, "\r\n")
}

func addressLine(cid int, pdn air.PDN) string {
	return fmt.Sprintf(`+CGPADDR: %d,"%s"`, cid, pdn.Address)
}

// parametersLine has no mask, gateway or DNS server, since the virtual networks give none.
func parametersLine(cid int, pdn air.PDN) string {
	line := fmt.Sprintf(`+CGCONTRDP: %d,%d,"%s","%s","","",""`, cid, cid+4, pdn.APN, pdn.Address)
	if pdn.PCSCF.IsValid() {
		line += fmt.Sprintf(`,"%s"`, pdn.PCSCF)
	}
	return line
}

// registration is <stat>[,<tac>,<ci>,<AcT>] of +CEREG.
func (h *Handset) registration() string {
	s := h.session
	switch {
	case s == nil:
		return "0"
	case s.denied:
		return "3"
	case s.serving == nil:
		return "2"
	}
	status := "5"
	if strings.HasPrefix(h.config.IMSI, s.serving.MCC+s.serving.MNC) {
		status = "1"
	}
	if h.modem.cereg < 2 {
		return status
	}
	return fmt.Sprintf(`%s,"%04X","%08X",7`, status, s.serving.TAC, s.serving.ECI)
}
