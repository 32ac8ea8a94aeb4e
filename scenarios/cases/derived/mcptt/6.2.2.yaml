id: derived/mcptt/6.2.2
title: Private call with floor control, upgraded and cancelled, client terminated
spec: TS 36.579-2 6.2.2
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client answers a private call with automatic commencement
  2: It respects floor control, and speaks under the PCK
  3: It accepts an upgrade to emergency
  4: It respects floor control in the emergency call
  5: It accepts the cancellation of the emergency
  6: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {private: call}, clause: TS 36.579-1 5.3.4}
  - {step: 2, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 3, purposes: [2], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 4, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 5, purposes: [2], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 6, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 7, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 8, purposes: [3], ct_modify: {priority: emergency}, clause: TS 24.379 11.1.1.2.1.3}
  - {step: 9, purposes: [3], user_check: emergency_call, only_if: [pc_MCX_DisplayInfoEmergencyCall], clause: TS 24.379 11.1.1.2.1.3}
  - {step: 10, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 11, purposes: [4], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 12, purposes: [4], floor_revoked: {}, clause: TS 24.380 6.2.4.5.4}
  - {step: 13, user_action: release_talk_key, clause: TS 24.380 6.2.4.3.1}
  - {step: 14, purposes: [4], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 15, purposes: [5], ct_modify: {priority: normal}, clause: TS 24.379 11.1.1.2.1.3}
  - {step: 16, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 17, purposes: [5], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 18, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 19, purposes: [5], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 20, purposes: [6], ct_release: {}, clause: TS 36.579-1 5.3.12}
faults:
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: no-taken-ack, purpose: 2, step: 2}
  - {fault: private-sessions-swapped, purpose: 2, step: 7}
  - {fault: sdp-version-stuck, purpose: 3, step: 8}
  - {fault: emergency-not-shown, purpose: 3, step: 9}
  - {fault: indicator-always-normal, purpose: 4, step: 11}
  - {fault: revoke-ignored, purpose: 4, step: 12}
  - {fault: refuses-emergency-cancel, purpose: 5, step: 15}
  - {fault: bye-gets-481, purpose: 6, step: 20}
