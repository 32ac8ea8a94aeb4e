id: derived/mcptt/6.1.2.8
title: Emergency chat group call, client terminated
spec: TS 36.579-2 6.1.2.8
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client answers an emergency call of a chat group that it has not joined, and shows that it is one if it can
  2: It acknowledges that another user has the floor
  3: Its Floor Request says that the call is an emergency call
  4: It tells the user of a refusal
  5: It acknowledges that nobody has the floor
  6: It acknowledges a grant, and shows it
  7: It releases the floor with the talk key
  8: It gives the floor up when it is pre-empted, and tells the user
  9: It leaves with BYE
  10: Having left, it answers the next such call, and the BYE that ends it
preamble: {chat_group: true}
steps:
  - {step: 1, purposes: [1], ct_call: {chat: true, priority: emergency}, clause: TS 24.379 10.1.2.2.1.6}
  - {step: 2, purposes: [1], user_check: emergency_call, only_if: [pc_MCX_DisplayInfoEmergencyCall], clause: TS 24.379 10.1.2.2.1.6}
  - {step: 3, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 4, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 5, purposes: [3, 4], floor_denied: {}, clause: TS 36.579-1 5.3A.14}
  - {step: 6, user_action: release_talk_key, clause: TS 24.380 6.2.4.3.1}
  - {step: 7, purposes: [5], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 8, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 9, purposes: [3, 6], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 10, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 11, purposes: [7], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 12, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 13, purposes: [3, 6], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 14, purposes: [8], floor_revoked: {}, clause: TS 24.380 6.2.4.5.4}
  - {step: 15, user_action: release_talk_key, clause: TS 24.380 6.2.4.3.1}
  - {step: 16, user_action: end_call, clause: TS 24.379 6.2.4.1}
  - {step: 17, purposes: [9], co_release: {}, clause: TS 36.579-1 5.3.10}
  - {step: 18, purposes: [10], ct_call: {chat: true, priority: emergency}, clause: TS 24.379 10.1.2.2.1.6}
  - {step: 19, purposes: [10], ct_release: {}, clause: TS 36.579-1 5.3.12}
faults:
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: emergency-not-shown, purpose: 1, step: 2}
  - {fault: no-taken-ack, purpose: 2, step: 3}
  - {fault: indicator-always-normal, purpose: 3, step: 5}
  - {fault: denial-not-shown, purpose: 4, step: 5}
  - {fault: no-idle-ack, purpose: 5, step: 7}
  - {fault: no-grant-ack, purpose: 6, step: 9}
  - {fault: grant-not-shown, purpose: 6, step: 9}
  - {fault: floor-release-with-user-id, purpose: 7, step: 11}
  - {fault: revoke-ignored, purpose: 8, step: 14}
  - {fault: revoke-not-shown, purpose: 8, step: 14}
  - {fault: bye-to-psi, purpose: 9, step: 17}
  - {fault: bye-gets-481, purpose: 10, step: 19}
