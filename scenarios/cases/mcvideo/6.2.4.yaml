id: mcvideo/6.2.4
title: Private call without transmission control, client terminated
spec: TS 36.579-6 6.2.4
edition: V16.2.0
service: mcvideo
purposes:
  1: The client answers a private call that has no control stream
  2: It ends the call with BYE
steps:
  - {step: 1, purposes: [1], ct_call: {private: call, without_control: true}}
  - {step: 5, user_action: end_call}
  - {step: 6, purposes: [2], co_release: {}}
faults:
  - {fault: always-with-control, purpose: 1, step: 1}
  - {fault: private-sessions-swapped, purpose: 1, step: 1}
  - {fault: bye-to-psi, purpose: 2, step: 6}
