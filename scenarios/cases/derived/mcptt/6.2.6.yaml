id: derived/mcptt/6.2.6
title: Emergency private call with forced automatic commencement, client terminated
spec: TS 36.579-2 6.2.6
edition: TS 24.379 V16.13.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: A client that is set to manual commencement answers a forced emergency call by itself
  2: It ends the call with BYE
preamble: {manual_answer: true}
steps:
  - {step: 1, purposes: [1], ct_call: {private: call, priority: emergency, forced: true, without_control: true}, clause: TS 24.379 11.1.1.2.1.2}
  - {step: 2, purposes: [1], user_check: emergency_call, only_if: [pc_MCX_DisplayInfoEmergencyCall], clause: TS 24.379 11.1.1.2.1.2}
  - {step: 3, user_action: end_call, clause: TS 24.379 11.1.3.1.1.1}
  - {step: 4, purposes: [2], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: ignores-force, purpose: 1, step: 1}
  - {fault: emergency-not-shown, purpose: 1, step: 2}
  - {fault: bye-route-reversed, purpose: 2, step: 4}
