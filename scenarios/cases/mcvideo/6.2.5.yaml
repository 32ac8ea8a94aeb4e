id: mcvideo/6.2.5
title: Emergency private call with forced automatic commencement, client originated
spec: TS 36.579-6 6.2.5
edition: V16.2.0
service: mcvideo
purposes:
  1: The client makes an emergency call to user B, forces its answer, and shows that the call is set up
  2: It ends the call with BYE
steps:
  - {step: 1, user_action: forced_emergency_private_call}
  - {step: 2, purposes: [1], co_call: {private: call, priority: emergency, forced: true, option: c}}
  - {step: 6, purposes: [1], user_check: call_established}
  - {step: 7, user_action: end_call}
  - {step: 8, purposes: [2], co_release: {}}
faults:
  - {fault: does-not-force, purpose: 1, step: 2}
  - {fault: bye-repeats-cseq, purpose: 2, step: 8}
