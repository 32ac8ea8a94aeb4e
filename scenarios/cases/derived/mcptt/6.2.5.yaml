id: derived/mcptt/6.2.5
title: Emergency private call with forced automatic commencement, client originated
spec: TS 36.579-2 6.2.5
edition: TS 24.379 V16.13.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client makes an emergency call to user B, forces its answer, and shows that the call is set up
  2: It ends the call with BYE
steps:
  - {step: 1, user_action: forced_emergency_private_call, clause: TS 24.379 11.1.1.2.1.1}
  - {step: 2, purposes: [1], co_call: {private: call, priority: emergency, forced: true, option: c}, clause: TS 36.579-1 5.3A.1}
  - {step: 3, purposes: [1], user_check: call_established, clause: TS 24.379 11.1.1.2.1.1}
  - {step: 4, user_action: end_call, clause: TS 24.379 11.1.3.1.1.1}
  - {step: 5, purposes: [2], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: does-not-force, purpose: 1, step: 2}
  - {fault: no-resource-priority, purpose: 1, step: 2}
  - {fault: bye-repeats-cseq, purpose: 2, step: 5}
