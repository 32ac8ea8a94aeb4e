id: mcvideo/6.4.1
title: One-to-one video pull, client originated
spec: TS 36.579-6 6.4.1
edition: V16.2.0
service: mcvideo
purposes:
  1: The client asks to pull a video from user B
  2: It respects reception control, and tells its user
  3: It ends the call with BYE
steps:
  - {step: 1, user_action: video_pull}
  - step: 2-6
    purposes: [1]
    co_call:
      private: video_pull
      option: a
      rows: # the table has SDP_OFFER, which forbids it, for what is an initial offer
        - {table: 5.5.3.1.1-2, field: mc_granted, is: mc_granted, optional: true, clause: TS 36.579-6 6.4.1.3.3-2}
  - {step: 7, purposes: [2], media_notification: {}}
  - {step: 8, purposes: [2], ct_reception_end: {}}
  - {step: 9, user_action: end_call}
  - {step: 10, purposes: [3], co_release: {}}
faults:
  - {fault: always-private, purpose: 1, step: 2-6}
  - {fault: reception-end-not-shown, purpose: 2, step: 8}
  - {fault: bye-to-psi, purpose: 3, step: 10}
