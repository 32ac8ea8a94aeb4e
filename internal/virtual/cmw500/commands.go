package cmw500

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	scpi "mcxbench/internal/virtual/scpiserver"
)

const (
	firstBearer = 5
	defaultAPN  = "cmw500.rohde-schwarz.com"
	// searchOff stands for an SIntraSearch that is not sent.
	searchOff = -1
)

type cellSettings struct {
	duplex, bandwidth, mncDigits      string
	band, earfcn                      int
	pci, eci, tac, mcc, mnc           int
	level, inputLoss, outputLoss      float64
	authentication, nas, as, milenage bool
	integrity, connectionType, imsi   string
	k, opc                            [16]byte
	keepRRC                           bool
	inactivity                        int
	intraSearch, rxLevMin             int
	featureSupport                    bool
	imsVoice                          string
}

var resetValues = cellSettings{
	duplex: "FDD", bandwidth: "B100", mncDigits: "TWO", band: 1, earfcn: 300, eci: 0x100, tac: 1, mcc: 1, mnc: 1, level: -85,
	authentication: true, nas: true, as: true, integrity: "S3G", connectionType: "TEST", keepRRC: true, inactivity: 5,
	intraSearch: 32, rxLevMin: -132, imsVoice: "NSUP",
	k: [16]byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
}

// downlinkChannels are from TS 36.101 table 5.7.3-1. In a band that is not listed any channel is taken.
var downlinkChannels = map[int][2]float64{
	1: {0, 599}, 2: {600, 1199}, 3: {1200, 1949}, 4: {1950, 2399}, 5: {2400, 2649}, 7: {2750, 3449},
	8: {3450, 3799}, 12: {5010, 5179}, 13: {5180, 5279}, 14: {5280, 5379}, 20: {6150, 6449},
	28: {9210, 9659}, 38: {37750, 38249}, 40: {38650, 39649}, 41: {39650, 41589},
}

var resourceBlocks = map[string]float64{"B014": 6, "B030": 15, "B050": 25, "B100": 50, "B150": 75, "B200": 100}

func (in *instance) commands(sign string) []scpi.Command {
	conf := "CONFigure:" + sign
	flag := func(header string, v *bool) scpi.Command { return scpi.Bool(header, v, "ON", "OFF") }
	status := func(header string, query func() string) scpi.Command {
		return scpi.Command{Header: header, Query: func() string { in.update(); return query() }}
	}
	refresh := func() error { in.update(); return nil }
	// The manual does not say what needs the cell off. Demanding it for all of these is the safe reading.
	off := func() error {
		if in.update(); in.on {
			return scpi.ErrConflict
		}
		return nil
	}
	commands := []scpi.Command{
		{Header: "ROUTe:" + sign + ":SCENario:SCELl:FLEXible", Set: func(args []string) error { return scpi.Count(args, 5) }},
		scpi.Enum(conf+"[:PCC]:DMODe", &in.duplex, "FDD", "TDD"),
		scpi.Value(conf+"[:PCC]:BAND", &in.band, in.parseBand, func(n int) string { return "OB" + strconv.Itoa(n) }).Then(func() {
			channels := in.channels()
			in.earfcn = int(channels[0]+channels[1]+1) / 2
		}),
		scpi.Value(conf+":RFSettings[:PCC]:CHANnel:DL", &in.earfcn, func(arg string) (int, error) {
			n, err := scpi.ParseNumber(arg, in.channels()[0], in.channels()[1])
			return int(n), err
		}, strconv.Itoa),
		scpi.Enum(conf+":CELL:BANDwidth[:PCC]:DL", &in.bandwidth, "B014", "B030", "B050", "B100", "B150", "B200"),
		scpi.Integer(conf+":CELL[:PCC]:PCID", &in.pci, 0, 503),
		{Header: conf + ":CELL[:PCC]:CID:EUTRan", Set: scpi.Integer("", &in.eci, 0, 1<<28-1).Set, Query: func() string { return fmt.Sprintf("#B%028b", in.eci) }},
		scpi.Integer(conf+":CELL:TAC", &in.tac, 0, 65535),
		scpi.Integer(conf+":CELL:MCC", &in.mcc, 0, 999),
		scpi.Enum(conf+":CELL:MNC:DIGits", &in.mncDigits, "TWO", "THRee"),
		scpi.Integer(conf+":CELL:MNC", &in.mnc, 0, 999),
		flag(conf+":CELL:SECurity:AUTHenticat", &in.authentication),
		flag(conf+":CELL:SECurity:NAS", &in.nas),
		flag(conf+":CELL:SECurity:AS", &in.as),
		flag(conf+":CELL:SECurity:MILenage", &in.milenage),
		scpi.Enum(conf+":CELL:SECurity:IALGorithm", &in.integrity, "NULL", "S3G"),
		scpi.Value(conf+":CELL:SECurity:SKEY", &in.k, parseKey, formatKey),
		scpi.Value(conf+":CELL:SECurity:OPC", &in.opc, parseKey, formatKey),
		scpi.String(conf+":CELL:UEIDentity:IMSI", &in.imsi),
		scpi.Enum(conf+":CONNection:CTYPe", &in.connectionType, "TESTmode", "DAPPlication"),
		flag(conf+":CELL:NAS:EPSNetwork", &in.featureSupport),
		scpi.Enum(conf+":CELL:NAS:IMSVops", &in.imsVoice, "NSUPported", "SUPPorted"),
		scpi.Value(conf+":CELL:RESelection:SEARch:INTRasearch", &in.intraSearch, parseSearch, formatSearch).If(in.needKS510),
		scpi.Integer(conf+":CELL:RESelection:QUALity:RXLevmin", &in.rxLevMin, -140, -44).If(in.needKS510),
	}
	for i, c := range commands {
		commands[i] = c.If(off)
	}
	return append(commands,
		scpi.Command{Header: "SOURce:" + sign + ":CELL:STATe", Set: in.switchCell, Query: flag("", &in.on).Query},
		status("SOURce:"+sign+":CELL:STATe:ALL", in.cellState),
		scpi.Value(conf+":DL[:PCC]:RSEPre:LEVel", &in.level, in.parseLevel, scpi.Exponent),
		scpi.Number(conf+":RFSettings[:PCC]:EATTenuation:INPut", &in.inputLoss, -50, 90),
		scpi.Number(conf+":RFSettings[:PCC]:EATTenuation:OUTPut1", &in.outputLoss, -50, 90),
		flag(conf+":CONNection:KRRC", &in.keepRRC).If(refresh),
		scpi.Integer(conf+":CONNection:RITimer", &in.inactivity, 1, 255).If(refresh).If(in.needKS510),
		status("FETCh:"+sign+":PSWitched:STATe", in.psState),
		status("SENSe:"+sign+":RRCState", in.rrcState),
		status("CATalog:"+sign+":CONNection:DEFBearer", func() string { return catalogue(in.defaultBearers()) }),
		status("SENSe:"+sign+":UESinfo:UEADdress:IPV4", in.addresses),
		status("CATalog:"+sign+":CONNection:DEDBearer", func() string { return catalogue(in.bearers) }),
		scpi.Command{Header: "PREPare:" + sign + ":CONNection:DEDBearer", Set: in.prepareBearer}.If(in.needKS510),
		scpi.String(conf+":CONNection:DEDBearer", &in.selected),
		scpi.Command{Header: "CALL:" + sign + ":PSWitched:ACTion", Set: in.act}.If(refresh),
	)
}

