package settings

import (
	"fmt"

	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/mc"
)

// PICS are the options that the client's maker declares (TS 36.579-4 annex A).
type PICS struct {
	MCPTTClient           bool `key:"mcptt_client" is:"public"`
	MCVideoClient         bool `key:"mcvideo_client" is:"public"`
	Queueing              bool `key:"queueing" is:"public"`
	EmergencyAlert        bool `key:"emergency_alert" is:"public"`
	DisplayEmergencyCall  bool `key:"display_emergency_call" is:"public"`
	DisplayEmergencyAlert bool `key:"display_emergency_alert" is:"public"`
	PreEstablishedSession bool `key:"pre_established_session" is:"public"`
	SessionModification   bool `key:"session_modification" is:"public"`

	OnDemandRemotePrivateCall       bool `key:"on_demand_remote_private_call" is:"public"`
	PreEstablishedRemotePrivateCall bool `key:"pre_established_remote_private_call" is:"public"`
	OnDemandFirstToAnswer           bool `key:"on_demand_first_to_answer" is:"public"`
	PreEstablishedFirstToAnswer     bool `key:"pre_established_first_to_answer" is:"public"`
}

// defaultPICS leave no case and no step out.
func defaultPICS() PICS {
	return PICS{
		MCPTTClient: true, MCVideoClient: true, Queueing: true,
		DisplayEmergencyCall: true, DisplayEmergencyAlert: true,
		PreEstablishedSession: true, SessionModification: true,
		OnDemandRemotePrivateCall: true, PreEstablishedRemotePrivateCall: true,
		OnDemandFirstToAnswer: true, PreEstablishedFirstToAnswer: true,
	}
}

// PICSItem is the mnemonic of an item of TS 36.579-4 tables A.4.1-1 and A.4.2-1.
type PICSItem string

// ClientOf is the item on which every case of a service depends (conditions C01 and CV01).
func ClientOf(s mc.Service) PICSItem { return PICSItem("pc_" + s.Name() + "Client") }

// declaration is an item, the key under pics that answers it, and the answer.
type declaration struct {
	item  PICSItem
	key   string
	holds bool
}

// declarations spell the mnemonics as the tables do, "OnDeman" too.
func (p PICS) declarations() []declaration {
	return []declaration{
		{ClientOf(mc.MCPTT), "mcptt_client", p.MCPTTClient},
		{ClientOf(mc.MCVideo), "mcvideo_client", p.MCVideoClient},
		{"pc_MCX_DisplayInfoEmergencyCall", "display_emergency_call", p.DisplayEmergencyCall},
		{"pc_MCX_UserInitiatedPreestablishedSessionModification", "session_modification", p.SessionModification},
		{"pc_MCPTT_OnDemanSeRemotePrivCall", "on_demand_remote_private_call", p.OnDemandRemotePrivateCall},
		{"pc_MCPTT_PreEstablishedSeRemotePrivCall", "pre_established_remote_private_call", p.PreEstablishedRemotePrivateCall},
		{"pc_MCPTT_OnDemanSeFirstToAnswerCall", "on_demand_first_to_answer", p.OnDemandFirstToAnswer},
		{"pc_MCPTT_PreEstablishedSeFirstToAnswerCall", "pre_established_first_to_answer", p.PreEstablishedFirstToAnswer},
		{"pc_MCX_EmergencyIndWithAlertInd", "emergency_alert", p.EmergencyAlert},
		{"pc_MCPTT_FloorRequestQueueing", "queueing", p.Queueing},
		{"pc_MCVideo_TransmissionRequestQueueing", "queueing", p.Queueing},
		{"pc_MCX_DisplayInfoEmergencyAlert", "display_emergency_alert", p.DisplayEmergencyAlert},
	}
}

func picsItems() (items []PICSItem) {
	for _, d := range (PICS{}).declarations() {
		items = append(items, d.item)
	}
	return items
}

// DecodeNode takes a mnemonic in any letter case.
func (i *PICSItem) DecodeNode(n userfile.Node) error {
	var word string
	if err := userfile.Decode(n, &word); err != nil {
		return err
	}
	item, err := userfile.Choose("PICS item", word, picsItems())
	if err != nil {
		return n.Errorf("%w", err)
	}
	*i = item
	return nil
}

// Schema lists the mnemonics.
func (PICSItem) Schema() *userfile.Schema { return userfile.Words(picsItems()...) }

// Denial is an item that the bench file declares false.
type Denial struct {
	Item PICSItem
	Key  string
}

func (d *Denial) String() string { return fmt.Sprintf("%s is false (%s)", d.Item, d.Key) }

// Denies returns the first of the items that is false, or nil if all hold.
func (p PICS) Denies(items []PICSItem) *Denial {
	for _, item := range items {
		for _, d := range p.declarations() {
			if d.item == item && !d.holds {
				return &Denial{Item: item, Key: "pics." + d.key}
			}
		}
	}
	return nil
}
