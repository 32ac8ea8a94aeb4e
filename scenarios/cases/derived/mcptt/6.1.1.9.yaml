id: derived/mcptt/6.1.1.9
title: Broadcast group call, client terminated
spec: TS 36.579-2 6.1.1.9
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client answers a broadcast call
  2: It acknowledges that the caller has the floor, and shows that the call is a broadcast
  3: It acknowledges the end of the speech
  4: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {broadcast: true}, clause: TS 36.579-1 5.3.4}
  - {step: 2, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 3, purposes: [2], user_check: broadcast_call, clause: TS 24.380 6.2.4.3.3}
  - {step: 4, purposes: [3], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 5, purposes: [4], ct_release: {}, clause: TS 36.579-1 5.3.12}
faults:
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: no-taken-ack, purpose: 2, step: 2}
  - {fault: broadcast-not-shown, purpose: 2, step: 3}
  - {fault: no-idle-ack, purpose: 3, step: 4}
  - {fault: bye-gets-481, purpose: 4, step: 5}