func (in *instance) needKS510() error {
	if !in.box.hasKS510 {
		return scpi.ErrNoOption
	}
	return nil
}

func parseSearch(arg string) (int, error) {
	if strings.EqualFold(arg, "OFF") {
		return searchOff, nil
	}
	dB, err := scpi.ParseNumber(arg, 0, 62)
	return int(dB), err
}

func formatSearch(dB int) string {
	if dB == searchOff {
		return "OFF"
	}
	return strconv.Itoa(dB)
}

func (in *instance) channels() [2]float64 {
	if channels, listed := downlinkChannels[in.band]; listed {
		return channels
	}
	return [2]float64{0, 262143}
}

func (in *instance) parseBand(arg string) (int, error) {
	n, err := strconv.Atoi(strings.TrimPrefix(strings.ToUpper(arg), "OB"))
	fdd, tdd := n >= 1 && n <= 32 || n >= 65 && n <= 71, n >= 33 && n <= 46 || n == 48 || n == 250
	switch {
	case err != nil || !fdd && !tdd:
		return 0, scpi.ErrIllegal
	case tdd != (in.duplex == "TDD"):
		return 0, scpi.ErrConflict
	}
	return n, nil
}

// parseLevel holds the RS EPRE to what an RF COM connector can give.
func (in *instance) parseLevel(arg string) (float64, error) {
	offset := 10*math.Log10(12*resourceBlocks[in.bandwidth]) + in.outputLoss
	return scpi.ParseNumber(arg, -130-offset, -5-15-offset)
}

func parseKey(arg string) (key [16]byte, err error) {
	digits, isHex := strings.CutPrefix(strings.ToUpper(arg), "#H")
	if !isHex || len(digits) > 32 {
		return key, scpi.ErrDataType
	}
	if _, err := hex.Decode(key[:], fmt.Appendf(nil, "%032s", digits)); err != nil {
		return key, scpi.ErrDataType
	}
	return key, nil
}

func formatKey(key [16]byte) string { return fmt.Sprintf("#H%X", key) }

func catalogue(ids []string) string {
	if len(ids) == 0 {
		return "NAV"
	}
	return `"` + strings.Join(ids, `","`) + `"`
}

// defaultBearers has one for each PDN. A handset that names no APN gets the instrument's own, as a profile expects.
func (in *instance) defaultBearers() (ids []string) {
	if !in.attached {
		return nil
	}
	if len(in.box.pdns) == 0 || in.box.isSetUpByHand {
		return []string{fmt.Sprintf("%d (%s)", firstBearer, defaultAPN)}
	}
	for i, pdn := range in.box.pdns {
		ids = append(ids, fmt.Sprintf("%d (%s)", firstBearer+i, cmp.Or(pdn.APN, defaultAPN)))
	}
	return ids
}

func (in *instance) addresses() string {
	var addresses []string
	for _, pdn := range in.box.pdns {
		if in.attached && pdn.Address.Is4() {
			addresses = append(addresses, pdn.Address.String())
		}
	}
	return catalogue(addresses)
}

func (in *instance) prepareBearer(args []string) error {
	if err := scpi.Count(args, 4); err != nil {
		return err
	}
	id, _ := scpi.ParseString(args[0])
	linked := slices.Index(in.defaultBearers(), id)
	if linked < 0 {
		return scpi.ErrIllegal
	}
	for _, port := range args[2:] {
		if _, err := scpi.ParseNumber(port, 1, 65535); err != nil {
			return err
		}
	}
	profile, err := scpi.ParseEnum(args[1], "VOICe", "VIDeo", "DRAM", "DRUM")
	in.prepared = fmt.Sprintf("%d, %s", firstBearer+linked, profileNames[profile])
	return err
}

// profileNames are those that the catalogue of dedicated bearers has for the short forms.
var profileNames = map[string]string{"VOIC": "Voice", "VID": "Video", "DRAM": "Data AM", "DRUM": "Data UM"}
