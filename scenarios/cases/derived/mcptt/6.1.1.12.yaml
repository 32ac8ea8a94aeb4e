id: derived/mcptt/6.1.1.12
title: Emergency group call, client terminated
spec: TS 36.579-2 6.1.1.12
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client answers an emergency call, and shows that it is one if it can
  2: It acknowledges that another user has the floor, and that nobody has
  3: Its Floor Request says that the call is an emergency call
  4: It releases the floor with the talk key
  5: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {priority: emergency}, clause: TS 36.579-1 5.3.4}
  - {step: 2, purposes: [1], user_check: emergency_call, only_if: [pc_MCX_DisplayInfoEmergencyCall], clause: TS 24.379 10.1.1.2.1.2}
  - {step: 3, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 4, purposes: [2], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 5, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 6, purposes: [3], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 7, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 8, purposes: [4], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 9, purposes: [5], ct_release: {}, clause: TS 36.579-1 5.3.12}
faults:
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: emergency-not-shown, purpose: 1, step: 2}
  - {fault: no-taken-ack, purpose: 2, step: 3}
  - {fault: indicator-always-normal, purpose: 3, step: 6}
  - {fault: floor-release-with-user-id, purpose: 4, step: 8}
  - {fault: bye-gets-481, purpose: 5, step: 9}
