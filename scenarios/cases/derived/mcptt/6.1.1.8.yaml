id: derived/mcptt/6.1.1.8
title: Broadcast group call, client originated
spec: TS 36.579-2 6.1.1.8
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client sets up a broadcast call
  2: It shows the grant, and that the call is a broadcast
  3: It releases the floor with the talk key
  4: It leaves with BYE
steps:
  - {step: 1, user_action: broadcast_group_call, clause: TS 24.379 6.2.8.2}
  - {step: 2, purposes: [1], co_call: {broadcast: true}, clause: TS 36.579-1 5.3A.1}
  - {step: 3, purposes: [2], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 4, purposes: [2], user_check: broadcast_call, clause: TS 24.380 6.2.4.4.2}
  - {step: 5, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 6, purposes: [3], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 7, user_ends_call: {}, clause: TS 24.380 6.2.4.6.4}
  - {step: 8, purposes: [4], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: no-broadcast-ind, purpose: 1, step: 2}
  - {fault: grant-not-shown, purpose: 2, step: 3}
  - {fault: broadcast-not-shown, purpose: 2, step: 4}
  - {fault: indicator-always-normal, purpose: 3, step: 6}
  - {fault: bye-to-psi, purpose: 4, step: 8}
