package defaults

import "mcxbench/internal/template"

// The conditions of TS 36.579-1 table 5.5.1-1, and of the notes under its other tables.
const (
	GroupCall      template.Name = "GROUP-CALL"
	ChatGroupCall  template.Name = "CHAT-GROUP-CALL"
	BroadcastCall  template.Name = "BROADCAST-CALL"
	EmergencyCall  template.Name = "EMERGENCY-CALL"
	ImmPerilCall   template.Name = "IMMPERIL-CALL"
	Config         template.Name = "CONFIG"
	GroupConfig    template.Name = "GROUPCONFIG"
	PresenceEvent  template.Name = "PRESENCE-EVENT"
	PoCSettings    template.Name = "POC-SETTINGS-EVENT"
	Affiliation    template.Name = "AFFILIATION"
	LocationInfo   template.Name = "LOCATION-INFO"
	LocationReport template.Name = "LOCATION_REPORT"
	ResourceLists  template.Name = "RESOURCE_LISTS"
	// MTCall holds in a dialog that the SS began.
	MTCall          template.Name = "MT_CALL"
	ReInvite        template.Name = "re_INVITE"
	Manual          template.Name = "MANUAL"
	InviteRefer     template.Name = "INVITE_REFER"
	InviteRsp       template.Name = "INVITE-RSP"
	RegisterInitial template.Name = "SIP_REGISTER_INITIAL"
	RegisterPublish template.Name = "REGISTER_PUBLISH"
	FunctionalAlias template.Name = "FA"
)

// The conditions of SDP, from table 5.5.3.1.0-1.
const (
	InitialSDPOffer            template.Name = "INITIAL_SDP_OFFER"
	SDPOffer                   template.Name = "SDP_OFFER"
	SDPAnswer                  template.Name = "SDP_ANSWER"
	ImplicitGrantRequested     template.Name = "IMPLICIT_GRANT_REQUESTED"
	PreEstablishedSession      template.Name = "PRE_ESTABLISHED_SESSION"
	WithoutTransmissionControl template.Name = "WITHOUT_TRANSMISSIONCONTROL"
)

// Conditions that stand for the tables of the cases in TS 36.579-6.
const (
	TemporaryGroup   template.Name = "temporary group"
	CancelsEmergency template.Name = "cancels an emergency"
	CancelsImmPeril  template.Name = "cancels an imminent peril"
	ConferenceEvent  template.Name = "conference event"
	// Ends holds for a SUBSCRIBE that ends its subscription, and for a PUBLISH that leaves the group.
	Ends              template.Name = "ends"
	WithPID           template.Name = "with p-id"
	SelectionRequest  template.Name = "group selection request"
	SelectionResponse template.Name = "group selection response"
)

// Conditions of the bench. The tables take all of them for granted, but for the two of the PICS.
// A bench that lacks one lists a deviation.
const (
	// OverLTE does not hold for a client on plain IP, which has no cell and has found no P-CSCF through one.
	OverLTE        template.Name = "over LTE"
	SecAgree       template.Name = "sec-agree"
	EncryptedXML   template.Name = "mcx.encrypt_xml"
	SignedXML      template.Name = "mcx.sign_xml"
	ProtectedMedia template.Name = "mcx.protect_media"

	Queueing           template.Name = "pics.queueing"
	AlertWithEmergency template.Name = "pics.emergency_alert"
)
