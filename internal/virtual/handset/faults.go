package handset

// Fault is one bug that a vendor could ship.
type Fault string

// The faults.
const (
	NeverRegisters Fault = "never-registers"
	MalformedCSeq  Fault = "malformed-cseq"

	WrongSessionType         Fault = "wrong-session-type"
	AlwaysAutoMode           Fault = "always-auto-answer-mode"
	NoImplicitRequest        Fault = "no-implicit-request"
	NoBroadcastInd           Fault = "no-broadcast-ind"
	NoAssociatedGroup        Fault = "no-associated-group"
	NoResourcePriority       Fault = "no-resource-priority"
	PerilAsEmergencyPriority Fault = "peril-with-emergency-priority"
	EmergencyIndStays        Fault = "emergency-ind-stays"
	PerilIndStays            Fault = "peril-ind-stays"
	SDPVersionStuck          Fault = "sdp-version-stuck"
	NoTimerInAnswer          Fault = "no-timer-in-answer"
	AnswersOwnPacketization  Fault = "answers-own-packetization"
	AnswersWithoutUser       Fault = "answers-without-user"
	RefusesEmergencyCancel   Fault = "refuses-emergency-cancel"
	RefusesPeril             Fault = "refuses-imminent-peril"
	RefusesPerilCancel       Fault = "refuses-peril-cancel"
	NoSessionRefresh         Fault = "no-session-refresh"
	ByeToPSI                 Fault = "bye-to-psi"
	ByeRouteReversed         Fault = "bye-route-reversed"
	ByeRepeatsCSeq           Fault = "bye-repeats-cseq"
	ByeWithFirstTag          Fault = "bye-with-first-calls-tag"
	ByeGets481               Fault = "bye-gets-481"
	NoGrantAck               Fault = "no-grant-ack"
	NoEndAck                 Fault = "no-end-ack"
	AcksOnlyTransmission     Fault = "acks-only-transmission"
	DropsEmergencyGrant      Fault = "drops-emergency-grant"
	DropsPerilGrant          Fault = "drops-peril-grant"
	EndWithoutUserID         Fault = "end-without-user-id"
	RevokeAlwaysEnds         Fault = "revoke-always-ends"
	IndicatorAlwaysNormal    Fault = "indicator-always-normal"
	PerilAsEmergencyBit      Fault = "peril-with-emergency-bit"
	OwnSSRCInRequest         Fault = "own-ssrc-in-receive-request"
	OwnSSRCInEnd             Fault = "own-ssrc-in-reception-end"
	FirstTransmitterSticks   Fault = "first-transmitter-sticks"
	OverrideIgnored          Fault = "override-ignored"
	MediaAfterEnd            Fault = "media-after-end"
	IncomingNotShown         Fault = "incoming-call-not-shown"
	GrantNotShown            Fault = "grant-not-shown"
	EmergencyNotShown        Fault = "emergency-not-shown"
	PerilNotShown            Fault = "peril-not-shown"
	AnnouncementNotShown     Fault = "announcement-not-shown"
	ReceptionNotShown        Fault = "reception-not-shown"
	ReceptionShownOnce       Fault = "reception-shown-once"
	BroadcastNotShown        Fault = "broadcast-not-shown"
	ReceptionEndNotShown     Fault = "reception-end-not-shown"
	EndNotifyNotShown        Fault = "end-notify-not-shown"
	ShortSubscription        Fault = "short-subscription"
	SubscribesToGroup        Fault = "subscribes-to-group"
	UnsubscribeKeepsExpiry   Fault = "unsubscribe-keeps-expiry"
	DeaffiliateKeepsExpiry   Fault = "deaffiliate-keeps-expiry"
	NoPID                    Fault = "no-p-id"
	ClearURIs                Fault = "clear-uris"
	SelectionTargetsSelf     Fault = "selection-targets-self"

	NoPath                 Fault = "no-supported-path"
	OtherUSIM              Fault = "other-ims-key"
	RESAsHex               Fault = "res-as-hex"
	VerifiesOneMechanism   Fault = "verifies-one-mechanism"
	VerifiesOnlyInRegister Fault = "verifies-only-in-register"
	UntrustedCA            Fault = "untrusted-ca"
	NoCacheControl         Fault = "no-cache-control"
	NoACRValues            Fault = "no-acr-values"
	PasswordInLowerCase    Fault = "password-in-lower-case"
	ChallengeAsVerifier    Fault = "challenge-as-verifier"
	TruncatesToken         Fault = "truncates-token"
	NeverRefreshes         Fault = "never-refreshes-token"
	NoServiceConfig        Fault = "no-service-config"
	NoProfileIndex         Fault = "no-profile-index"
	GroupWithoutToken      Fault = "group-without-token"
	CSKToOwnUser           Fault = "csk-to-own-user"
	Unsigned               Fault = "unsigned-xml"
	SignsWithWrongKey      Fault = "wrong-signing-key"
	ControlUnderGMK        Fault = "control-under-gmk"
	MediaUnderCSK          Fault = "media-under-csk"
	DeregistersWhenIdle    Fault = "deregisters-when-idle"
	NoTagIn200             Fault = "no-tag-in-200"
	ReplaysSRTCP           Fault = "replays-srtcp"
	TwoFromHeaders         Fault = "two-from-headers"
	AckWithOtherCallID     Fault = "ack-with-other-call-id"
)

