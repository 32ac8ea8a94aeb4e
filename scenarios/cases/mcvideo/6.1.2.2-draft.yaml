# Unlike V16.2.0, this edition has a pre-established session, and cancels with an implicit request.
id: mcvideo/6.1.2.2-draft
title: Chat group call, upgraded and cancelled, client originated
spec: TS 36.579-6 6.1.2.2
edition: a change request before V16.2.0
service: mcvideo
purposes:
  1: The client joins a chat group, and respects transmission control throughout
  2: It upgrades the call to emergency, and tells the user
  3: It cancels the emergency, and tells the user
  4: It upgrades the call to imminent peril, and tells the user
  5: It cancels the imminent peril
  6: It leaves with BYE
preamble: {chat_group: true, pre_established_session: true}
steps:
  - {step: 1, user_action: chat_call}
  - {step: 2, purposes: [1], co_call: {chat: true}}
  - {step: 8, purposes: [1], user_check: call_established}
  - {step: 8A, user_action: end_transmission}
  - {step: 8B, purposes: [1], co_transmission_end: {}}
  - {step: 9, user_action: upgrade_to_emergency}
  - {step: 10, purposes: [2], co_modify: {priority: emergency}}
  - {step: 16, purposes: [2], user_check: emergency_call}
  - {step: 16A, user_action: end_transmission}
  - {step: 16B, purposes: [2], co_transmission_end: {}}
  - {step: 17, user_action: cancel_emergency}
  - {step: 18, purposes: [3], co_modify: {priority: normal}}
  - {step: 24, purposes: [3], user_check: normal_call}
  - {step: 24A, user_action: end_transmission}
  - {step: 24B, purposes: [1], co_transmission_end: {}}
  - {step: 25, user_action: upgrade_to_imminent_peril}
  - {step: 26, purposes: [4], co_modify: {priority: imminent_peril}}
  - {step: 32, purposes: [4], user_check: imminent_peril_call}
  - {step: 32A, user_action: end_transmission}
  - {step: 32B, purposes: [4], co_transmission_end: {}} # printed as 2, the purpose of the emergency call
  - {step: 33, user_action: cancel_imminent_peril}
  - {step: 34, purposes: [5], co_modify: {priority: normal}}
  - {step: 40, purposes: [5], user_check: normal_call}
  - {step: 41, user_action: end_transmission}
  - {step: 42, purposes: [1], co_transmission_end: {}}
  - {step: 46, user_action: end_call}
  - {step: 47, purposes: [6], co_release: {}}
faults:
  - {fault: no-grant-ack, purpose: 1, step: 2}
  - {fault: sdp-version-stuck, purpose: 2, step: 10}
  - {fault: emergency-ind-stays, purpose: 3, step: 18}
  - {fault: peril-not-shown, purpose: 4, step: 32}
  - {fault: peril-ind-stays, purpose: 5, step: 34}
  - {fault: bye-route-reversed, purpose: 6, step: 47}
