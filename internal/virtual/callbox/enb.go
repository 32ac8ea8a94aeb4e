package callbox

import (
	"errors"
	"slices"
)

const (
	leastGain = -200
	// cellIDs is how many values cell_id has. It is the low bits of the ECI, ten of them in a short macro eNB.
	cellIDs = 1024
	// firstUE is the enb_ue_id of a handset in the first cell. It is unlike any cell_id.
	firstUE = 2001
)

type cell struct {
	ECGI   ecgi    `json:"ecgi"`
	PCI    int     `json:"n_id_cell"`
	EARFCN int     `json:"dl_earfcn"`
	Blocks int     `json:"n_rb_dl"`
	TAC    uint16  `json:"tac"`
	Gain   float64 `json:"gain"`
	PLMNs  []plmn  `json:"plmn_list"`
}

type ecgi struct {
	PLMN string `json:"plmn"`
	ECI  uint32 `json:"eci"`
}

type plmn struct {
	PLMN     string `json:"plmn"`
	Reserved bool   `json:"reserved"`
}

// connectedUE has no ran_ue_id, which ue_get gives only for NR.
type connectedUE struct {
	ID    int      `json:"enb_ue_id"`
	Cells []ueCell `json:"cells"`
}

type ueCell struct {
	ID int `json:"cell_id"`
}

// resourceBlocks is TS 36.101 table 5.6-1, by MHz.
var resourceBlocks = map[float64]int{1.4: 6, 3: 15, 5: 25, 10: 50, 15: 75, 20: 100}

func (box *Instrument) answerENB(in request, out *reply) (err error) {
	switch in.Message {
	case "config_get":
		if _, err = parameters[heading](in); err == nil {
			out.Cells = box.configuration()
		}
		return err
	case "ue_get":
		if _, err = parameters[heading](in); err == nil {
			out.UEs = box.connected()
		}
		return err
	case "cell_gain":
		return box.setGain(in)
	case "rrc_cnx_release":
		return box.release(in)
	}
	return unknown(in)
}

func (box *Instrument) configuration() map[int]cell {
	cells := map[int]cell{}
	for i, s := range box.Stations {
		c := cell{
			ECGI: ecgi{s.MCC + s.MNC, s.ECI}, PLMNs: []plmn{{PLMN: s.MCC + s.MNC}}, TAC: s.TAC,
			PCI: s.PCI, EARFCN: s.EARFCN, Blocks: resourceBlocks[s.Bandwidth], Gain: leastGain,
		}
		if s.On() {
			c.Gain = s.Level - box.fullLevel
		}
		cells[box.cellIDs[i]] = c
	}
	return cells
}

func (box *Instrument) connected() []ue {
	ues := []ue{}
	for i, s := range box.Stations {
		if s.HasConnection() {
			ues = append(ues, ue{connectedUE: &connectedUE{firstUE + i, []ueCell{{box.cellIDs[i]}}}})
		}
	}
	return ues
}

func (box *Instrument) setGain(in request) error {
	p, err := parameters[struct {
		heading
		Cell *int     `json:"cell_id"`
		Gain *float64 `json:"gain"`
	}](in)
	switch {
	case err != nil:
		return err
	case p.Cell == nil || !slices.Contains(box.cellIDs, *p.Cell):
		return errors.New("want the cell_id of a cell")
	case p.Gain == nil || *p.Gain < leastGain || *p.Gain > 0:
		return errors.New("want a gain from -200 to 0")
	}
	s := box.Stations[slices.Index(box.cellIDs, *p.Cell)]
	s.Level = box.fullLevel + *p.Gain
	s.Switch(*p.Gain > leastGain)
	return nil
}

func (box *Instrument) release(in request) error {
	p, err := parameters[struct {
		heading
		UE int `json:"ran_ue_id"`
	}](in)
	if err != nil {
		return err
	}
	for i, s := range box.Stations {
		if p.UE == firstUE+i && s.HasConnection() {
			s.Release()
			return nil
		}
	}
	return errors.New("want the ran_ue_id of a connected UE")
}
