id: derived/mcptt/6.2.14
title: Remotely initiated ambient listening, client originated
spec: TS 36.579-2 6.2.14
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client asks to listen to user B, offers only to receive, and asks for the floor for that user
  2: It acknowledges that user B has the floor
  3: It shows that the call is set up
  4: It ends the call with BYE
steps:
  - {step: 1, user_action: remote_ambient_call, clause: TS 24.379 11.1.6.2.1.1}
  - {step: 2, purposes: [1], co_call: {private: remote_ambient}, clause: TS 24.379 11.1.6.2.1.1}
  - {step: 3, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.3.5.2.2}
  - {step: 4, purposes: [3], user_check: call_established, clause: TS 24.379 11.1.6.2.1.1}
  - {step: 5, user_action: end_call, clause: TS 24.379 11.1.6.2.1.3}
  - {step: 6, purposes: [4], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: always-private, purpose: 1, step: 2}
  - {fault: ambient-types-swapped, purpose: 1, step: 2}
  - {fault: ambient-both-ways, purpose: 1, step: 2}
  - {fault: no-implicit-request, purpose: 1, step: 2}
  - {fault: does-not-force, purpose: 1, step: 2}
  - {fault: no-taken-ack, purpose: 2, step: 3}
  - {fault: call-not-shown, purpose: 3, step: 4}
  - {fault: bye-to-psi, purpose: 4, step: 6}
