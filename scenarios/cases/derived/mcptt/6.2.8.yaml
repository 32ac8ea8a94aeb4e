id: derived/mcptt/6.2.8
title: Private call with manual commencement, client terminated
spec: TS 36.579-2 6.2.8
edition: TS 24.379 V16.13.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client rings, shows the call, and answers when its user does
  2: It ends the call with BYE
steps:
  - {step: 1, purposes: [1], ct_call: {private: call, manual: true, without_control: true, sdp_alone: true}, clause: TS 36.579-1 5.3.6}
  - {step: 2, user_action: end_call, clause: TS 24.379 11.1.3.1.1.1}
  - {step: 3, purposes: [2], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: answers-without-user, purpose: 1, step: 1}
  - {fault: 183-for-180, purpose: 1, step: 1}
  - {fault: incoming-call-not-shown, purpose: 1, step: 1}
  - {fault: bye-to-psi, purpose: 2, step: 3}
