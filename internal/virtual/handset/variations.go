package handset

import "slices"

// Variation is behaviour that differs between handsets and is legal.
type Variation string

// The variations.
const (
	OverTCP          Variation = "tcp"
	CompactHeaders   Variation = "compact-headers"
	BareReport       Variation = "bare-report"
	OtherBodies      Variation = "other-bodies"
	Reregisters      Variation = "reregisters"
	NoTestCommands   Variation = "no-test-commands"
	FastTimers       Variation = "fast-timers"
	No100            Variation = "no-100"
	Reliable183      Variation = "reliable-183"
	No183            Variation = "no-183"
	Release18        Variation = "release-18"
	Release18Field23 Variation = "release-18-field-23"
	CoreOnly         Variation = "core-only"
	EarlyRefresh     Variation = "early-refresh"
	LossyUDP         Variation = "lossy-udp"
	UsedUSIM         Variation = "used-usim"
	OtherStartUp     Variation = "other-start-up"
	SendsAlerts      Variation = "sends-alerts"
	StartsLate       Variation = "starts-late"
	CallsAfterAlert  Variation = "calls-after-alert"
	AsksForGroupID   Variation = "asks-for-group-id"
	WithoutMembers   Variation = "without-members"
	CarriesROC       Variation = "carries-roc"
	BroadcastsAtOnce Variation = "broadcasts-at-once"

	OtherFloorOptions   Variation = "other-floor-options"
	OtherSessionOptions Variation = "other-session-options"

	Reattaches            Variation = "reattaches"
	ThreePDNs             Variation = "three-pdns"
	LastKnownPosition     Variation = "last-known-position"
	TestModeOutOfCoverage Variation = "test-mode-out-of-coverage"

	// FieldClient has all of the Habits.
	FieldClient Variation = "field-client"

	Affiliates        Variation = "affiliates"
	WatchesSettings   Variation = "watches-settings"
	ActivatesAlias    Variation = "activates-alias"
	PreEstablishes    Variation = "pre-establishes"
	FollowsConference Variation = "follows-conference"
	Refreshes         Variation = "refreshes"
	Rings             Variation = "rings"
	OutlivesRadio     Variation = "outlives-radio"
	NewCallID         Variation = "new-call-id"
	VoLTE             Variation = "volte"
	Voicemail         Variation = "voicemail"
	AnotherPhone      Variation = "another-phone"
	ShortRES          Variation = "short-res"
	RewritesSecurity  Variation = "rewrites-security-verify"
	OffersGCM         Variation = "offers-gcm"
	KeysByPeriod      Variation = "keys-by-period"
	XCAPSelectors     Variation = "xcap-selectors"

	NamesFloorSSRC     Variation = "names-floor-ssrc"
	EarlierFloorFields Variation = "earlier-floor-fields"
	OtherOffer         Variation = "other-offer"
)

// Habits are those of phones, and of clients that others wrote.
var Habits = []Variation{
	Affiliates, WatchesSettings, ActivatesAlias, PreEstablishes, FollowsConference, Refreshes, Rings,
	OutlivesRadio, NewCallID, VoLTE, Voicemail, AnotherPhone,
	ShortRES, RewritesSecurity, OffersGCM, KeysByPeriod, XCAPSelectors,
	NamesFloorSSRC, EarlierFloorFields, OtherOffer,
}

func (h *Handset) varies(v Variation) bool {
	given := h.config.Variations
	return slices.Contains(given, v) || slices.Contains(given, FieldClient) && slices.Contains(Habits, v)
}

