id: derived/mcptt/6.1.1.6
title: Pre-arranged group call in a pre-established session, released with it, client terminated
spec: TS 36.579-2 6.1.1.6
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client accepts a Connect by itself
  2: It follows who has the floor, asks for it and releases it, in the session
  3: It acknowledges a Disconnect, and keeps the session for the next call
  4: It answers when the server releases the session, and the call in it
preamble: {pre_established_session: true}
steps:
  - {step: 1, purposes: [1], ct_session_call: {}, clause: TS 36.579-1 5.3A.8}
  - {step: 2, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 3, purposes: [2], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 4, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 5, purposes: [2], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 6, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 7, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 8, purposes: [3], ct_session_leave: {}, clause: TS 36.579-1 5.3A.5}
  - {step: 9, purposes: [3], ct_session_call: {}, clause: TS 36.579-1 5.3A.8}
  - {step: 10, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 11, purposes: [4], ct_session_release: {}, clause: TS 24.379 8.4.1.2}
faults:
  - {fault: always-busy, purpose: 1, step: 1}
  - {fault: no-taken-ack, purpose: 2, step: 2}
  - {fault: floor-request-with-user-id, purpose: 2, step: 5}
  - {fault: no-disconnect-ack, purpose: 3, step: 8}
  - {fault: bye-gets-481, purpose: 4, step: 11}
