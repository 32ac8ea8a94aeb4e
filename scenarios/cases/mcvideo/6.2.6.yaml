id: mcvideo/6.2.6
title: Emergency private call with forced automatic commencement, client terminated
spec: TS 36.579-6 6.2.6
edition: V16.2.0
service: mcvideo
preamble: {manual_answer: true}
purposes:
  1: A client that is set to manual commencement answers a forced emergency call by itself
  2: It ends the call with BYE
steps:
  - {step: 1, purposes: [1], ct_call: {private: call, priority: emergency, forced: true, without_control: true}}
  - {step: 5a1, purposes: [1], only_if: [pc_MCX_DisplayInfoEmergencyCall], user_check: call_established}
  - {step: 7, user_action: end_call}
  - {step: 8, purposes: [2], co_release: {}}
faults:
  - {fault: ignores-force, purpose: 1, step: 1}
  - {fault: bye-route-reversed, purpose: 2, step: 8}
