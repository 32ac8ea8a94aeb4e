id: derived/mcptt/6.2.16
title: Locally initiated ambient listening, client originated
spec: TS 36.579-2 6.2.16
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client asks user B to listen, offers only to send, and asks for the floor
  2: It gives its user no sign of the call or of the grant
  3: It ends the call with BYE, and what it has sent was under the PCK
  4: It gives its user no sign that the call has ended
steps:
  - {step: 1, user_action: local_ambient_call, clause: TS 24.379 11.1.6.2.1.1}
  - {step: 2, purposes: [1], co_call: {private: local_ambient}, clause: TS 24.379 11.1.6.2.1.1}
  - {step: 3, purposes: [2], user_check_not: call_established, clause: TS 24.379 11.1.6.2.1.1}
  - {step: 4, purposes: [2], user_check_not: transmission_granted, clause: TS 24.379 11.1.6.2.1.1}
  - {step: 5, user_action: end_call, clause: TS 24.379 11.1.6.2.1.3}
  - {step: 6, purposes: [3], co_release: {}, clause: TS 36.579-1 5.3.10}
  - {step: 7, purposes: [4], user_check_not: call_ended, clause: TS 24.379 11.1.6.2.1.3}
faults:
  - {fault: ambient-types-swapped, purpose: 1, step: 2}
  - {fault: ambient-both-ways, purpose: 1, step: 2}
  - {fault: no-implicit-request, purpose: 1, step: 2}
  - {fault: ambient-call-shown, purpose: 2, step: 3}
  - {fault: ambient-grant-shown, purpose: 2, step: 4}
  - {fault: bye-to-psi, purpose: 3, step: 6}
  - {fault: private-sessions-swapped, purpose: 3, step: 6}
  - {fault: ambient-release-shown, purpose: 4, step: 7}