// Variations says what each one does.
var Variations = map[Variation]string{
	OverTCP:        "sends all SIP over TCP",
	CompactHeaders: "uses compact header names",
	BareReport:     "sends reports as TS 24.281 words them: a bare body, and only the media feature tag",
	OtherBodies: "subscribes with the other bodies that the tables allow: MCVideo's info for its documents, a " +
		"filter; and gives a PCK in each stream, with a policy",
	Reregisters:      "refreshes its registration every 12 s",
	NoTestCommands:   "lacks +CATM and +CUTCR",
	FastTimers:       "runs its location timers 8 % fast",
	No100:            "sends no 100 Trying",
	Reliable183:      "sends its 183, or the 180 of a manual private call, reliably",
	No183:            "sends no 183",
	Release18:        "uses the control fields of Release 18",
	Release18Field23: "uses them with field 23 for the video SSRC",
	CoreOnly: "leaves out what only TS 36.579-1 asks for: Answer-Mode Auto in a group call, require in " +
		"Priv-Answer-Mode, the resource list of a re-INVITE, Accept in a PUBLISH, a normal indicator, an implicit " +
		"request in an MCPTT upgrade or a REFER, the queueing bit, multiple-refer, the group in the info of a " +
		"REFER",
	EarlyRefresh: "refreshes its sessions with UPDATE every 700 ms",
	LossyUDP:     "loses, doubles and delays UDP packets, where the protocol recovers from that",
	UsedUSIM:     "has a USIM whose sequence number is ahead, so it resynchronises",
	OtherStartUp: "takes the other branches of TS 36.579-1 5.3.2: temporary identities, POST, signed KMS " +
		"requests, authorisation by REGISTER, a subscription of its own for keys",
	SendsAlerts:      "sends an emergency alert when it enters the emergency state, and cancels it when it leaves",
	StartsLate:       "begins its habits 5 s after its authorisation, and 100 ms later for each unit of virtual.seed",
	CallsAfterAlert:  "follows its user's emergency alert with an emergency call: at once, or with starts-late after 5 s",
	AsksForGroupID:   "creates a group with an empty ID, and again with the ID that the server offers",
	WithoutMembers:   "fetches each group's document without its members, by POST",
	CarriesROC:       "gives its PCK a policy that puts the rollover counter into every third packet of its media",
	BroadcastsAtOnce: "transmits in its own broadcast call without a grant, and so ends its transmission before BYE",

	Reattaches:            "attaches, registers and is authorised again at each change of cells",
	ThreePDNs:             "has PDN connections for IMS and the internet before that of its client",
	LastKnownPosition:     "reports its last position while it has no fix",
	TestModeOutOfCoverage: "enters test mode only while it has no cell",

	OtherFloorOptions: "gives its priority in every Floor Request, keeps the normal bit in an emergency or " +
		"imminent peril, asks for an Ack of its Floor Release, and lets a grant from the queue lapse after T132 " +
		"unless the talk key is pressed anew",

	OtherSessionOptions: "makes its implicit floor request in the offer of a pre-established session and not " +
		"in each REFER, modifies the session with UPDATE, and leaves its call before it releases the session",

	FieldClient: "has all the habits together, so it also keeps its state from case to case",

	Affiliates:        "subscribes to its affiliations and affiliates to its group, in both services, once it is authorised",
	WatchesSettings:   "subscribes to its own service settings",
	ActivatesAlias:    "subscribes to its functional aliases of MCPTT, and activates one",
	PreEstablishes:    "sets up a pre-established session for each service once it is authorised",
	FollowsConference: "subscribes to the conference events of each call that is no broadcast",
	Refreshes:         "refreshes its subscriptions and publications every 7 s",
	Rings:             "sends a 180 before it answers a call automatically",
	OutlivesRadio: "keeps its tokens, keys, documents, location configuration, publications, subscriptions " +
		"and sessions while its radio is off",
	NewCallID:        "refreshes its registration every 12 s, each time with a new Call-ID",
	VoLTE:            "has a VoLTE stack that registers from another address, with the same USIM",
	Voicemail:        "subscribes to voicemail and sends a short message every 9 s, on the client's registration",
	AnotherPhone:     "has another phone beside it, which tries to register",
	ShortRES:         "has a USIM whose RES has 48 bits",
	RewritesSecurity: "repeats the Security-Server in its own spelling, with q=0.900 for q=0.9",
	OffersGCM:        "offers AES-GCM and AES-GMAC before the older algorithms",
	KeysByPeriod:     "names its user and the time when it asks the KMS for keys",
	XCAPSelectors: "fetches its initial configuration by the path of TS 24.484 7.2.1.1, and escapes the IDs " +
		"in its resource lists",

	NamesFloorSSRC: "offers mc_floor_ssrc; if the server gives one too, it sends under the server's SSRC and " +
		"takes only its own",
	EarlierFloorFields: "gives its priority and no location in every Floor Request, and keeps the " +
		"acknowledgement bit in a Floor Ack",
	OtherOffer: "offers an MCPTT group call with octet-align=0, a=rtcp and a=sendrecv, and without mc_granted",
}
