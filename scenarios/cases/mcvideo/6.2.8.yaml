id: mcvideo/6.2.8
title: Private call with manual commencement, client terminated
spec: TS 36.579-6 6.2.8
edition: V16.2.0
service: mcvideo
purposes:
  1: The client rings, shows the call, and answers when its user does
  2: It ends the call with BYE
steps:
  - {step: 1, purposes: [1], ct_call: {private: call, manual: true, without_control: true, sdp_alone: true}}
  - {step: 7, user_action: end_call}
  - {step: 8, purposes: [2], co_release: {}}
faults:
  - {fault: answers-without-user, purpose: 1, step: 1}
  - {fault: 183-for-180, purpose: 1, step: 1}
  - {fault: bye-to-psi, purpose: 2, step: 8}
