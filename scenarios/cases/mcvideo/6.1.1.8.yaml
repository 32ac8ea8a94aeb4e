id: mcvideo/6.1.1.8
title: Broadcast group call, client terminated
spec: TS 36.579-6 6.1.1.8
edition: V16.2.0
service: mcvideo
purposes:
  1: The client answers a broadcast call
  2: It receives without asking, and shows that it receives a broadcast
  3: It accepts the end of its reception, and tells the user
  4: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {broadcast: true}}
  - {step: 5, purposes: [2], media_notification: {automatic: true}}
  - {step: 9, purposes: [2], user_check: broadcast_reception}
  - {step: 10, purposes: [3], ct_reception_end: {}}
  - {step: 13, purposes: [4], ct_release: {}}
faults:
  - {fault: answers-own-packetization, purpose: 1, step: 1}
  - {fault: announcement-not-shown, purpose: 2, step: 5}
  - {fault: ignores-reception-mode, purpose: 2, step: 9}
  - {fault: broadcast-not-shown, purpose: 2, step: 9}
  - {fault: reception-end-not-shown, purpose: 3, step: 10}
  - {fault: bye-gets-481, purpose: 4, step: 13}
