package amarisoft

import (
	"context"
	"encoding/json"
	"fmt"
)

type request struct {
	Message string `json:"message"`
	ID      string `json:"message_id"`
	Proof   string `json:"res,omitempty"`

	Cell *int     `json:"cell_id,omitempty"`
	Gain *float64 `json:"gain,omitempty"`
	UE   *int     `json:"ran_ue_id,omitempty"`

	IMSI   string `json:"imsi,omitempty"`
	IMEI   string `json:"imei,omitempty"`
	Bearer int    `json:"erab_id,omitempty"`
	*newBearer
}

// heading is what every message from a server may have, with the fields of its greeting.
type heading struct {
	Message   string          `json:"message"`
	ID        json.RawMessage `json:"message_id"`
	Error     string          `json:"error"`
	Type      string          `json:"type"`
	Name      string          `json:"name"`
	Version   string          `json:"version"`
	Challenge string          `json:"challenge"`
}

type body struct {
	Ready  bool         `json:"ready"`
	Cells  map[int]Cell `json:"cells"`
	UEs    []UE         `json:"ue_list"`
	Bearer int          `json:"erab_id"`
}

// UE is an entry in the reply to ue_get.
type UE struct {
	// An eNB lists the UEs that are connected. Those on NR have no ID here.
	ID    *int `json:"enb_ue_id"`
	Cells []struct {
		ID int `json:"cell_id"`
	} `json:"cells"`

	// The rest is the MME's.
	IMSI       string `json:"imsi"`
	IMEISV     string `json:"imeisv"`
	Registered bool   `json:"registered"`
	TAC        int    `json:"tac"`
	PLMN       string `json:"tac_plmn"`
	PDNs       []PDN  `json:"bearers"`
}

// UEs lists the handsets that the server knows.
func (c *Client) UEs(ctx context.Context) ([]UE, error) {
	reply, err := c.call(ctx, request{Message: "ue_get"})
	return reply.UEs, err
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
		return reply, true, fmt.Errorf("%w: %.200q", ErrRefused, h.Error)
	}
	if err := json.Unmarshal(data, &reply); err != nil {
		return body{}, true, fmt.Errorf("the reply is not as expected: %w", err)
	}
	return reply, true, nil
}
