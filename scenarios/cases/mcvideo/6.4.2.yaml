id: mcvideo/6.4.2
title: One-to-one video pull, client terminated
spec: TS 36.579-6 6.4.2
edition: V16.2.0
service: mcvideo
purposes:
  1: The client answers a video pull call
  2: It takes the call as its request to transmit, respects transmission control, and tells its user
  3: It ends the call with BYE
steps:
  - {step: 1, purposes: [1], ct_call: {private: video_pull, sdp_alone: true}}
  - {step: 2-4, purposes: [2], implicit_grant: {}}
  - {step: 5, user_action: end_transmission}
  - {step: 6, purposes: [2], co_transmission_end: {}}
  - {step: 7, user_action: end_call}
  - {step: 8, purposes: [3], co_release: {}}
faults:
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: no-grant-ack, purpose: 2, step: 2-4}
  - {fault: private-sessions-swapped, purpose: 2, step: 6}
  - {fault: bye-route-reversed, purpose: 3, step: 8}
