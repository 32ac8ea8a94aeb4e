id: derived/mcptt/6.2.1
title: Private call with floor control, upgraded and cancelled, client originated
spec: TS 36.579-2 6.2.1
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client calls user B, with a PCK and an implicit floor request, and shows that the call is set up
  2: It respects floor control, and speaks under the PCK
  3: It upgrades the call to emergency
  4: It respects floor control in the emergency call
  5: It cancels the emergency
  6: It ends the call with BYE
steps:
  - {step: 1, user_action: private_call, clause: TS 24.379 11.1.1.2.1.1}
  - {step: 2, purposes: [1], co_call: {private: call}, clause: TS 36.579-1 5.3A.1}
  - {step: 3, purposes: [1], user_check: call_established, clause: TS 24.379 11.1.1.2.1.1}
  - {step: 4, purposes: [2], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 5, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 6, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 7, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 8, purposes: [2], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 9, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 10, purposes: [2], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 11, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 12, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 13, user_action: upgrade_to_emergency, clause: TS 24.379 11.1.1.2.1.5}
  - {step: 14, purposes: [3, 4], co_modify: {priority: emergency}, clause: TS 36.579-1 5.3A.6}
  - {step: 15, purposes: [4], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 16, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 17, purposes: [4], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 18, user_action: cancel_emergency, clause: TS 24.379 11.1.1.2.1.4}
  - {step: 19, purposes: [5], co_modify: {priority: normal}, clause: TS 36.579-1 5.3A.6}
  - {step: 20, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 21, purposes: [5], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 22, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 23, purposes: [5], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 24, user_action: end_call, clause: TS 24.379 11.1.3.1.1.1}
  - {step: 25, purposes: [6], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: no-called-user, purpose: 1, step: 2}
  - {fault: no-pck, purpose: 1, step: 2}
  - {fault: pck-to-own-user, purpose: 1, step: 2}
  - {fault: pck-with-csk-tag, purpose: 1, step: 2}
  - {fault: call-not-shown, purpose: 1, step: 3}
  - {fault: grant-not-shown, purpose: 2, step: 4}
  - {fault: private-sessions-swapped, purpose: 2, step: 6}
  - {fault: no-resource-priority, purpose: 3, step: 14}
  - {fault: indicator-always-normal, purpose: 4, step: 17}
  - {fault: emergency-ind-stays, purpose: 5, step: 19}
  - {fault: bye-to-psi, purpose: 6, step: 25}
