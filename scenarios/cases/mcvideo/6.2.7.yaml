id: mcvideo/6.2.7
title: Private call with manual commencement, client originated
spec: TS 36.579-6 6.2.7
edition: V16.2.0
service: mcvideo
purposes:
  1: The client calls user B with manual commencement, and shows that the call is set up
  2: It ends the call with BYE
steps:
  - {step: 1, user_action: manual_duplex_private_call}
  - {step: 2, purposes: [1], co_call: {private: call, manual: true, option: c}}
  - {step: 6, purposes: [1], user_check: call_established}
  - {step: 7, user_action: end_call}
  - {step: 8, purposes: [2], co_release: {}}
faults:
  - {fault: always-auto-answer-mode, purpose: 1, step: 2}
  - {fault: call-not-shown, purpose: 1, step: 6}
  - {fault: bye-to-psi, purpose: 2, step: 8}
