package amarisoft

import (
	"context"
	"encoding/json"
	"fmt"
)

type request struct {
	Message string   `json:"message"`
	ID      string   `json:"message_id"`
	Cell    *int     `json:"cell_id,omitempty"`
	Gain    *float64 `json:"gain,omitempty"`
	ueID
}

// ueID has the name of newer releases, or of older ones. A request repeats the one that the eNB used.
type ueID struct {
	RAN *int `json:"ran_ue_id,omitempty"`
	ENB *int `json:"enb_ue_id,omitempty"`
}

// heading is what every message from a server may have, with the fields of its greeting.
type heading struct {
	Message string          `json:"message"`
	ID      json.RawMessage `json:"message_id"`
	Error   string          `json:"error"`
	Type    string          `json:"type"`
	Version string          `json:"version"`
}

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
}

// PrimaryPLMN is the MCC and MNC that the cell's ECGI has.
func (c Cell) PrimaryPLMN() string {
	if len(c.PLMNs) == 0 {
		return "none"
	}
	return c.PLMNs[0].PLMN
}

// UE is an entry in the reply to ue_get. An eNB lists those that are connected, with their cells; the rest is the MME's.
type UE struct {
	ueID
	Cells []struct {
		ID int `json:"cell_id"`
	} `json:"cells"`

	IMSI       string `json:"imsi"`
	Registered bool   `json:"registered"`
	TAC        int    `json:"tac"`
	PLMN       string `json:"tac_plmn"`
}

type body struct {
	Cells map[int]Cell `json:"cells"`
	UEs   []UE         `json:"ue_list"`
}

// Cells returns the eNB's LTE cells by their cell_id.
func (c *Client) Cells(ctx context.Context) (map[int]Cell, error) {
	reply, err := c.call(ctx, request{Message: "config_get"})
	if err == nil && reply.Cells == nil {
		err = fmt.Errorf("config_get at %s: the reply has no LTE cells", c.address)
	}
	return reply.Cells, err
}

// SetGain attenuates a cell's downlink.
func (c *Client) SetGain(ctx context.Context, cell int, dB float64) error {
	_, err := c.call(ctx, request{Message: "cell_gain", Cell: &cell, Gain: &dB})
	return err
}

// UEs lists the handsets that the server knows.
func (c *Client) UEs(ctx context.Context) ([]UE, error) {
	reply, err := c.call(ctx, request{Message: "ue_get"})
	return reply.UEs, err
}

// ReleaseRRC ends the connection of a UE that the eNB listed.
func (c *Client) ReleaseRRC(ctx context.Context, ue UE) error {
	if ue.RAN != nil {
		ue.ENB = nil
	}
	_, err := c.call(ctx, request{Message: "rrc_cnx_release", ueID: ue.ueID})
	return err
}

// parseReply reports whether data is the reply to r. Anything else is an event, which nobody here asked for.
func parseReply(data []byte, r request) (reply body, mine bool, err error) {
	var h heading
	if err := json.Unmarshal(data, &h); err != nil {
		return reply, false, fmt.Errorf("the server sent %.80q, which is no message of the remote API", data)
	}
	switch {
	case h.ID == nil && h.Error != "": // it could not read the request as far as its identifier
	case string(h.ID) != `"`+r.ID+`"`:
		return reply, false, nil
	}
	if h.Error != "" {
		return reply, true, fmt.Errorf("%w: %.200q", errRefused, h.Error)
	}
	if err := json.Unmarshal(data, &reply); err != nil {
		return body{}, true, fmt.Errorf("the reply is not as expected: %w", err)
	}
	return reply, true, nil
}
