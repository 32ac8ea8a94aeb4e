id: mcvideo/6.5.1
title: One-to-one video push, client originated
spec: TS 36.579-6 6.5.1
edition: V16.2.0
service: mcvideo
purposes:
  1: The client asks to push a video to user B
  2: It shows the grant, and respects transmission control
  3: It ends the call with BYE
steps:
  - {step: 1, user_action: video_push}
  - step: 2
    purposes: [1]
    co_call:
      private: video_push
      option: b.i
      rows: # the table has SDP_OFFER, which forbids it, yet the answer has it
        - {table: 5.5.3.1.1-2, field: mc_granted, is: mc_granted, optional: true, clause: TS 36.579-6 6.5.1.3.3-2}
  - {step: 3, purposes: [2], user_check: transmission_granted}
  - {step: 4, user_action: end_transmission}
  - {step: 5, purposes: [2], co_transmission_end: {}}
  - {step: 6, user_action: end_call}
  - {step: 7, purposes: [3], co_release: {}}
faults:
  - {fault: always-private, purpose: 1, step: 2}
  - {fault: grant-not-shown, purpose: 2, step: 3}
  - {fault: bye-repeats-cseq, purpose: 3, step: 7}
