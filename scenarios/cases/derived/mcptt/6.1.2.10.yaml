id: derived/mcptt/6.1.2.10
title: Imminent peril chat group call, client terminated
spec: TS 36.579-2 6.1.2.10
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client answers an imminent peril call of a chat group that it has not joined
  2: It acknowledges that another user has the floor
  3: Its Floor Request says that the call is an imminent peril call
  4: It tells the user of a refusal
  5: It acknowledges that nobody has the floor
  6: It acknowledges a grant, and shows it
  7: It releases the floor with the talk key
  8: It gives the floor up when it is pre-empted, and tells the user
  9: It leaves with BYE
  10: Having left, it answers the next such call, and the BYE that ends it
preamble: {chat_group: true}
steps:
  - {step: 1, purposes: [1], ct_call: {chat: true, priority: imminent_peril}, clause: TS 24.379 10.1.2.2.1.6}
  - {step: 2, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 3, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 4, purposes: [3, 4], floor_denied: {}, clause: TS 36.579-1 5.3A.14}
  - {step: 5, user_action: release_talk_key, clause: TS 24.380 6.2.4.3.1}
  - {step: 6, purposes: [5], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 7, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 8, purposes: [3, 6], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 9, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 10, purposes: [7], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 11, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 12, purposes: [3, 6], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 13, purposes: [8], floor_revoked: {}, clause: TS 24.380 6.2.4.5.4}
  - {step: 14, user_action: release_talk_key, clause: TS 24.380 6.2.4.3.1}
  - {step: 15, user_action: end_call, clause: TS 24.379 6.2.4.1}
  - {step: 16, purposes: [9], co_release: {}, clause: TS 36.579-1 5.3.10}
  - {step: 17, purposes: [10], ct_call: {chat: true, priority: imminent_peril}, clause: TS 24.379 10.1.2.2.1.6}
  - {step: 18, purposes: [10], ct_release: {}, clause: TS 36.579-1 5.3.12}
faults:
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: refuses-imminent-peril, purpose: 1, step: 1}
  - {fault: no-taken-ack, purpose: 2, step: 2}
  - {fault: peril-with-emergency-bit, purpose: 3, step: 4}
  - {fault: denial-not-shown, purpose: 4, step: 4}
  - {fault: no-idle-ack, purpose: 5, step: 6}
  - {fault: no-grant-ack, purpose: 6, step: 8}
  - {fault: grant-not-shown, purpose: 6, step: 8}
  - {fault: floor-release-with-user-id, purpose: 7, step: 10}
  - {fault: revoke-ignored, purpose: 8, step: 13}
  - {fault: revoke-not-shown, purpose: 8, step: 13}
  - {fault: bye-to-psi, purpose: 9, step: 16}
  - {fault: bye-gets-481, purpose: 10, step: 18}
