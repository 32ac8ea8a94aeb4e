id: derived/mcptt/6.1.1.18
title: Broadcast group call in a pre-established session, client terminated
spec: TS 36.579-2 6.1.1.18
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client accepts a Connect by itself
  2: It acknowledges that another user has the floor, and shows that the call is a broadcast
  3: It acknowledges a Disconnect, and keeps the session for the next call
  4: It answers when the server releases the session, and the broadcast in it
preamble: {pre_established_session: true}
steps:
  - {step: 1, purposes: [1], ct_session_call: {broadcast: true}, clause: TS 36.579-1 5.3A.8}
  - {step: 2, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 3, purposes: [2], user_check: broadcast_call, clause: TS 24.380 6.2.4.3.3}
  - {step: 4, purposes: [3], ct_session_leave: {}, clause: TS 36.579-1 5.3A.5}
  - {step: 5, purposes: [3], ct_session_call: {broadcast: true}, clause: TS 36.579-1 5.3A.8}
  - {step: 6, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 7, purposes: [4], ct_session_release: {}, clause: TS 24.379 8.4.1.2}
faults:
  - {fault: no-connect-ack, purpose: 1, step: 1}
  - {fault: no-taken-ack, purpose: 2, step: 2}
  - {fault: broadcast-not-shown, purpose: 2, step: 3}
  - {fault: no-disconnect-ack, purpose: 3, step: 4}
  - {fault: bye-gets-481, purpose: 4, step: 7}
