package amarisoft

import (
	"context"
	"fmt"
)

// Cell is an LTE cell in the reply to config_get.
type Cell struct {
	PCI            int     `json:"n_id_cell"`
	EARFCN         int     `json:"dl_earfcn"`
	ResourceBlocks int     `json:"n_rb_dl"`
	TAC            int     `json:"tac"`
	Gain           float64 `json:"gain"`
	PLMNs          []struct {
		PLMN string `json:"plmn"`
	} `json:"plmn_list"`
	// ECGI is nil in releases before 2022-03-18.
	ECGI *struct {
		PLMN string `json:"plmn"`
		ECI  uint32 `json:"eci"`
	} `json:"ecgi"`
}

// PrimaryPLMN is the MCC and MNC that the cell's ECGI has.
func (c Cell) PrimaryPLMN() string {
	switch {
	case c.ECGI != nil:
		return c.ECGI.PLMN
	case len(c.PLMNs) > 0:
		return c.PLMNs[0].PLMN
	}
	return "none"
}

// Cells returns the eNB's LTE cells by their cell_id.
func (c *Client) Cells(ctx context.Context) (map[int]Cell, error) {
	reply, err := c.call(ctx, request{Message: "config_get"})
	if err == nil && reply.Cells == nil {
		err = fmt.Errorf("config_get at %s: the reply has no LTE cells", c.server.Address)
	}
	return reply.Cells, err
}

// SetGain attenuates a cell's downlink.
func (c *Client) SetGain(ctx context.Context, cell int, dB float64) error {
	_, err := c.call(ctx, request{Message: "cell_gain", Cell: &cell, Gain: &dB})
	return err
}

// ReleaseRRC ends the connection of a UE that the eNB listed. What ue_get calls enb_ue_id is ran_ue_id here.
func (c *Client) ReleaseRRC(ctx context.Context, ue UE) error {
	_, err := c.call(ctx, request{Message: "rrc_cnx_release", UE: ue.ID})
	return err
}
