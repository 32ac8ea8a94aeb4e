id: derived/mcptt/6.2.15
title: Remotely initiated ambient listening, client terminated
spec: TS 36.579-2 6.2.15
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client answers by itself, and only to send
  2: It acknowledges the floor that it did not ask for
  3: It gives its user no sign of the call or of the grant
  4: It answers BYE, and what it has sent was under the PCK
  5: It gives its user no sign that the call has ended
steps:
  - {step: 1, purposes: [1], ct_call: {private: remote_ambient}, clause: TS 24.379 11.1.6.2.1.2}
  - {step: 2, purposes: [2], floor_granted_unasked: {}, clause: TS 24.380 6.3.4.4.2}
  - {step: 3, purposes: [3], user_check_not: incoming_call, clause: TS 24.379 11.1.6.2.1.2}
  - {step: 4, purposes: [3], user_check_not: call_established, clause: TS 24.379 11.1.6.2.1.2}
  - {step: 5, purposes: [3], user_check_not: transmission_granted, clause: TS 24.379 11.1.6.2.1.2}
  - {step: 6, purposes: [4], ct_release: {}, clause: TS 36.579-1 5.3.12}
  - {step: 7, purposes: [5], user_check_not: call_ended, clause: TS 24.379 11.1.6.2.1.4}
faults:
  - {fault: ambient-both-ways, purpose: 1, step: 1}
  - {fault: no-grant-ack, purpose: 2, step: 2}
  - {fault: ambient-call-rings, purpose: 3, step: 3}
  - {fault: ambient-call-shown, purpose: 3, step: 4}
  - {fault: ambient-grant-shown, purpose: 3, step: 5}
  - {fault: bye-gets-481, purpose: 4, step: 6}
  - {fault: private-sessions-swapped, purpose: 4, step: 6}
  - {fault: ambient-release-shown, purpose: 5, step: 7}