// Faults says what each one does.
var Faults = map[Fault]string{
	NeverRegisters: "attaches but never sends REGISTER",
	MalformedCSeq:  "leaves the number out of the CSeq of a report",

	WrongSessionType:         "swaps the session types chat and prearranged",
	AlwaysAutoMode:           "asks for automatic commencement whatever the user chose",
	NoImplicitRequest:        "leaves mc_implicit_request out of its offer",
	NoBroadcastInd:           "leaves broadcast-ind out",
	NoAssociatedGroup:        "leaves associated-group-id out when it calls a temporary group",
	NoResourcePriority:       "sends no Resource-Priority",
	PerilAsEmergencyPriority: "uses the emergency Resource-Priority for imminent peril",
	EmergencyIndStays:        "leaves emergency-ind true when it cancels the emergency",
	PerilIndStays:            "leaves imminentperil-ind true when it cancels the imminent peril",
	SDPVersionStuck:          "never raises the version of its SDP",
	NoTimerInAnswer:          "leaves Require: timer out of its 200",
	AnswersOwnPacketization:  "answers with packetization-mode=1, whatever was offered",
	AnswersWithoutUser:       "answers a manual call by itself",
	RefusesEmergencyCancel:   "answers 488 when the server cancels an emergency",
	RefusesPeril:             "answers 488 to an imminent peril call",
	RefusesPerilCancel:       "answers 488 when the server cancels an imminent peril",
	NoSessionRefresh:         "never refreshes a session",
	ByeToPSI:                 "sends BYE to the server's identity, not to the session's",
	ByeRouteReversed:         "has the route of its BYE backwards",
	ByeRepeatsCSeq:           "does not raise CSeq for its BYE",
	ByeWithFirstTag:          "uses the first call's To tag in every BYE",
	ByeGets481:               "forgets the dialog before it answers BYE",
	NoGrantAck:               "does not acknowledge Transmission Granted",
	NoEndAck:                 "does not acknowledge Transmission End Response",
	AcksOnlyTransmission:     "acknowledges only grants and their end",
	DropsEmergencyGrant:      "discards a grant whose indicator has the emergency bit",
	DropsPerilGrant:          "discards a grant whose indicator has the imminent peril bit",
	EndWithoutUserID:         "leaves User ID out of Transmission End Request",
	RevokeAlwaysEnds:         "ends its transmission when it is revoked into the queue",
	IndicatorAlwaysNormal:    "sets the normal bit in every Transmission Indicator",
	PerilAsEmergencyBit:      "sets the emergency bit in an imminent peril call",
	OwnSSRCInRequest:         "asks to receive its own SSRC",
	OwnSSRCInEnd:             "names its own SSRC when it ends a reception",
	FirstTransmitterSticks:   "names the first transmitter in every Media Reception End Response",
	OverrideIgnored:          "goes on receiving when it is overridden",
	MediaAfterEnd:            "goes on sending RTP when its permission has ended",
	IncomingNotShown:         "does not tell the user of an incoming call",
	GrantNotShown:            "does not tell the user that it may transmit",
	EmergencyNotShown:        "does not tell the user that a call is an emergency call",
	PerilNotShown:            "does not tell the user that a call is an imminent peril call",
	AnnouncementNotShown:     "does not tell the user of another's transmission",
	ReceptionNotShown:        "does not tell the user that it is receiving",
	ReceptionShownOnce:       "tells the user that it is receiving only the first time",
	BroadcastNotShown:        "does not tell the user that a call is a broadcast",
	ReceptionEndNotShown:     "does not tell the user that the server ended a reception",
	EndNotifyNotShown:        "does not tell the user that another's transmission has ended",
	ShortSubscription:        "subscribes for 3600 s",
	SubscribesToGroup:        "names its group, not its user, when it subscribes to affiliations",
	UnsubscribeKeepsExpiry:   "refreshes a subscription when it should end it",
	DeaffiliateKeepsExpiry:   "does not set Expires to 0 when it leaves its last group",
	NoPID:                    "leaves p-id out of its affiliations",
	ClearURIs:                "does not encrypt the URIs in attributes",
	SelectionTargetsSelf:     "lists its own user as the target of a group selection message",

	NoPath:                 "leaves Supported out of REGISTER",
	OtherUSIM:              "has another K for IMS than for the cell",
	RESAsHex:               "uses RES in hex as its digest password",
	VerifiesOneMechanism:   "repeats only the mechanism that it chose in Security-Verify",
	VerifiesOnlyInRegister: "leaves Security-Verify out of other requests",
	UntrustedCA:            "ignores the CA that it was given",
	NoCacheControl:         "leaves Cache-Control out of HTTP requests",
	NoACRValues:            "leaves acr_values out of its authentication request",
	PasswordInLowerCase:    "puts the password into lower case",
	ChallengeAsVerifier:    "sends the PKCE challenge as the verifier",
	TruncatesToken:         "keeps 512 characters of its access token",
	NeverRefreshes:         "gives up when its token has expired",
	NoServiceConfig:        "does not subscribe to the service configuration",
	NoProfileIndex:         "leaves the index of its user profile empty",
	GroupWithoutToken:      "asks for the group document without its token",
	CSKToOwnUser:           "encrypts the CSK to its own user, not to the server",
	Unsigned:               "signs no XML",
	SignsWithWrongKey:      "derives its signing key from the IMPU",
	ControlUnderGMK:        "protects transmission control with the GMK",
	MediaUnderCSK:          "protects media with the CSK",
	DeregistersWhenIdle:    "de-registers after 10 s",
	NoTagIn200:             "adds no To tag when it answers a MESSAGE",
	TwoFromHeaders:         "has two From headers in its REGISTER",
	AckWithOtherCallID:     "acknowledges the 200 to its INVITE under another Call-ID",
	ReplaysSRTCP:           "sends each control packet twice under one SRTCP index",
}
