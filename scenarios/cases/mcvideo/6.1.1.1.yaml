id: mcvideo/6.1.1.1
title: Pre-arranged group call, upgraded and cancelled, client originated
spec: TS 36.579-6 6.1.1.1
edition: V16.2.0
service: mcvideo
purposes:
  1: The client sets up the call with an implicit request, and shows the grant
  2: It respects transmission control
  3: It upgrades the call to emergency, and tells the user
  4: It respects transmission control in the emergency call
  5: It cancels the emergency, and tells the user
  6: It upgrades the call to imminent peril, and tells the user
  7: It respects transmission control in the imminent peril call
  8: It cancels the imminent peril, and tells the user
  9: It leaves with BYE
steps:
  - {step: 1, user_action: group_call}
  - {step: 2, purposes: [1, 2], co_call: {}}
  - {step: 8, purposes: [1], user_check: transmission_granted}
  - {step: 8A, user_action: end_transmission}
  - {step: 8B, purposes: [2], co_transmission_end: {}}
  - {step: 9, user_action: upgrade_to_emergency}
  - {step: 10, purposes: [3, 4], co_modify: {priority: emergency}}
  - {step: 16, purposes: [3], user_check: emergency_call}
  - {step: 16A, user_action: end_transmission}
  - {step: 16B, purposes: [4], co_transmission_end: {}}
  - {step: 17, user_action: cancel_emergency}
  - {step: 18, purposes: [5, 2], co_modify: {priority: normal, without_request: true}}
  - {step: 24, purposes: [5], user_check: normal_call}
  - {step: 25, user_action: upgrade_to_imminent_peril}
  - {step: 26, purposes: [6, 7], co_modify: {priority: imminent_peril}}
  - {step: 32, purposes: [6], user_check: imminent_peril_call}
  - {step: 32A, user_action: end_transmission}
  - {step: 32B, purposes: [7], co_transmission_end: {}} # printed as 4, the purpose of the emergency call
  - {step: 33, user_action: cancel_imminent_peril}
  - {step: 34, purposes: [8, 2], co_modify: {priority: normal, without_request: true}}
  - {step: 40, purposes: [8], user_check: normal_call}
  - {step: 46, user_action: end_call}
  - {step: 47, purposes: [9], co_release: {}}
faults:
  - {fault: no-implicit-request, purpose: 1, step: 2}
  - {fault: wrong-session-type, purpose: 1, step: 2}
  - {fault: grant-not-shown, purpose: 1, step: 8}
  - {fault: no-grant-ack, purpose: 2, step: 2}
  - {fault: end-without-user-id, purpose: 2, step: 8B}
  - {fault: no-resource-priority, purpose: 3, step: 10}
  - {fault: sdp-version-stuck, purpose: 3, step: 10}
  - {fault: emergency-not-shown, purpose: 3, step: 16}
  - {fault: drops-emergency-grant, purpose: 4, step: 10}
  - {fault: emergency-ind-stays, purpose: 5, step: 18}
  - {fault: always-implicit-request, purpose: 5, step: 18}
  - {fault: peril-with-emergency-priority, purpose: 6, step: 26}
  - {fault: drops-peril-grant, purpose: 7, step: 26}
  - {fault: peril-ind-stays, purpose: 8, step: 34}
  - {fault: bye-to-psi, purpose: 9, step: 47}
