package mmi

// The actions.
const (
	SwitchOn               Name = "switch_on"
	SwitchOff              Name = "switch_off"
	ClearClient            Name = "clear_client"
	ResetLocation          Name = "reset_utc_and_location"
	EnterEmergency         Name = "enter_emergency"
	LeaveEmergency         Name = "leave_emergency"
	PreEstablish           Name = "pre_establish_session"
	GroupCall              Name = "group_call"
	ManualCall             Name = "manual_group_call"
	EmergencyCall          Name = "emergency_group_call"
	ImminentPerilCall      Name = "imminent_peril_group_call"
	BroadcastCall          Name = "broadcast_group_call"
	TemporaryGroupCall     Name = "temporary_group_call"
	ChatCall               Name = "chat_call"
	EmergencyChatCall      Name = "emergency_chat_call"
	ImminentPerilChatCall  Name = "imminent_peril_chat_call"
	PrivateCall            Name = "private_call"
	DuplexCall             Name = "duplex_private_call"
	ManualDuplexCall       Name = "manual_duplex_private_call"
	ForcedEmergencyCall    Name = "forced_emergency_private_call"
	VideoPull              Name = "video_pull"
	VideoPush              Name = "video_push"
	RemoteAmbientCall      Name = "remote_ambient_call"
	LocalAmbientCall       Name = "local_ambient_call"
	AcceptCall             Name = "accept_call"
	EndCall                Name = "end_call"
	UpgradeToEmergency     Name = "upgrade_to_emergency"
	CancelEmergency        Name = "cancel_emergency"
	UpgradeToImminentPeril Name = "upgrade_to_imminent_peril"
	CancelImminentPeril    Name = "cancel_imminent_peril"
	RequestTransmission    Name = "request_transmission"
	EndTransmission        Name = "end_transmission"
	RequestReception       Name = "request_reception"
	EndReception           Name = "end_reception"
	SubscribeConference    Name = "subscribe_to_conference"
	UnsubscribeConference  Name = "unsubscribe_from_conference"
	SubscribeAffiliation   Name = "subscribe_to_affiliation"
	Affiliate              Name = "affiliate"
	Deaffiliate            Name = "deaffiliate"
	ChangeRemoteGroup      Name = "change_remote_group"

	SendAlert   Name = "send_emergency_alert"
	CancelAlert Name = "cancel_emergency_alert"

	SubscribeUserB           Name = "subscribe_to_user_b"
	UnsubscribeUserB         Name = "unsubscribe_from_user_b"
	AffiliateUserB           Name = "affiliate_user_b"
	DeaffiliateUserB         Name = "deaffiliate_user_b"
	AskUserBToAffiliate      Name = "ask_user_b_to_affiliate"
	AcceptAffiliationRequest Name = "accept_affiliation_request"

	SubscribeSettings   Name = "subscribe_to_settings"
	ResubscribeSettings Name = "resubscribe_to_settings"
	UnsubscribeSettings Name = "unsubscribe_from_settings"

	CreateGroup            Name = "create_group"
	CreateTemporaryGroup   Name = "create_temporary_group"
	TearDownTemporaryGroup Name = "tear_down_temporary_group"

	PressTalkKey            Name = "press_talk_key"
	ReleaseTalkKey          Name = "release_talk_key"
	RequestQueuePosition    Name = "request_queue_position"
	GroupCallWithoutRequest Name = "group_call_without_request"
)

