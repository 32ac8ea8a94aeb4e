id: derived/mcptt/6.2.17
title: Locally initiated ambient listening, client terminated
spec: TS 36.579-2 6.2.17
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client answers by itself, and only to receive
  2: It acknowledges that user B has the floor
  3: It ends the call with BYE, as the INVITE lets the listener do
steps:
  - {step: 1, purposes: [1], ct_call: {private: local_ambient}, clause: TS 24.379 11.1.6.2.1.2}
  - {step: 2, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.3.5.2.2}
  - {step: 3, user_action: end_call, clause: TS 24.379 11.1.6.2.1.3}
  - {step: 4, purposes: [3], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: ambient-both-ways, purpose: 1, step: 1}
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: no-taken-ack, purpose: 2, step: 2}
  - {fault: bye-route-reversed, purpose: 3, step: 4}
