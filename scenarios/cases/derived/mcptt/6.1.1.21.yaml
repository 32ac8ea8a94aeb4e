id: derived/mcptt/6.1.1.21
title: Pre-arranged group call without an implicit floor request, client originated
spec: TS 36.579-2 6.1.1.21
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client sets up the call, and does not ask for the floor
  2: It asks for the floor once the talk key is pressed, and shows the grant
  3: It releases the floor with the talk key
  4: It leaves with BYE
steps:
  - {step: 1, user_action: group_call_without_request, clause: TS 24.379 10.1.1.2.1.1}
  - {step: 2, purposes: [1], co_call: {option: a}, clause: TS 36.579-1 5.3A.1}
  - {step: 3, floor_idle: {}, clause: TS 24.380 6.2.4.3.2}
  - {step: 4, purposes: [1], expect_silence: 3s, clause: TS 24.380 6.2.4.3.5}
  - {step: 5, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 6, purposes: [2], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 7, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 8, purposes: [3], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 9, user_action: end_call, clause: TS 24.379 6.2.4.1}
  - {step: 10, purposes: [4], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: always-implicit-request, purpose: 1, step: 2}
  - {fault: floor-request-with-user-id, purpose: 2, step: 6}
  - {fault: grant-not-shown, purpose: 2, step: 6}
  - {fault: floor-release-with-user-id, purpose: 3, step: 8}
  - {fault: bye-to-psi, purpose: 4, step: 10}
