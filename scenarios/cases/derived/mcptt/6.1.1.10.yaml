id: derived/mcptt/6.1.1.10
title: Broadcast group call with a temporary group, client originated
spec: TS 36.579-2 6.1.1.10
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client sets up a broadcast call to a temporary group, and names its own group
  2: It shows the grant, and releases the floor with the talk key
  3: It leaves with BYE
preamble: {temporary_group: true}
steps:
  - {step: 1, user_action: temporary_group_call, clause: TS 24.379 10.1.1.2.1.1}
  - {step: 2, purposes: [1], co_call: {broadcast: true, temporary_group: true}, clause: TS 36.579-1 5.3A.1}
  - {step: 3, purposes: [2], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 4, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 5, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 6, user_ends_call: {}, clause: TS 24.380 6.2.4.6.4}
  - {step: 7, purposes: [3], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: no-associated-group, purpose: 1, step: 2}
  - {fault: no-broadcast-ind, purpose: 1, step: 2}
  - {fault: grant-not-shown, purpose: 2, step: 3}
  - {fault: floor-release-with-user-id, purpose: 2, step: 5}
  - {fault: bye-to-psi, purpose: 3, step: 7}
