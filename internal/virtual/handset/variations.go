package handset

// Variation is behaviour that differs between handsets and is legal.
type Variation string

// The variations.
const (
	OverTCP          Variation = "tcp"
	CompactHeaders   Variation = "compact-headers"
	BareReport       Variation = "bare-report"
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
	RewritesSecurity Variation = "rewrites-security-verify"
	OffersGCM        Variation = "offers-gcm"
	KeysByPeriod     Variation = "keys-by-period"
)

// Variations says what each one does.
var Variations = map[Variation]string{
	OverTCP:          "sends all SIP over TCP",
	CompactHeaders:   "uses compact header names",
	BareReport:       "sends reports as TS 24.281 words them: a bare body, and only the media feature tag",
	Reregisters:      "refreshes its registration every 12 s",
	NoTestCommands:   "lacks +CATM and +CUTCR",
	FastTimers:       "runs its location timers 8 % fast",
	No100:            "sends no 100 Trying",
	Reliable183:      "sends its 183 reliably",
	No183:            "sends no 183",
	Release18:        "uses the control fields of Release 18",
	Release18Field23: "uses them with field 23 for the video SSRC",
	CoreOnly:         "leaves out what only TS 36.579-1 asks for: Answer-Mode Auto, a normal indicator, an implicit request when it cancels",
	EarlyRefresh:     "refreshes its sessions with UPDATE every 700 ms",
	LossyUDP:         "loses, doubles and delays UDP packets, where the protocol recovers from that",
	UsedUSIM:         "has a USIM whose sequence number is ahead, so it resynchronises",
	OtherStartUp:     "takes the other branches of TS 36.579-1 5.3.2: temporary identities, POST, authorisation by REGISTER, a subscription of its own for keys",
	SendsAlerts:      "sends an emergency alert when it enters the emergency state, and cancels it when it leaves",
	RewritesSecurity: "repeats the Security-Server in its own spelling, with q=0.900 for q=0.9",
	OffersGCM:        "offers AES-GCM and AES-GMAC before the older algorithms",
	KeysByPeriod:     "names its user and the time when it asks the KMS for keys",
}
