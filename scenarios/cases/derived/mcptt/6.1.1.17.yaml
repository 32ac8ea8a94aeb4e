id: derived/mcptt/6.1.1.17
title: Broadcast group call in a pre-established session, client originated
spec: TS 36.579-2 6.1.1.17
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client asks for a broadcast with a REFER, and acknowledges the Connect
  2: It shows the grant and that the call is a broadcast, and releases the floor
  3: It leaves the call with a REFER, and keeps the session for the next call
  4: It releases the session, and the broadcast in it, with BYE
preamble: {pre_established_session: true}
steps:
  - {step: 1, user_action: session_broadcast_call, clause: TS 24.379 10.1.1.2.2.1}
  - {step: 2, purposes: [1], co_session_call: {broadcast: true}, clause: TS 36.579-1 5.3A.3}
  - {step: 3, purposes: [2], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 4, purposes: [2], user_check: broadcast_call, clause: TS 24.380 6.2.4.4.2}
  - {step: 5, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 6, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 7, user_ends_call: {}, clause: TS 24.379 6.2.4.2}
  - {step: 8, purposes: [3], co_session_leave: {}, clause: TS 36.579-1 5.3A.4}
  - {step: 9, user_action: session_broadcast_call, clause: TS 24.379 10.1.1.2.2.1}
  - {step: 10, purposes: [3], co_session_call: {broadcast: true}, clause: TS 36.579-1 5.3A.3}
  - {step: 11, user_action: release_session, clause: TS 24.379 8.4.1.1}
  - {step: 12, purposes: [4], co_session_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: no-broadcast-ind, purpose: 1, step: 2}
  - {fault: grant-not-shown, purpose: 2, step: 3}
  - {fault: indicator-always-normal, purpose: 2, step: 6}
  - {fault: leaves-without-method, purpose: 3, step: 8}
  - {fault: bye-route-reversed, purpose: 4, step: 12}
