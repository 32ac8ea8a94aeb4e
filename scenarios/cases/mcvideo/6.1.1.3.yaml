id: mcvideo/6.1.1.3
title: Pre-arranged group call, manual commencement, client originated
spec: TS 36.579-6 6.1.1.3
edition: V16.2.0
service: mcvideo
purposes:
  1: The client asks for manual commencement, with an implicit request
  2: It shows the grant, and respects transmission control
  3: It leaves with BYE
steps:
  - {step: 1, user_action: manual_group_call}
  - {step: 2, purposes: [1, 2], co_call: {manual: true}}
  - {step: 8, purposes: [2], user_check: transmission_granted}
  - {step: 9, user_action: end_transmission}
  - {step: 10, purposes: [2], co_transmission_end: {}}
  - {step: 14A, user_action: end_call}
  - {step: 15, purposes: [3], co_release: {}}
faults:
  - {fault: always-auto-answer-mode, purpose: 1, step: 2}
  - {fault: no-end-ack, purpose: 2, step: 10}
  - {fault: bye-route-reversed, purpose: 3, step: 15}
