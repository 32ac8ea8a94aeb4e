package callbox

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"mcxbench/internal/virtual/air"
)

// Bearer is a dedicated bearer, as it was asked for.
type Bearer struct {
	ID      int       `json:"-"`
	APN     string    `json:"apn"`
	Linked  int       `json:"linked_erab_id"`
	QCI     int       `json:"qci"`
	GBR     *bitRates `json:"gbr"`
	Filters []filter  `json:"filters"`
}

type bitRates struct {
	MaximumDown    int `json:"maximum_bitrate_dl"`
	MaximumUp      int `json:"maximum_bitrate_ul"`
	GuaranteedDown int `json:"guaranteed_bitrate_dl"`
	GuaranteedUp   int `json:"guaranteed_bitrate_ul"`
}

type filter struct {
	Direction  string      `json:"direction"`
	ID         *int        `json:"id"`
	Precedence *int        `json:"precedence"`
	Components []component `json:"components"`
}

type component struct {
	Protocol    *uint8   `json:"proto_id"`
	RemotePorts []uint16 `json:"remote_port_range"`
}

// Bearers returns the handset's dedicated bearers, each with the APN of its PDN.
func (box *Instrument) Bearers() []Bearer {
	box.mu.Lock()
	defer box.mu.Unlock()
	return slices.Clone(box.dedicated)
}

func (c component) check() error {
	switch {
	case (c.Protocol == nil) == (c.RemotePorts == nil):
		return errors.New("a component has one property")
	case c.RemotePorts != nil && (len(c.RemotePorts) != 2 || !slices.IsSorted(c.RemotePorts)):
		return errors.New("want a remote_port_range of two ports, the lower first")
	}
	return nil
}

func (f filter) check() (err error) {
	switch {
	case !slices.Contains([]string{"dl", "ul", "both"}, f.Direction):
		return errors.New("want a direction of dl, ul or both")
	case f.ID == nil || *f.ID < 0 || *f.ID > 14:
		return errors.New("want a filter id from 0 to 14")
	case f.Precedence == nil || *f.Precedence < 0 || *f.Precedence > 254 || *f.Precedence == 80:
		return errors.New("want a precedence from 0 to 254, but not 80")
	case len(f.Components) == 0:
		return errors.New("a filter needs components")
	}
	for _, c := range f.Components {
		err = cmp.Or(err, c.check())
	}
	return err
}

// check holds a new bearer to the manual, and to the bearers that the UE has.
func (b Bearer) check(others []Bearer) error {
	guaranteed := b.QCI <= 4 || b.QCI >= 65 && b.QCI <= 67
	switch r := b.GBR; {
	case b.QCI < 1 || b.QCI > 255:
		return errors.New("want a qci from 1 to 255")
	case guaranteed && r == nil: // TS 36.413 8.2.1.4
		return errors.New("this qci needs gbr")
	case r != nil && (r.GuaranteedDown > r.MaximumDown || r.GuaranteedUp > r.MaximumUp):
		return errors.New("a guaranteed bit rate is over its maximum")
	case len(b.Filters) == 0:
		return errors.New("a dedicated bearer needs filters")
	}
	var precedences []int
	for _, bearer := range append(slices.Clone(others), b) {
		for _, f := range bearer.Filters {
			if err := f.check(); err != nil {
				return err
			}
			if slices.Contains(precedences, *f.Precedence) {
				return errors.New("two filters have the same precedence")
			}
			precedences = append(precedences, *f.Precedence)
		}
	}
	return nil
}

func (box *Instrument) activate(in request) (int, error) {
	p, err := parameters[struct {
		subscriber
		Bearer
	}](in)
	if err := cmp.Or(err, box.find(p.subscriber), p.check(box.dedicated)); err != nil {
		return 0, err
	}
	b := p.Bearer
	i := b.Linked - firstBearer
	if b.Linked == 0 && b.APN != "" {
		i = slices.IndexFunc(box.PDNs, func(pdn air.PDN) bool { return strings.EqualFold(pdn.APN, b.APN) })
	}
	if i < 0 || i >= len(box.PDNs) {
		return 0, errors.New("want the apn or the linked_erab_id of a default bearer")
	}
	b.Linked, b.APN = firstBearer+i, box.PDNs[i].APN
	for b.ID = firstBearer + len(box.PDNs); b.ID <= lastBearer; b.ID++ {
		if box.bearer(b.ID) < 0 {
			box.dedicated = append(box.dedicated, b)
			return b.ID, nil
		}
	}
	return 0, errors.New("no bearer identity is free")
}

// bearer returns the place of a dedicated bearer, or -1.
func (box *Instrument) bearer(id int) int {
	return slices.IndexFunc(box.dedicated, func(b Bearer) bool { return b.ID == id })
}

func (box *Instrument) deactivate(in request) error {
	p, err := parameters[struct {
		subscriber
		Bearer int `json:"erab_id"`
	}](in)
	if err := cmp.Or(err, box.find(p.subscriber)); err != nil {
		return err
	}
	i := box.bearer(p.Bearer)
	if i < 0 {
		return errors.New("want the erab_id of a dedicated bearer")
	}
	box.dedicated = slices.Delete(box.dedicated, i, i+1)
	return nil
}