// The checks.
const (
	ShowsRegistered         Name = "registered"
	ShowsEmergency          Name = "emergency"
	ShowsIncomingCall       Name = "incoming_call"
	ShowsCall               Name = "call_established"
	ShowsCallEnded          Name = "call_ended"
	ShowsEmergencyCall      Name = "emergency_call"
	ShowsImminentPerilCall  Name = "imminent_peril_call"
	ShowsNormalCall         Name = "normal_call"
	ShowsBroadcastReception Name = "broadcast_reception"
	ShowsGranted            Name = "transmission_granted"
	ShowsRejected           Name = "transmission_rejected"
	ShowsQueued             Name = "transmission_queued"
	ShowsRevoked            Name = "transmission_revoked"
	ShowsReceiver           Name = "reception_by_other"
	ShowsAnnounced          Name = "transmission_announced"
	ShowsReceiving          Name = "reception_granted"
	ShowsReceptionEnded     Name = "reception_ended"
	ShowsOverridden         Name = "reception_overridden"
	ShowsTransmissionEnded  Name = "transmission_ended_by_other"

	ShowsAlert          Name = "emergency_alert"
	ShowsAlertCancelled Name = "emergency_alert_cancelled"

	ShowsAffiliated         Name = "affiliated"
	ShowsNotAffiliated      Name = "not_affiliated"
	ShowsUserBAffiliated    Name = "user_b_affiliated"
	ShowsUserBNotAffiliated Name = "user_b_not_affiliated"
	ShowsAffiliationRequest Name = "affiliation_request"
	ShowsRequestDelivered   Name = "affiliation_request_delivered"

	ShowsGroupB           Name = "group_b_listed"
	ShowsTemporaryGroup   Name = "temporary_group_listed"
	ShowsNoTemporaryGroup Name = "temporary_group_removed"

	ShowsMultiTalker     Name = "multi_talker_call"
	ShowsBroadcastCall   Name = "broadcast_call"
	ShowsRequestTimeout  Name = "floor_request_timeout"
	ShowsFloorOverridden Name = "floor_overridden"
)

// The actions in a pre-established session.
const (
	SessionCall      Name = "session_group_call"
	SessionBroadcast Name = "session_broadcast_call"
	ModifySession    Name = "modify_session"
	ReleaseSession   Name = "release_session"
)

