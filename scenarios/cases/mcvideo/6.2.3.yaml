id: mcvideo/6.2.3
title: Private call without transmission control, client originated
spec: TS 36.579-6 6.2.3
edition: V16.2.0
service: mcvideo
purposes:
  1: The client calls user B with no control stream, and shows that the call is set up
  2: It ends the call with BYE
steps:
  - {step: 1, user_action: duplex_private_call}
  - {step: 2, purposes: [1], co_call: {private: call, option: c}}
  - {step: 6, purposes: [1], user_check: call_established}
  - {step: 7, user_action: end_call}
  - {step: 8, purposes: [2], co_release: {}}
faults:
  - {fault: always-with-control, purpose: 1, step: 2}
  - {fault: private-sessions-swapped, purpose: 1, step: 2}
  - {fault: bye-route-reversed, purpose: 2, step: 8}