// Actions and Checks hold the words that a person is shown.
var (
	Actions = map[Name]string{
		SwitchOn:               "Switch the handset on, or start the client, and sign in",
		SwitchOff:              "Switch the handset off, or stop the client",
		ClearClient:            "Clear the client's stored data (tokens, keys and documents), and keep its provisioning",
		ResetLocation:          "Reset the handset's UTC time and location",
		EnterEmergency:         "Put the client into the emergency state",
		LeaveEmergency:         "Take the client out of the emergency state",
		PreEstablish:           "Make the client set up a pre-established session",
		GroupCall:              "Call group A, pre-arranged, with automatic commencement, and ask to transmit",
		ManualCall:             "Call group A, pre-arranged, with manual commencement, and ask to transmit",
		EmergencyCall:          "Make an emergency call to group A, pre-arranged, and ask to transmit",
		ImminentPerilCall:      "Make an imminent peril call to group A, pre-arranged, and ask to transmit",
		BroadcastCall:          "Make a broadcast call to group A, and ask to transmit",
		TemporaryGroupCall:     "Make a broadcast call to temporary group T, and ask to transmit",
		ChatCall:               "Join group A as a chat group, and ask to transmit",
		EmergencyChatCall:      "Make an emergency call to group A as a chat group, and ask to transmit",
		ImminentPerilChatCall:  "Make an imminent peril call to group A as a chat group, and ask to transmit",
		PrivateCall:            "Call user B, with automatic commencement, and ask to transmit",
		DuplexCall:             "Call user B in full duplex (no transmission or floor control), with automatic commencement",
		ManualDuplexCall:       "Call user B in full duplex (no transmission or floor control), with manual commencement",
		ForcedEmergencyCall:    "Make an emergency call to user B in full duplex, and force automatic commencement",
		VideoPull:              "Pull a video from user B, with automatic commencement, and do not ask to transmit",
		VideoPush:              "Push a recorded video to user B, with automatic commencement, and ask to transmit",
		RemoteAmbientCall:      "Start ambient viewing or listening of user B, remotely initiated",
		LocalAmbientCall:       "Start ambient listening by user B, locally initiated",
		AcceptCall:             "Answer the call",
		EndCall:                "End the call",
		UpgradeToEmergency:     "Upgrade the call to an emergency call, and ask to transmit",
		CancelEmergency:        "Cancel the emergency of the call",
		UpgradeToImminentPeril: "Upgrade the call to an imminent peril call, and ask to transmit",
		CancelImminentPeril:    "Cancel the imminent peril of the call",
		RequestTransmission:    "Ask to transmit",
		EndTransmission:        "End the transmission, or leave the queue",
		RequestReception:       "Ask to receive the transmission",
		EndReception:           "Stop receiving",
		SubscribeConference:    "Ask to follow who is in the call",
		UnsubscribeConference:  "Stop following who is in the call",
		SubscribeAffiliation:   "Ask to follow the user's own affiliations",
		Affiliate:              "Affiliate to group A",
		Deaffiliate:            "De-affiliate from group A",
		ChangeRemoteGroup:      "Change user C's selected group to group A",

		SessionCall:      "Call group A, pre-arranged, in the pre-established session, and ask to transmit",
		SessionBroadcast: "Make a broadcast call to group A in the pre-established session, and ask to transmit",
		ModifySession:    "Make the client modify its pre-established session",
		ReleaseSession:   "Make the client release its pre-established session, with any call in it",

		SendAlert:   "Send an emergency alert to group A",
		CancelAlert: "Cancel the emergency alert",

		SubscribeUserB:           "Ask to follow user B's affiliations",
		UnsubscribeUserB:         "Stop following user B's affiliations",
		AffiliateUserB:           "Affiliate user B to group A, in mandatory mode",
		DeaffiliateUserB:         "De-affiliate user B from group A, in mandatory mode",
		AskUserBToAffiliate:      "Ask user B to affiliate to group A, in negotiated mode",
		AcceptAffiliationRequest: "Accept the request to affiliate to group A",

		SubscribeSettings:   "Ask to follow the user's service settings",
		ResubscribeSettings: "Renew the subscription to the service settings",
		UnsubscribeSettings: "Stop following the service settings",

		CreateGroup:            "Create group B, with users C and D as its only members",
		CreateTemporaryGroup:   "Combine groups A and B into temporary group T",
		TearDownTemporaryGroup: "Tear down temporary group T",

		PressTalkKey:            "Press the talk key, and keep it down",
		ReleaseTalkKey:          "Release the talk key",
		RequestQueuePosition:    "Ask for the place in the queue, and keep the talk key down",
		GroupCallWithoutRequest: "Call group A, pre-arranged, with automatic commencement, without the talk key",
	}
	Checks = map[Name]string{
		ShowsRegistered:         "Does the client show that it is registered?",
		ShowsEmergency:          "Does the client show the emergency state?",
		ShowsIncomingCall:       "Does the client show an incoming call?",
		ShowsCall:               "Does the client show that the call is set up?",
		ShowsCallEnded:          "Did the client show that this call has ended?",
		ShowsEmergencyCall:      "Does the client show that this is an emergency call?",
		ShowsImminentPerilCall:  "Does the client show that this is an imminent peril call?",
		ShowsNormalCall:         "Does the client show that the call is a normal one again?",
		ShowsBroadcastReception: "Does the client show that it is receiving, and that this is a broadcast call?",
		ShowsGranted:            "Does the client show that it may transmit?",
		ShowsRejected:           "Does the client show that its request to transmit was rejected?",
		ShowsQueued:             "Does the client show that its request to transmit is queued?",
		ShowsRevoked:            "Did the client show that its permission to transmit was withdrawn?",
		ShowsReceiver:           "Does the client show that another user is receiving?",
		ShowsAnnounced:          "Does the client show another user's transmission?",
		ShowsReceiving:          "Does the client show that it is receiving?",
		ShowsReceptionEnded:     "Does the client show that the reception has ended?",
		ShowsOverridden:         "Did the client show that its reception was overridden?",
		ShowsTransmissionEnded:  "Does the client show that the other user's transmission has ended?",

		ShowsAlert:          "Does the client show user B's emergency alert?",
		ShowsAlertCancelled: "Does the client show that user B's emergency alert is cancelled?",

		ShowsAffiliated:         "Does the client show that it is affiliated to group A?",
		ShowsNotAffiliated:      "Does the client show that it is not affiliated to group A?",
		ShowsUserBAffiliated:    "Does the client show that user B is affiliated to group A?",
		ShowsUserBNotAffiliated: "Does the client show that user B is not affiliated to group A?",
		ShowsAffiliationRequest: "Does the client ask whether to affiliate to group A?",
		ShowsRequestDelivered:   "Does the client show that its request has reached user B?",

		ShowsGroupB:           "Does the client list group B?",
		ShowsTemporaryGroup:   "Does the client list temporary group T?",
		ShowsNoTemporaryGroup: "Has temporary group T gone from the client's list?",

		ShowsMultiTalker:     "Does the client show that this is a call with several talkers?",
		ShowsBroadcastCall:   "Does the client show that this is a broadcast call?",
		ShowsRequestTimeout:  "Did the client show that its request got no answer?",
		ShowsFloorOverridden: "Does the client show that another user overrides it, while it still talks?",
	}
)
